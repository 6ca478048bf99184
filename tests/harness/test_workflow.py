"""The workflow from end to end: what it writes, and what it computes again."""

import re
import shutil
from zipfile import ZipFile

import pytest
import yaml
from project import Project
from support import ROOT

from kcsr.harness._present.tables import TABLE_NAMES
from kcsr.harness._store.scores_file import read_scores

ODD_NAME = "=R&D_50% <b> {a/b}"
SHIFT = f'''
    """Cuts where it is told to."""
    import numpy as np

    NAME = "{ODD_NAME}"
    CONTIGUOUS = True
    GRID = {{"first": [5, 20, -1]}}

    def segment(X, n_segments, seed, first=10):
        if first < 0:
            raise ValueError("first must be positive")
        return np.searchsorted([first, 65], np.arange(len(X)), "right")
'''


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(
        tmp_path_factory.mktemp("workflow") / "a folder",
        datasets=["tiny", "gsc", "mmi"],
        methods=["Equal", ODD_NAME],
        protocols=["paper", "default"],
        seeds=[0, 1],
        gap=True,
    )
    project.write("baselines/shift.py", SHIFT)
    project.run("tune")
    project.output = project.run()
    return project


pytestmark = pytest.mark.xdist_group("finished")


def test_everything_is_written_and_announced(finished):
    for name in TABLE_NAMES:
        for kind in ("csv", "md", "tex"):
            assert finished.read(f"results/tables/{name}.{kind}")
    assert finished.read("results/tables/table2.md").strip() in finished.output
    assert "results/report.html" in finished.output
    assert "No data for gsc" in finished.output
    assert "KCSR_MIRROR" in finished.output


def test_rows_without_data_say_why(finished):
    absent = finished.scores().query("dataset != 'tiny'")
    assert set(absent["status"]) == {"no-data"}
    assert set(absent.query("dataset == 'mmi'")["reason"]) == {"needs licence"}


def test_a_run_is_recorded_whole(finished):
    run = finished.runs("tiny", "Equal")[0]
    assert (run["change_points"], run["seed"], run["status"]) == ([30, 60], None, "ok")
    assert run["seconds"] > 0
    assert run["peak_mb"] > 1
    assert {"python", "kcsr", "numpy"} <= set(run["versions"])


def test_only_the_paper_protocol_uses_the_oracle(finished):
    tuned = yaml.safe_load(finished.read("workflow/tuned.yaml"))["single"]["tiny"][ODD_NAME]
    assert tuned == {"choices": {"first": 20}, "acc": 1.0, "points": 3, "infeasible": 1}
    assert "first must be positive" in finished.read("results/tuning.csv")
    scores = finished.scores().query("dataset == 'tiny' and method == @ODD_NAME")
    paper, default = (scores[scores["protocol"] == name] for name in ("paper", "default"))
    assert paper[["seed", "acc", "gap", "oracle"]].to_numpy().tolist() == [
        [0, 1, 0, True],
        [1, 1, 0, True],
    ]
    assert default["acc"].tolist() == pytest.approx([80 / 90] * 2)
    assert (default["gap"] > 0).all()
    assert not default["oracle"].any()


def test_equal_runs_are_shared_between_protocols(finished):
    first, second = finished.runs("tiny", "Equal")
    assert first["protocol"] != second["protocol"]
    assert first["seconds"] == second["seconds"]


def test_names_stay_text(finished):
    assert f",'{ODD_NAME}," in finished.read("results/scores.csv")
    assert r"R\&D\_50\%" in finished.read("results/tables/table2.tex")
    assert "R&amp;D_50% &lt;b&gt;" in finished.read("results/report.html")


def test_a_second_run_does_nothing(finished):
    assert "Nothing to be done" in finished.run()


def test_snakemakes_own_report_holds_the_results(finished):
    finished.run("--report", "all.zip")
    names = {name.rpartition("/")[2] for name in ZipFile(finished.folder / "all.zip").namelist()}
    assert {"scores.csv", "table2.md"} <= names


