"""The comparison from end to end: who enters it, what they are told, and how they are scored."""

import json
import shutil

import pytest
from project import Project

from kcsr.harness._store.scores_file import read_scores

pytestmark = pytest.mark.xdist_group("compared")

FILES = {
    "datasets/raw.py": """
        import numpy as np
        from kcsr.harness import Recording

        BENCHMARKS = ["compare"]

        def load(files):
            yield Recording("recurring", np.arange(80), np.repeat([0, 1, 0, 1], 20))
            yield Recording("disputed", np.arange(100), change_points=[[50], [50], []])
            yield Recording("calm", np.arange(60), change_points=[])
    """,
    "baselines/both.py": """
        CONTIGUOUS = True
        FINDS_COUNT = True

        def segment(X, n_segments, seed):
            k = 2 if n_segments == "auto" else n_segments
            return [len(X) * i // k for i in range(1, k)]
    """,
    "baselines/finder/__init__.py": "from .search import segment\nFINDS_COUNT = True",
    "baselines/finder/search.py": "def segment(X):\n    return []",
    "baselines/clusterer.py": """
        import time
        import numpy as np

        BENCHMARKS = ["compare"]

        def segment(X, n_segments):
            time.sleep(600 * (len(X) == 60))
            return np.arange(len(X)) // 20 % n_segments

        def seconds(n, d):
            return n / 100
    """,
}


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    project = Project(
        tmp_path_factory.mktemp("compare"),
        datasets=["raw"],
        methods=["both", "finder", "clusterer"],
        seeds=[3, 4],
        protocols=["paper", "default"],
        gap=True,
        budget={"seconds": 2},
        compare_predicted_seconds=0.9,
    )
    for name, text in FILES.items():
        project.write(name, text)
    project.output = project.run("compare")
    scores = read_scores(project.folder / "results/compare/scores.csv")
    project.table = scores.set_index(["method", "count", "sequence"]).sort_index()
    return project


def test_each_method_enters_the_tasks_that_it_can(compared):
    assert set(compared.table.index.droplevel("sequence")) == {
        *[("both", "given"), ("both", "unknown")],
        *[("finder", "unknown"), ("clusterer", "given")],
    }
    assert len(compared.table) == 12
    assert set(compared.table["protocol"]) == {"default"}
    assert set(compared.table["seed"].dropna()) == {3}


def test_where_labels_recur_a_segmenter_is_told_the_stretches(compared):
    for method in ("both", "clusterer"):  # which is told the two classes
        row = compared.table.loc[method, "given", "recurring"]
        assert row[["n_found", "acc", "covering", "f1"]].tolist() == [4, 1, 1, 1]
    assert compared.table.loc[("both", "unknown", "recurring"), "covering"] == 0.5


def test_covering_is_the_mean_over_annotators(compared):
    covering = compared.table["covering"]
    assert covering["both", "given", "disputed"] == pytest.approx((1 + 1 + 0.5) / 3)
    assert covering["finder", "unknown", "disputed"] == pytest.approx((0.5 + 0.5 + 1) / 3)
    assert covering["finder", "unknown", "calm"] == covering["both", "given", "calm"] == 1


def test_a_series_over_the_budget_costs_only_itself(compared):
    assert compared.table.loc["clusterer", "given"]["reason"].to_dict() == {
        "calm": "stopped after 2 s",
        "recurring": "",
        "disputed": "would need 1 s; compare_predicted_seconds is 0.9 s",
    }


def test_the_terminal_shows_the_methods_and_the_log_the_jobs(compared):
    for shown in ("both", "finder", "clusterer", "results/compare/report.html"):
        assert shown in compared.output
    (log,) = compared.folder.glob(".snakemake/log/*")
    assert "Finished jobid" in log.read_text()
    assert "Finished jobid" not in compared.output


def test_nothing_of_the_paper_comes_along(compared):
    written = {path.name for path in (compared.folder / "results").iterdir()}
    assert written == {"cache", "compare", "data", "logs"}
    assert json.loads(compared.read("results/compare/methods.json"))["seeds"] == [3]
    assert "Nothing to be done" in compared.run("compare")
    assert "(raw) enter only the other benchmark" in compared.run(succeeds=False)


def test_publish_and_verify_leave_the_other_run_alone(compared):
    compared.run("publish")
    assert compared.read("results/published/compare/scores.csv")
    assert compared.read("results/published/compare/runs/clusterer.json")
    assert "0 of 4 cells differ" in compared.run("verify")
    assert not (compared.folder / "results/scores.csv").exists()


def test_verify_checks_what_was_published_in_the_folder(compared, tmp_path):
    project = Project(tmp_path, datasets=None, methods=None, budget={"seconds": 2}, seeds=[3])
    for name in ("datasets/raw.py", "baselines/both.py"):
        project.write(name, FILES[name])
    (tmp_path / "results/published/compare").mkdir(parents=True)
    shutil.copy(
        compared.folder / "results/compare/scores.csv", tmp_path / "results/published/compare"
    )
    assert "0 of 2 cells differ" in project.run("verify", cores="all")  # as make gives it
    assert not (tmp_path / "results/runs").exists()
