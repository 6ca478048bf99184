"""What 5565dd3 stored still opens. `format_1/` is a folder that it wrote, less what is derived."""

import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from project import Project
from support import steps

from kcsr.harness._store.files import read_json
from kcsr.harness._store.prepared import load_features, load_truths
from kcsr.harness._store.scores_file import read_scores

STORED = Path(__file__).with_name("format_1")


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path)
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    return project


def test_every_file_opens():
    assert len([read_json(path) for path in STORED.glob("results/**/*.json")]) == 10
    folder = STORED / "results/data/variance"
    labels = np.load(folder / "1.labels.npy")
    assert load_features(folder, 1).shape == (len(labels), 3)
    assert load_truths(folder, 1)[0].tolist() == (np.flatnonzero(np.diff(labels)) + 1).tolist()


def test_the_stored_scores_build_a_report_without_a_run(project):
    before = project.stamps()
    rules = ["write_tables", "draw_figures", "write_report"]
    project.run("results/report.html", "--allowed-rules", *rules)
    assert project.stamps() == before
    assert "Jumps" in project.read("results/tables/all_default.md")
    assert "Jumps" in project.read("results/report.html")


def test_the_run_verifies_against_what_it_published(project):
    assert "0 of 4 cells differ" in project.run("verify")
    same = ["sequence", "method", "protocol", "status", "acc", "nmi", "oracle", "parameters"]
    assert project.scores()[same].equals(read_scores(STORED / "results/scores.csv")[same])


def test_pickled_estimators_keep_their_results_and_fit_again():
    models = pickle.loads((STORED / "estimators.pickle").read_bytes())
    X, truth = steps([40, 25, 35])
    assert len(models) == 5
    for model in models:
        assert np.ravel(model.change_points_).tolist() == [30, 80]
        assert np.ravel(model.fit(X).change_points_).tolist() == truth.tolist()


def test_pickles_of_auto_from_5b7d37a_keep_their_results_and_fit_again():
    models = pickle.loads((STORED / "auto.pickle").read_bytes())
    stored = [(model.change_, model.change_points_.tolist()) for model in models]
    assert stored == [("level", [250]), ("trend", [249]), ("pattern", [249])]
    X, truth = steps([40, 25, 35])
    for model in models:
        assert (model.strengths_.shape, model.shares_.shape) == ((1,), (1, 1))
        assert repr(model) == "AutoSegmenter(min_size=2)"
        assert model.fit(X).change_points_.tolist() == truth.tolist()
