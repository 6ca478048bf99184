"""n_segments="auto"."""

import numpy as np
import pytest
from support import steps

from kcsr import ExactSegmenter, FastSegmenter

SOLVERS = [(ExactSegmenter, 300), (FastSegmenter, 5000)]  # Fast approximates on long signals only


@pytest.mark.parametrize(("solver", "n"), SOLVERS)
def test_counts_clear_changes(solver, n):
    hits = 0
    for seed in range(10):
        lengths = np.random.default_rng(seed).integers(n // 6, n // 2, size=3 + seed % 5)
        X, _ = steps(lengths, n_features=1 + seed % 4, noise=0.7, seed=seed)
        hits += solver().fit(X).n_segments_ == len(lengths)
    assert hits >= 9


@pytest.mark.parametrize(("solver", "n"), SOLVERS)
def test_finds_nothing_in_noise(solver, n):
    noises = [np.random.default_rng(seed).normal(size=(n, 1 + seed % 4)) for seed in range(10)]
    assert sum(solver().fit(X).n_segments_ == 1 for X in noises) >= 9


@pytest.mark.parametrize("solver", [ExactSegmenter, FastSegmenter])
@pytest.mark.parametrize("lengths", [[1], [3, 3], [22, 13], [3001, 2000, 37]])
def test_signals_without_noise(solver, lengths):
    x = np.repeat(np.arange(len(lengths)), lengths)
    assert solver().fit_predict(x).tolist() == x.tolist()


def test_segments_as_short_as_min_size_are_counted():
    X, truth = steps([50, 50, 50, 50])
    assert ExactSegmenter(min_size=50).fit(X).change_points_.tolist() == truth.tolist()


def test_objectives_are_those_of_each_count():
    X, _ = steps([40, 60, 50])
    model = ExactSegmenter(max_segments=6, balance=1e-4).fit(X)
    each = [ExactSegmenter(k, balance=1e-4).fit(X).objective_ for k in range(1, 7)]
    assert model.objectives_ == pytest.approx(each)


def test_warns_at_max_segments():
    with pytest.warns(UserWarning, match="max_segments=3"):
        assert ExactSegmenter(max_segments=3).fit(steps([40] * 6)[0]).n_segments_ == 3
