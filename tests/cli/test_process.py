"""The command as a process: start-up, signals and pipes."""

import os
import signal
import subprocess
import sys

import numpy as np
import psutil
import pytest

import kcsr

KCSR = [sys.executable, "-m", "kcsr"]


def start(folder, *arguments, **streams):
    environment = os.environ | {"KCSR_PROGRESS": "1"}
    command = [*KCSR, "segment", "x.npy", "-k", "9", *arguments]
    return subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.PIPE, **streams)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [("--version", kcsr.__version__), ("--help", "reproduce"), ("segment --help", "--json")],
)
def test_help_imports_nothing_slow(arguments, expected):
    command = [sys.executable, "-X", "importtime", *KCSR[1:], *arguments.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert expected in done.stdout
    assert "argparse" in done.stderr
    assert "numpy" not in done.stderr


@pytest.mark.parametrize(
    ("method", "progress"), [("Exact", b"% after"), ("stuck", b"stuck is running")]
)
def test_progress_and_ctrl_c(tmp_path, method, progress):
    np.save(tmp_path / "x.npy", np.random.default_rng(0).normal(size=(187_000, 16)))
    (tmp_path / "baselines").mkdir()
    # One call into compiled code, which never lets the interpreter see a signal.
    (tmp_path / "baselines/stuck.py").write_text("def segment(X):\n    return sum(range(10**11))")
    with start(tmp_path, "--method", method) as process:
        try:
            shown = b""
            while progress not in shown:
                shown += (more := process.stderr.read1())
                assert more, shown
            children = psutil.Process(process.pid).children()
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=20) == 130
        finally:
            process.kill()
        assert not any(child.is_running() for child in children)
        assert b"Traceback" not in process.stderr.read()


def test_a_swallowed_interrupt_still_ends_the_process():
    script = """
import signal, time
from kcsr._cli.interrupt import prompt_interrupt
with prompt_interrupt():
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        time.sleep(20)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 130


def test_a_closed_pipe_is_quiet(tmp_path):
    np.save(tmp_path / "x.npy", np.zeros(20))
    with start(tmp_path, "--quiet", "-k", "1", stdout=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
        assert process.wait() == 141
