"""What db4bc47 stored and published still serves. `format_1_reuse/` is a folder that it wrote."""

import pickle
import shutil
from pathlib import Path

import pytest
from planning import do, new_plan
from project import Project
from support import steps

from kcsr.harness._plan.config import read_yaml
from kcsr.harness._steps import run
from kcsr.harness._store.files import read_json
from kcsr.harness._store.scores_file import read_scores

STORED = Path(__file__).with_name("format_1_reuse")
RUNS = "results/compare/runs/levels/Halves.json"


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    project = Project(tmp_path)
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    return project


def test_every_file_opens():
    assert len([read_json(path) for path in STORED.glob("results/**/*.json")]) == 22


def test_its_published_runs_are_reused(project):
    do(run, new_plan("compare", **read_yaml(STORED / "kcsr.yaml")).run_job("levels", "Halves"))
    now, before = (read_json(folder / RUNS)["runs"] for folder in (project.folder, STORED))
    assert all(one["reused"] for one in now)
    same = ["sequence", "count", "status", "reason", "change_points"]
    assert [[*map(one.get, same)] for one in now] == [[*map(one.get, same)] for one in before]


def test_it_verifies_against_what_it_published(project):
    assert "0 of 4 cells differ" in project.run("verify")
    before, now = (
        read_scores(folder / "results/compare/scores.csv") for folder in (STORED, project.folder)
    )
    assert now["covering"].equals(before["covering"])


def test_a_pickle_of_auto_keeps_its_results_and_fits_again():
    model = pickle.loads((STORED / "auto.pickle").read_bytes())
    changes = model.changes()[["position", "kind", "channel"]].to_numpy().tolist()
    assert changes == [[100, "level", "depth"], [200, "level", "depth"]]
    assert (model.segments()["state"].tolist(), model.n_states_) == ([0, 1, 0], 2)
    assert (model.strengths_.shape, model.shares_.shape) == ((2,), (2, 1))
    X, truth = steps([40, 60])
    assert model.fit(X).changes()["position"].tolist() == truth.tolist()
    assert len(model.states_) == len(X)
