"""What db4bc47 stored and published still serves. `format_1_reuse/` is a folder that it wrote."""

import shutil
from pathlib import Path

import pytest
from planning import do, new_plan
from project import Project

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
