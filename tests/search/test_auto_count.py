"""n_segments="auto"."""

import numpy as np
import pytest
from scipy.signal import lfilter
from support import ROOT, steps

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


def alternating(count, length, seed=0):
    noise = np.random.default_rng(seed).normal(0, 0.3, count * length)
    return np.repeat(np.arange(count) % 2 * 3, length) + noise


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("solver", [ExactSegmenter, FastSegmenter])
@pytest.mark.parametrize(
    ("name", "truth"), [("40-levels", list(range(12, 480, 12))), ("whole-degrees", [200, 300])]
)
def test_many_levels_and_rounded_readings(solver, name, truth):
    x = np.loadtxt(ROOT / f"tests/reference/auto-{name}.csv")
    assert solver().fit(x).change_points_.tolist() == truth


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("solver", [ExactSegmenter, FastSegmenter])
@pytest.mark.parametrize(("count", "length"), [(20, 5), (30, 20), (31, 20), (300, 8), (50, 100)])
def test_finds_many_clear_segments(solver, count, length):
    found = solver().fit(alternating(count, length)).change_points_
    assert found.tolist() == list(range(length, count * length, length))


def test_many_segments_beside_a_few_far_larger_changes_and_under_min_size():
    x = alternating(80, 15) + np.repeat([0, 12, -12, 0], 300)
    assert ExactSegmenter(kernel="linear", min_size=5).fit(x).n_segments_ == 80


def test_many_segments_of_several_sequences():
    model = FastSegmenter().fit([alternating(45, 10), alternating(45, 14, seed=1)])
    assert model.n_segments_ == 45


@pytest.mark.parametrize("limit", [1, 10, 30, 50])
def test_max_segments_binds_and_warns_however_many_there_are(limit):
    with pytest.warns(UserWarning, match=f"max_segments={limit}:"):
        assert ExactSegmenter(max_segments=limit).fit(alternating(150, 10)).n_segments_ == limit


def test_the_limit_without_max_segments_warns_too(monkeypatch):
    monkeypatch.setattr("kcsr._search.count.HIGHEST_LIMIT", 60)
    with pytest.warns(UserWarning, match="max_segments=60"):
        assert ExactSegmenter().fit(alternating(200, 10)).n_segments_ == 60


def test_oscillation_and_mild_autocorrelation_are_not_many_segments():
    noise = np.random.default_rng(0).normal(size=1500)
    for x in (np.sin(np.arange(1500) / 5) + 0.2 * noise, lfilter([1], [1, -0.4], noise)):
        assert ExactSegmenter().fit(x).n_segments_ == 1


UNEVEN_NOISES = [
    lambda rng, n: np.round(20 + rng.normal(0, 0.2, n)),
    lambda rng, n: np.round(rng.normal(0, 0.025, (n, 2)), 1),
    lambda rng, n: rng.random(n) < 0.02,
    lambda rng, n: rng.random((n, 5)) < 0.002,
    lambda rng, n: rng.poisson(0.1, n),
    lambda rng, n: rng.exponential(1, n) * (rng.random(n) < 0.01),
]


@pytest.mark.parametrize(("solver", "n"), SOLVERS)
def test_rounded_and_sparse_noise_is_rarely_cut(solver, n):
    signals = [UNEVEN_NOISES[seed % 6](np.random.default_rng(seed), n) for seed in range(40)]
    assert sum(solver().fit(X).n_segments_ > 1 for X in signals) <= 2


@pytest.mark.parametrize(("solver", "n"), [(ExactSegmenter, 900), (FastSegmenter, 6000)])
def test_changes_in_rounded_and_sparse_signals_are_kept(solver, n):
    rng, middle = np.random.default_rng(0), np.repeat([0, 1, 0], n // 3)
    for x in (
        np.round(middle + rng.normal(0, 0.2, n)),
        rng.random(n) < 0.02 + 0.25 * middle,
        rng.poisson(0.05 + middle),
    ):
        assert solver().fit(x).change_points_ == pytest.approx([n / 3, 2 * n / 3], abs=30)
