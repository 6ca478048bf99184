"""When a stored or published run holds, and what publishing keeps."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from planning import do, new_plan

from kcsr.harness import Recording
from kcsr.harness._plan.published import publish_job
from kcsr.harness._steps import prepare, publish, run, score
from kcsr.harness._store.files import read_json, write_json
from kcsr.harness._store.outputs import current_output

SOURCE = """
CONTIGUOUS = True

def segment(X, n_segments, seed):
    return ([10], [0, 0]) if len(X) == 30 else [10]

def seconds(n, d):
    return n
"""
RUNS = Path("results/compare/runs/own/mine.json")
STORE = Path("results/published/compare/runs/mine.json")


def plan(**config):
    config |= {
        "methods": "mine",
        "datasets": "own",
        "data": {"own": {"path": "none", "benchmarks": ["compare"]}},
    }
    return new_plan("compare", **config)


def prepare_data(lengths=(30, 90), level=0.0, cuts=(10,), **changes):
    folder = Path("results/data/own")
    recordings = [Recording(f"n{n}", level + np.arange(n), change_points=cuts) for n in lengths]
    sequences = [prepare.store(folder, index, one) for index, one in enumerate(recordings)]
    manifest = {"name": "own", "status": "ok", "joined": 0, "sequences": sequences}
    write_json(folder / "dataset.json", manifest | changes)


def made(**config):
    do(run, plan(**config).run_job("own", "mine"))
    return read_json(RUNS)["runs"]


def publish_runs(datasets=("own",)):
    do(score, plan().score_job("own"))
    Path("results/compare/scores.csv").touch()
    do(publish, publish_job(plan()) | {"datasets": datasets})


def reused(**config):
    """The job's runs, if all of them are published ones."""
    runs = made(**config)
    return runs if all(one.get("reused") for one in runs) else None


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """A folder in which one series has a result, and one is over the time limit of 60 s."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("published"))
        Path("baselines").mkdir()
        Path("baselines/mine.py").write_text(SOURCE)
        prepare_data()
        made()
        publish_runs()
        return Path.cwd()


@pytest.fixture(autouse=True)
def copy_without_runs(published, tmp_path, monkeypatch):
    shutil.copytree(published, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    shutil.rmtree("results/cache")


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


def test_other_code_needs_new_runs_and_other_comments_do_not():
    Path("baselines/mine.py").write_text(f'"""Mine."""{SOURCE}# edited')
    assert reused()
    Path("baselines/mine.py").write_text(SOURCE + "EDITED = 1")
    assert reused() is None


def test_missing_data_needs_no_run():
    prepare_data(status="no-data", reason="offline")
    assert [(one["status"], one["reason"]) for one in made()] == [("no-data", "offline")]


def test_runs_made_here_come_before_published_ones_and_rerun_takes_neither():
    fresh = made(reuse=False)
    assert made() == fresh
    assert current_output(plan().run_job("own", "mine"))
    again = made(rerun=True)
    assert again[0]["peak_mb"] != fresh[0]["peak_mb"] or again[0]["seconds"] != fresh[0]["seconds"]
    assert not current_output(plan(rerun=True).run_job("own", "mine"))


def test_a_stop_under_a_lower_limit_displaces_no_result():
    fresh = made(reuse=False)
    assert made(reuse=False, compare_seconds=20)[0]["status"] == "timeout"
    assert made(reuse=False) == fresh


@pytest.mark.parametrize("way", ["PYTHONPATH", "sys.path", "late", "installed"])
def test_an_edit_to_what_a_run_imported_makes_it_stale(way, tmp_path, monkeypatch):
    folder = tmp_path / ("site-packages" if way == "installed" else "elsewhere")
    (folder / "lab-1.dist-info").mkdir(parents=True)
    head = f"import sys\nsys.path.append({str(folder)!r})\n" * (way != "PYTHONPATH")
    head += "import lab\n" * (way != "late")
    Path("baselines/mine.py").write_text(f"{head}def segment(X):\n import lab\n return lab.CUTS")
    monkeypatch.setenv("PYTHONPATH", str(folder) * (way == "PYTHONPATH"))
    for cuts in ([5], [7, 12]):
        (folder / "lab.py").write_text(f"CUTS = {cuts}")
        (folder / "lab-1.dist-info/RECORD").write_text(f"lab.py,sha256={cuts}")
        assert not current_output(plan().run_job("own", "mine"))
        assert made()[0]["change_points"] == cuts
        assert current_output(plan().run_job("own", "mine"))
        if way != "installed":  # published runs hold whatever version is installed
            publish_runs()


def test_another_search_path_makes_a_run_stale(tmp_path, monkeypatch):
    Path("baselines/mine.py").write_text("import lab\ndef segment(X):\n return lab.CUTS")
    for cut in (5, 7):
        Path(f"v{cut}").mkdir()
        Path(f"v{cut}/lab.py").write_text(f"CUTS = [{cut}]")
        monkeypatch.setenv("PYTHONPATH", str(tmp_path / f"v{cut}"))
        assert made()[0]["change_points"] == [cut]


def test_publishing_reused_runs_changes_nothing():
    before = STORE.read_bytes()
    assert reused()
    publish_runs()
    assert STORE.read_bytes() == before


def test_a_comparison_that_lacks_published_runs_is_not_published():
    with pytest.raises(ValueError, match="lacks the published runs of mine on own"):
        publish_runs(datasets=[])
    write_json(RUNS, {"runs": [{"status": "unavailable"}]})
    with pytest.raises(ValueError, match="lacks the published runs of mine on own"):
        do(publish, publish_job(plan()))


def test_states_that_only_some_runs_have_are_published():
    prepare_data(lengths=[30, 40])
    made()
    publish_runs()
    shutil.rmtree("results/cache")
    assert [one.get("segment_states") for one in reused()] == [[0, 0], None]


def test_a_corrupt_file_is_named():
    STORE.write_text("{")
    with pytest.raises(ValueError, match=r"mine\.json is corrupt.*--rerun"):
        reused()
