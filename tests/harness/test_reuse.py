"""Published runs stand in for new ones, from end to end."""

import shutil

from project import Project

from kcsr.harness._present.verify import compare

PEER = """
    FINDS_COUNT = True
    CONTIGUOUS = True

    def segment(X, n_segments):
        open("calls", "a").write("x")
        return [20, 65]
"""
# A user's rule, which sees the scheduler at work.
WITNESS = """
    rule witness:
        output:
            "made.npz",
        run:
            shutil.copy("tiny.npz", output[0])
            Path("limiter").write_text(str(workflow.scheduler.job_rate_limiter))
"""


def reused(scores):
    return scores.groupby("method")["reused"].all().to_dict()


def test_runs_are_reused_while_they_hold_and_never_verified(tmp_path):
    data = {"path": "made.npz", "rules": "own.smk", "benchmarks": ["compare"]}
    project = Project(tmp_path, methods=["peer"], data={"tiny": data})
    project.write("baselines/peer.py", PEER)
    project.write("own.smk", "    import shutil\n" + WITNESS)
    project.compare("--rerun", "--config", "seeds=0")
    assert project.read("limiter") == "None"

    results = tmp_path / "results"
    project.run("publish")
    for name in ("compare", "cache"):
        shutil.rmtree(results / name)
    project.write("calls", "")

    project.write("baselines/new.py", "def segment(X, n_segments):\n    return [30, 60]")
    scores = project.compare("--config", "methods=peer,new")
    assert reused(scores) == {"peer": True, "new": False}
    assert set(scores.query("method == 'peer'")["covering"]) == {1}
    assert project.read("calls") == ""
    assert not compare(
        *(results / to / "compare/scores.csv" for to in ("", "published")), 0.02, ["acc"]
    )[0]

    assert "0 of 2 cells differ" in project.run("verify")
    assert project.read("calls") == "xx"

    project.configure(data={"tiny": data | {"standardize": True}})
    assert reused(project.compare()) == {"peer": False}
    assert project.read("calls") == "xxxx"
    project.compare("--rerun")
    assert project.read("calls") == "xxxxxx"


def test_the_papers_runs_are_reused_only_when_asked(tmp_path):
    project = Project(tmp_path, methods=["peer"], gap=False)
    project.write("baselines/peer.py", PEER.replace("[20, 65]", "[20, len(X) - 25]"))
    project.run("publish")
    for name in ("cache", "runs", "growth"):
        shutil.rmtree(tmp_path / "results" / name)
    project.write("calls", "")
    project.write("baselines/new.py", "def segment(X, n_segments):\n    return [30, 60]")

    project.run("tables", "--reuse", "--config", "methods=peer,new")
    assert reused(project.scores()) == {"peer": True, "new": False}
    assert project.read("calls") == ""
    assert "new" in project.read("results/tables/table2.md")
    assert reused(project.score()) == {"peer": False}
