"""Progress suits where it is written, and does not take compiling for work."""

import io
import sys
import time

import pytest

from kcsr._core import compile as compiling
from kcsr._core import progress


class Stream(io.StringIO):
    is_terminal = False

    def isatty(self):
        return self.is_terminal


@pytest.fixture
def clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("tqdm.std.time", lambda: now[0])
    monkeypatch.setenv("KCSR_PROGRESS", "1")
    monkeypatch.setattr(progress, "COMPILING", progress._CompileClock())
    return now


def shown(monkeypatch, clock, seconds, is_terminal, compile_seconds=0):
    monkeypatch.setattr(sys, "stderr", stream := Stream())
    stream.is_terminal = is_terminal
    with progress.progress_bar("work", seconds) as bar:
        clock[0] += compile_seconds
        progress.COMPILING.seconds += compile_seconds
        for _ in range(seconds):
            clock[0] += 1
            bar.update()
    return stream.getvalue()


def test_a_log_gets_plain_rare_lines(monkeypatch, clock):
    assert shown(monkeypatch, clock, 80, is_terminal=False) == (
        "work: 2% after 00:02\nwork: 40% after 00:32\nwork: 78% after 01:02\n"
    )


def test_compiling_does_not_enter_the_estimate(monkeypatch, clock):
    bars = shown(monkeypatch, clock, 10, is_terminal=True, compile_seconds=600).split("\r")
    assert bars[1].endswith("00:02<00:08")


@pytest.mark.parametrize("is_terminal", [True, False])
def test_short_or_hidden_work_shows_nothing(monkeypatch, clock, is_terminal):
    assert shown(monkeypatch, clock, 1, is_terminal, compile_seconds=9) == ""
    monkeypatch.setenv("KCSR_PROGRESS", "0")
    assert shown(monkeypatch, clock, 80, is_terminal) == ""


def test_compiling_is_announced_once(monkeypatch, clock, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(compiling, "COMPILING", progress.COMPILING)
    monkeypatch.setattr(compiling._Cache, "load_overload", lambda *_: None)
    double = compiling.compiled()(lambda x: 2 * x)
    started = time.monotonic()
    double(1), double(0.5)
    assert 0 < progress.COMPILING.seconds <= time.monotonic() - started
    assert capsys.readouterr().err.count("compiling") == 1
