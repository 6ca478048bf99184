"""The comparison that 5b7d37a stored still opens. `format_1_compare/` is a folder that it wrote."""

import shutil
from pathlib import Path

import pytest
from project import Project

from kcsr.harness._steps import leaderboard
from kcsr.harness._store.scores_file import read_scores

STORED = Path(__file__).with_name("format_1_compare")


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path)
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    return project


def test_the_stored_scores_build_a_leaderboard(project):
    leaderboard.main({name: project.folder / name for name in ("results", "figures")})
    assert "Halves" in project.read("results/compare/tables/summary.md")
    assert "n40" in project.read("results/compare/report.html")


def test_its_configuration_gives_the_same_runs(project):
    assert "0 of 4 cells differ" in project.run("verify")
    before, now = (
        read_scores(folder / "results/compare/scores.csv") for folder in (STORED, project.folder)
    )
    same = ["sequence", "method", "count", "status", "reason", "n_found"]
    assert now[same].equals(before[same])
    finished = before["status"] == "ok"
    assert now["covering"][finished].equals(before["covering"][finished])