def test_snakemakes_lint_asks_only_for_conda_environments(finished):
    notes = re.findall(r"^ +\* (.*)", finished.run("--lint", succeeds=False), re.MULTILINE)
    assert set(notes) == {"Specify a conda environment or container for each rule.:"}


def test_strict_makes_missing_data_an_error(finished):
    output = finished.run("--config", "strict=true", succeeds=False)
    assert "strict: no data for gsc" in output


def test_verify_compares_with_what_was_published(finished):
    finished.run("publish")
    assert "0 of 4 cells differ" in finished.run("verify")
    published = finished.scores()
    published.loc[published["method"] == "Equal", "acc"] += 0.03
    published.to_csv(finished.folder / "results/published/scores.csv", index=False)
    output = finished.run("verify", succeeds=False)
    assert "tiny / single / Equal / paper: acc 0.8333, published 0.8633" in output
    assert "2 of 4 cells differ" in output


def test_edits_rerun_what_uses_them(tmp_path):
    project = Project(tmp_path, methods=["Equal", "GKS", "Exact"])
    for name in ("kcsr", "baselines", "datasets", "workflow"):
        shutil.copytree(ROOT / name, tmp_path / name)
    project.environment["PYTHONPATH"] = str(tmp_path)
    project.score()

    def rerun_after_editing(name, line="EDITED = 1\n"):
        before = project.stamps()
        project.write(name, project.read(name) + line)
        project.score()
        return {method for method, stamp in project.stamps().items() if stamp != before[method]}

    assert rerun_after_editing("baselines/gks.py") == {"GKS"}
    assert rerun_after_editing("kcsr/_exact/segmenter.py") == {"Exact"}
    assert rerun_after_editing("kcsr/metrics.py") == set()
    assert rerun_after_editing("kcsr/_exact/segmenter.py", "# a comment\n") == set()

    # One more file is one more benchmark.
    example = (ROOT / "tests/harness/blind_benchmark.py").read_text(encoding="utf-8")
    project.write("kcsr/harness/_benchmarks/blind.py", example)
    output = project.run("blind", "--config", "methods=Equal,Exact")
    scores = read_scores(tmp_path / "results/blind/scores.csv")
    assert scores[["method", "count", "n_found"]].to_numpy().tolist() == [["Exact", "unknown", 3]]
    assert "Exact" in project.read("results/blind/means.md").strip() in output


def test_data_that_arrives_is_picked_up(tmp_path, mirror):
    project = Project(tmp_path, datasets=["gsc"])
    project.environment["KCSR_MIRROR"] = str(tmp_path / "mirror")
    shutil.copytree(mirror / "gsc", tmp_path / "mirror/gsc")
    project.write("mirror/gsc/two.wav", "not the recording")
    assert project.score()["status"].tolist() == ["no-data"]
    assert "two.wav" in project.read("results/data/gsc/dataset.json")
    shutil.copy(mirror / "gsc/two.wav", tmp_path / "mirror/gsc")
    assert project.score()["acc"].tolist() == pytest.approx([0.719], abs=0.01)


def test_one_core_and_two_give_the_same_segmentations(tmp_path):
    methods = ["SKCSR", "AKS", "Fast"]
    found = []
    for cores in (1, 2):
        project = Project(tmp_path / str(cores), datasets=["digits"], methods=methods)
        assert set(project.score(cores=cores)["status"]) == {"ok"}
        found.append([project.runs("digits", method)[0]["change_points"] for method in methods])
    assert found[0] == found[1]


def test_mmi_from_a_users_copy(tmp_path):
    for module in ("dlib", "cv2", "skimage"):
        pytest.importorskip(module, reason="needs the mmi extra")
    from mmi_copy import make_mmi_copy

    make_mmi_copy(tmp_path / "MMI")
    project = Project(
        tmp_path, datasets=["mmi"], methods=["Exact", "MKCSR"], data={"mmi": {"folder": "MMI"}}
    )
    scores = project.score()
    assert set(scores["status"]) == {"ok"}
    assert set(scores.query("task == 'joint'")["method"]) == {"Exact", "MKCSR"}
    assert {len(run["change_points"]) for run in project.runs("mmi", "Exact")[:-1]} == {4}
