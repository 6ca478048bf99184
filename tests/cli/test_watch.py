"""`kcsr watch`, as a process with a slow writer."""

import json
import signal
import subprocess
import sys
from contextlib import contextmanager
from functools import partial
from threading import Timer

import numpy as np

VALUES = np.random.default_rng(0).normal(size=600) + 9 * (np.arange(600) // 200)
ROWS = [f"{row / 2},{value:.3f}\n" for row, value in enumerate(VALUES)]


@contextmanager
def watching(*arguments):
    command = [sys.executable, "-m", "kcsr", "watch", *map(str, arguments)]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    heeds_ctrl_c = partial(
        signal.signal, signal.SIGINT, signal.SIG_DFL
    )  # a background job does not
    with subprocess.Popen(command, text=True, preexec_fn=heeds_ctrl_c, **pipes) as process:
        (deadline := Timer(100, process.kill)).start()
        try:
            yield process
        finally:
            deadline.cancel()
            process.kill()


def write(file, rows):
    for row in rows:
        file.write(row)
        file.flush()


def test_the_alarm_comes_before_the_input_ends():
    with watching() as process:
        write(process.stdin, ["time,depth\n", *ROWS[:100], "oops\n", *ROWS[100:220]])
        assert process.stdout.readline().startswith("100.0  depth: level ")
        out, err = process.communicate("".join(ROWS[220:]))
    assert (process.returncode, out.split()[:3]) == (0, ["200.0", "depth:", "level"])
    assert "warning: line 102 is skipped" in err


def test_a_growing_file_until_ctrl_c(tmp_path):
    (path := tmp_path / "log.jsonl").touch()
    rows = [json.dumps({"depth": value}) + "\n" for value in VALUES]
    with watching(path, "--json", "-q") as process, path.open("a") as file:
        write(file, rows[:220])
        change = json.loads(process.stdout.readline())
        process.send_signal(signal.SIGINT)
        assert (process.communicate(), process.returncode) == (("", ""), 130)
    assert (change["position"], change["channel"], change["time"]) == (200, "depth", None)
    assert 200 < change["alarm"] <= 220


def test_a_closed_pipe_ends_it_without_a_word():
    with watching("-q") as process:
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (141, "")
