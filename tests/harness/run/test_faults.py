"""Broken plug-ins, kills and corrupt files cost what they must and no more."""

import os
import re
import shutil
import signal
import time

import numpy as np
import pytest
from project import Project

HEAD = "import os, signal, time\nimport numpy as np\n"


def returning(expression):
    return f"{HEAD}def segment(X, n_segments):\n    return {expression}\n"


BROKEN = {
    "syntax": ("def segment(:", "failed", "on import: SyntaxError"),
    "imports": ("import no_such_package", "failed", "No module named 'no_such_package'"),
    "requires": ("REQUIRES = ['no_such_package']", "failed", "needs no_such_package"),
    "dies_on_import": (f"{HEAD}os._exit(3)", "failed", "crashed (exit code 3)"),
    "empty": ("", "failed", "defines no segment"),
    "raises": (returning("1 / 0"), "failed", "ZeroDivisionError"),
    "crashes": (returning("os.kill(os.getpid(), signal.SIGKILL)"), "failed", "crashed (Killed"),
    "hangs": (returning("time.sleep(600)"), "timeout", "stopped after 4 s"),
    "short": (returning("[0, 1]"), "failed", "shape (2,) for 90 samples"),
    "nan": (returning("np.full(len(X), np.nan)"), "failed", "NaN or infinity"),
    "greedy": (returning("(np.ones(50_000_000), time.sleep(600))"), "memory", "grew past"),
    "declares_memory": (
        returning("1 / 0") + "def memory(n, d):\n    return 1e6 * n * n",
        "memory",
        "would need 8,100 MB",
    ),
    "declares_time": (
        returning("1 / 0") + "def seconds(n, d):\n    return n",
        "timeout",
        "would need 90 s",
    ),
}


def test_a_broken_method_loses_only_its_own_cells(tmp_path):
    project = Project(tmp_path, methods=["Equal", *BROKEN], budget={"seconds": 4, "memory_mb": 300})
    for name, (source, _, _) in BROKEN.items():
        project.write(f"baselines/{name}.py", source)
    output = project.run("tables", succeeds=False)

    scores = project.scores().set_index("method")
    assert scores.loc["Equal", "status"] == "ok"
    for name, (_, status, reason) in BROKEN.items():
        assert scores.loc[name, "status"] == status, name
        assert reason in scores.loc[name, "reason"], name
    assert "raises failed on tiny: ZeroDivisionError" in output
    assert not re.search("RuleException|WorkflowError|Traceback|Error in rule", output), output
    assert "timeout" in project.read("results/tables/table2.md")


def test_failed_runs_and_broken_data_sets_are_tried_again(tmp_path):
    project = Project(tmp_path, datasets=["tiny", "own"], methods=["moody"])
    project.write("baselines/moody.py", returning("np.load('answer.npy')"))
    project.write(
        "datasets/own.py",
        """
        import numpy as np
        from kcsr.harness import Recording

        def load(files):
            yield Recording("only", np.arange(90), np.load("answer.npy"))
        """,
    )
    assert project.score()["status"].tolist() == ["failed"] * 2
    np.save(tmp_path / "answer.npy", np.arange(90) // 30)
    assert project.score()["status"].tolist() == ["ok"] * 2


def test_after_a_kill_the_same_command_carries_on(tmp_path):
    project = Project(tmp_path, methods=["Equal", "stalls"], seeds=[0, 1, 2])
    project.write(
        "baselines/stalls.py",
        """
        import pathlib, time
        import numpy as np

        def segment(X, n_segments, seed):
            with open("calls", "a") as calls:
                calls.write(str(seed))
            while seed == 1 and not pathlib.Path("go").exists():
                time.sleep(0.1)
            return np.random.default_rng(seed).integers(n_segments, size=len(X))
        """,
    )
    project.write("calls", "")
    process = project.start("results/scores.csv")
    unfinished = tmp_path / ".snakemake/incomplete"  # Snakemake keeps a file there for each job
    while project.read("calls") != "01" or not project.stamps() or len([*unfinished.iterdir()]) > 1:
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.1)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    done = project.stamps()

    project.write("go", "")
    resumed = project.score()
    assert project.read("calls") == "0112"
    assert project.stamps()["Equal"] == done["Equal"]
    shutil.rmtree(tmp_path / "results")
    assert project.score()["acc"].tolist() == resumed["acc"].tolist()


@pytest.mark.parametrize(
    "damage", [lambda text: text[:40], lambda text: text.replace("30,", "31,")]
)
def test_a_corrupt_stored_run_is_named_and_recomputed(tmp_path, damage):
    project = Project(tmp_path)
    before = project.score()["acc"].tolist()
    (cached,) = (tmp_path / "results/cache/runs").iterdir()
    for path in (tmp_path / "results/runs/tiny/Equal.json", cached):
        path.write_text(damage(path.read_text()))
    assert "results/runs/tiny/Equal.json is corrupt" in project.run("results/scores.csv")
    assert f"{cached.name} is corrupt" in project.read("results/logs/runs/tiny/Equal.log")
    assert project.scores()["acc"].tolist() == before
