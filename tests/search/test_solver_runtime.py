"""The solvers under threads, forks, extreme scales and a read-only install."""

import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_html_repr
from sklearn.utils.validation import check_is_fitted
from slow_solvers import wandering
from support import ROOT, steps

from kcsr import ExactSegmenter, FastSegmenter
from kcsr._core import threads

solvers = pytest.mark.parametrize("solver", [ExactSegmenter, FastSegmenter])


def fit(solver):
    model = solver(9).fit(wandering(9000, 20, 5))
    return model.objective_, model.change_points_.tolist()


@pytest.fixture
def three_cores(monkeypatch):
    monkeypatch.setattr(threads, "usable_cores", lambda: 3)
    for name in ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize("name", ["OMP_NUM_THREADS", "NUMBA_NUM_THREADS"])
@pytest.mark.parametrize(("value", "count"), [("1", 1), ("2,1", 2), ("64", 3), ("", 3), ("0", 3)])
def test_thread_limits(three_cores, monkeypatch, name, value, count):
    monkeypatch.setenv(name, value)
    assert threads.thread_count() == count


@solvers
def test_same_bits_on_any_threads_and_in_concurrent_fits(solver, three_cores, monkeypatch):
    with ThreadPoolExecutor(2) as pool:
        concurrent = list(pool.map(fit, [solver] * 2))
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert concurrent == [fit(solver)] * 2


@solvers
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_fit(solver, three_cores):
    expected = fit(solver)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(fit, [solver]).get(timeout=120) == expected


@solvers
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kernel", ["rbf", "linear"])
@pytest.mark.parametrize(("scale", "offset"), [(1e-150, 0), (1e150, 0), (1, 1e12)])
def test_any_scale_and_offset(solver, kernel, scale, offset):
    X, truth = steps([2001, 777, 2500])
    model = solver(3, kernel=kernel).fit(np.asfortranarray(X * scale + offset))
    assert model.change_points_.tolist() == truth.tolist()


@solvers
def test_scikit_learn_can_search_and_show_the_solvers(solver):
    X, truth = steps([30, 50, 20])
    everything = np.arange(len(X))
    search = GridSearchCV(
        make_pipeline(StandardScaler(), solver(min_size=2)),
        {f"{solver.__name__.lower()}__n_segments": [2, 3]},
        scoring=lambda pipeline, X: -pipeline[-1].objective_,
        cv=[(everything, everything)],
    ).fit(X)
    best = search.best_estimator_[-1]
    check_is_fitted(best)
    assert best.change_points_.tolist() == truth.tolist()
    assert repr(best) == f"{solver.__name__}(n_segments=3, min_size=2)"
    assert solver.__name__ in estimator_html_repr(search.best_estimator_)
    with pytest.raises(ValueError, match=r"'k'; valid ones: n_segments, sigma"):
        best.set_params(k=2)


@solvers
@pytest.mark.filterwarnings("error")
def test_one_wild_value_does_not_hide_the_changes(solver):
    X, truth = steps([200, 300, 250])
    X[600] = 1e300
    assert solver(3).fit(X).change_points_.tolist() == truth.tolist()


def test_works_where_no_cache_can_be_written(tmp_path):
    shutil.copytree(ROOT / "kcsr", tmp_path / "kcsr", ignore=shutil.ignore_patterns("__pycache__"))
    # Files in the place of the cache folders stop root too, which permissions do not.
    for package in (tmp_path / "kcsr").rglob("__init__.py"):
        (package.parent / "__pycache__").touch()
    (tmp_path / "home").touch()
    environment = {name: value for name, value in os.environ.items() if "CACHE" not in name}
    script = (
        "import kcsr; print(kcsr.__file__);"
        "print(kcsr.ExactSegmenter(2).fit([0] * 22 + [1] * 3000).change_points_)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env=environment | {"HOME": str(tmp_path / "home")},
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.splitlines() == [str(tmp_path / "kcsr" / "__init__.py"), "[22]"]
