"""When a published run holds, and what publishing keeps."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from kcsr.harness import Recording
from kcsr.harness._plan.config import check_config, read_yaml
from kcsr.harness._plan.locations import WORKFLOW
from kcsr.harness._plan.plan import Plan
from kcsr.harness._plan.reuse import Reuse
from kcsr.harness._steps import prepare, reuse, run
from kcsr.harness._steps.publish import store_runs
from kcsr.harness._store.files import read_json, write_json

SOURCE = """
CONTIGUOUS = True

def segment(X, n_segments, seed):
    return ([10], [0, 0]) if len(X) == 30 else [10]

def seconds(n, d):
    return n
"""
RUNS = Path("results/compare/runs/own/mine.json")
STORE = Path("results/published/compare/runs/mine.json")
WHOLE = {"methods": ["mine"], "datasets": ["own"]}


def plan(**config):
    config |= {"methods": "mine", "datasets": "own", "data": {"own": {"path": "none"}}}
    return Plan(check_config(read_yaml(WORKFLOW / "config.yaml") | config), "compare")


def prepare_data(lengths=(30, 90), level=0.0, cuts=(10,), **changes):
    folder = Path("results/data/own")
    recordings = [Recording(f"n{n}", level + np.arange(n), change_points=cuts) for n in lengths]
    sequences = [prepare.store(folder, index, one) for index, one in enumerate(recordings)]
    manifest = {"name": "own", "status": "ok", "joined": 0, "sequences": sequences}
    write_json(folder / "dataset.json", manifest | changes)


def publish(datasets=("own",)):
    store_runs(Path("results"), {"mine": plan().identity("mine")}, list(datasets), WHOLE)


def reused(**config):
    """The runs that the step leaves; None if they must be made."""
    offers = Reuse(plan(**config), True)
    reuse.main(offers.job())
    return None if offers.not_reused("own") else read_json(RUNS)["runs"]


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """A folder in which one series has a result, and one is over the time limit of 60 s."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("published"))
        Path("baselines").mkdir()
        Path("baselines/mine.py").write_text(SOURCE)
        prepare_data()
        run.main(plan().run_job("own", "mine"))
        publish()
        return Path.cwd()


@pytest.fixture(autouse=True)
def copy_without_runs(published, tmp_path, monkeypatch):
    shutil.copytree(published, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    RUNS.unlink()


def test_a_reused_run_is_the_fresh_one_with_a_mark(published):
    fresh = read_json(published / RUNS)["runs"]
    assert [one["status"] for one in fresh] == ["ok", "timeout"]
    assert fresh[0]["segment_states"] == [0, 0]
    for before, after in zip(fresh, reused(), strict=True):
        assert after.pop("reused") is True
        assert after == {key: pytest.approx(value, abs=1e-4) for key, value in before.items()}


@pytest.mark.parametrize(
    "config",
    [{"compare_seconds": 100}, {"seeds": [1]}, {"budget": {"seconds": 300, "memory_mb": 1}}],
)
def test_other_settings_need_new_runs(config):
    assert reused(**config) is None


def test_a_result_holds_under_any_limit_that_it_fits():
    prepare_data(lengths=[30])
    assert len(reused(compare_seconds=100)) == 1
    assert reused(compare_seconds=20) is None


@pytest.mark.parametrize("change", [{"level": 1.0}, {"cuts": (10, 20)}, {"lengths": (30, 40, 90)}])
def test_other_data_needs_new_runs(change):
    prepare_data(**change)
    assert reused() is None


def test_other_code_needs_new_runs():
    Path("baselines/mine.py").write_text(SOURCE + "# edited")
    assert reused() is None


def test_missing_data_needs_no_run():
    prepare_data(status="no-data", reason="offline")
    assert [(one["status"], one["reason"]) for one in reused()] == [("no-data", "offline")]


def test_runs_made_here_stay_unless_they_failed(published):
    fresh = read_json(published / RUNS)["runs"]
    write_json(RUNS, {"runs": fresh})
    assert reused() == fresh
    write_json(RUNS, {"runs": [one | {"status": "unavailable"} for one in fresh]})
    assert all(one["reused"] for one in reused())


def test_publishing_reused_runs_changes_nothing():
    before = STORE.read_bytes()
    reused()
    publish()
    assert STORE.read_bytes() == before


def test_a_comparison_that_lacks_published_runs_is_not_published():
    with pytest.raises(ValueError, match="lacks the published runs of mine on own"):
        publish(datasets=[])
    write_json(RUNS, {"runs": [{"status": "unavailable"}]})
    with pytest.raises(ValueError, match="lacks the published runs of mine on own"):
        publish()


def test_states_that_only_some_runs_have_are_published():
    prepare_data(lengths=[30, 40])
    run.main(plan().run_job("own", "mine"))
    publish()
    RUNS.unlink()
    assert [one.get("segment_states") for one in reused()] == [[0, 0], None]


def test_a_corrupt_file_is_named():
    STORE.write_text("{")
    with pytest.raises(ValueError, match=r"mine\.json is corrupt.*--rerun"):
        reused()
