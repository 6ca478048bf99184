"""The command as a process: start-up, signals and pipes."""

import os
import re
import signal
import subprocess
import sys
import time
from functools import partial

import numpy as np
import psutil
import pytest
import soundfile
from scipy.io import savemat

import kcsr
from kcsr._cli.apart import NoAnswer, run_apart

KCSR = [sys.executable, "-m", "kcsr"]


@pytest.fixture(autouse=True)
def heeded_interrupts():
    """A shell's background job ignores Ctrl-C, and would pass that on to the command."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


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
            if process.poll() is None:
                for child in psutil.Process(process.pid).children():
                    child.kill()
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


def test_a_file_that_crashes_its_reader_gets_an_error(segment, tmp_path):
    savemat(tmp_path / "a.mat", {"x": np.repeat([0.0, 5.0], 20)[:, None]})
    assert segment("a.mat", "--json").json["change_points"] == [20]
    damaged = bytearray((tmp_path / "a.mat").read_bytes())
    damaged[176:178] = b"\xff\x7f"  # the values' type, which SciPy looks up unchecked
    (tmp_path / "a.mat").write_bytes(damaged)
    assert re.search(r"a\.mat: .*(damaged|MAT)", segment("a.mat").error)


def test_work_that_stalls_is_ended():
    with pytest.raises(NoAnswer, match="did not end"):
        run_apart("sleeping", partial(time.sleep, 60), seconds=0.2)


def test_a_sound_file_loads_nothing_that_compiles(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.random.default_rng(0).uniform(-1, 1, 8000), 8000)
    command = [sys.executable, "-X", "importtime", *KCSR[1:], "segment", tmp_path / "a.wav"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "kcsr._readers.mfcc" in imported
    assert "numba" not in imported.split()
