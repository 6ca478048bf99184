"""A program in another language as a method."""

import shutil
import sys
from pathlib import Path

import psutil
import pytest

JUMPS = """
arguments <- commandArgs(trailingOnly = TRUE)
X <- as.matrix(read.csv(arguments[1], header = FALSE))
ballast <- runif(2e7)
jumps <- rowSums(abs(diff(X)))
cat(order(-jumps)[seq_len(as.integer(arguments[2]) - 1)])
"""


def python(code, *arguments):
    return [sys.executable, "-c", code, *arguments]


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R: Rscript is not installed")
def test_an_r_script(run):
    script = Path("my 'jumps'; $(x).R")
    script.write_text(JUMPS)
    made = run(["Rscript", str(script), "{signal}", "{n_segments}"])
    assert (made["status"], made["change_points"]) == ("ok", [20, 65])
    assert made["peak_mb"] > 160  # the ballast


def test_words_arrive_as_they_are_and_the_answer_may_go_to_a_file(run):
    code = """
import sys
assert sys.argv[2:] == ["k=auto", "$HOME {x}; *"], sys.argv
print("chatter")
open(sys.argv[1], "w").write("2e+01,65\\n")
"""
    made = run(python(code, "{output}", "k={n_segments}", "$HOME {x}; *"), n_segments="auto")
    assert (made["status"], made["reason"]) == ("ok", "")
    assert made["change_points"] == [20, 65]


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        (["no-such-program"], "no-such-program cannot be started"),
        (python("import sys; sys.exit('no luck')"), "exit code 1: no luck"),
        (python("print('[1] 20')"), "change points and nothing else, but gave '[1] 20"),
        (python("pass", "{output}"), "wrote nothing to {output}"),
    ],
)
def test_a_failure_names_its_cause(run, command, reason):
    made = run(command)
    assert made["status"] == "failed"
    assert reason in made["reason"]


def test_the_budget_ends_the_child(run):
    code = "import os, time; open('pid', 'w').write(str(os.getpid()))\n"
    code += "ballast = b'x' * 300_000_000; time.sleep(600)"
    assert run(python(code), memory_mb=200)["status"] == "memory"
    children = [one for one in psutil.process_iter() if str(one.pid) == Path("pid").read_text()]
    alive = psutil.wait_procs(children, timeout=2)[1]
    assert all(one.status() == psutil.STATUS_ZOMBIE for one in alive)
    assert run(python("import time; time.sleep(600)"), seconds=0.5)["status"] == "timeout"
