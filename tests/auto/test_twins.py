"""The measures against slow and obvious ways of computing them."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from kcsr._auto.arrays import median, pooled, usual
from kcsr._auto.finding import contrasts, kernels, search, windows
from kcsr._auto.finding.measures import measure
from kcsr._auto.finding.network import Hints
from kcsr._auto.finding.seasons import find_periods, season_of
from kcsr._auto.states.signal import Signal

SEEDS = pytest.mark.parametrize("seed", range(3))


def scatter(points):
    return ((points - points.mean(axis=0)) ** 2).sum() if len(points) else 0.0


def step_gain(points, cut, width):
    start, end = max(0, cut - width), cut + width
    return scatter(points[start:end]) - scatter(points[start:cut]) - scatter(points[cut:end])


def best_with_a_cut(cost, blocks, count, cut):
    """The least cost of `count` segments, of which one starts at `cut` unless that is None."""
    return min(
        sum(cost(*span) for span in pairwise([0, *cuts, blocks]))
        for cuts in combinations(range(1, blocks), count - 1)
        if cut is None or cut in cuts
    )


@SEEDS
def test_means_and_taps(seed):
    signal = Signal(np.random.default_rng(seed).normal(size=(90, 2)), seed)
    values, edges = signal.means(np.arange(91)), np.array([3, 10, 11, 50])
    expected = [values[:, a:b].mean(axis=1) for a, b in pairwise(edges)]
    assert signal.means(edges) == pytest.approx(np.transpose(expected))
    taps = signal.taps(np.array([0, 40, 89]), 4, 3)
    for index, first in enumerate([0, 36, 78]):
        expected = values[:, first : first + 12].reshape(2, 4, 3).mean(axis=2)
        assert taps[..., index] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("size", [1, 2, 64, 512])
def test_rows_stay_in_their_blocks_and_miss_none_that_fit(size):
    rows = kernels.rows_of_blocks(size, 100, 64).reshape(-1, 100)
    assert (rows // size == np.arange(100)).all()
    assert len(np.unique(rows)) == 100 * min(size, 64)


def test_pooling():
    values = np.random.default_rng(0).normal(size=(2, 24))
    assert pooled(values, 8) == pytest.approx(values.reshape(2, 3, 8).sum(axis=2))
    assert (pooled(values, 4, np.maximum) == values.reshape(2, 6, 4).max(axis=2)).all()


@SEEDS
def test_step_gains(seed):
    values = np.random.default_rng(seed).normal(size=20)
    expected = [[step_gain(values, cut, width) for cut in range(21)] for width in contrasts.WIDTHS]
    assert contrasts.step_gains(np.diff(values)) == pytest.approx(np.array(expected), abs=1e-4)


@pytest.mark.parametrize("n", [1, 4, 9])
def test_median(n):
    values = np.random.default_rng(n).normal(size=(3, n))
    assert median(values) == pytest.approx(np.median(values, axis=1, keepdims=True))


@SEEDS
def test_kernel_contrasts(seed):
    points = np.random.default_rng(seed).normal(size=(10, 3))
    points[6:] += 2
    (found,) = contrasts.kernel_contrasts((points @ points.T)[None])
    gains = np.array([[step_gain(points, cut, w) for cut in range(11)] for w in contrasts.WIDTHS])
    noise = usual(gains[0, 1:-1])[0] + contrasts.LEAST_NOISE * scatter(points) / 10
    assert np.exp(found[7:13]) - 0.2 == pytest.approx(gains / noise, abs=1e-5)

    def cost(start, end):
        return scatter(points[start:end]) / noise

    for row, count in zip(found[:3], contrasts.COUNTS, strict=False):
        fewer = best_with_a_cut(cost, 10, count - 1, None)
        gains = [fewer - best_with_a_cut(cost, 10, count, cut) for cut in range(1, 10)]
        assert np.sinh(row[1:-1]) == pytest.approx(gains, abs=1e-3)


@SEEDS
def test_trend_contrasts(seed):
    values = np.abs(np.arange(14) - 5.0) + np.random.default_rng(seed).normal(0, 0.3, 14)

    def cost(start, end):
        times = np.arange(start, end)
        line = np.polyval(np.polyfit(times, values[start:end], 1), times)
        return ((values[start:end] - line) ** 2).sum()

    shares = [1 - (cost(0, cut) + cost(cut, 14)) / cost(0, 14) for cut in range(2, 13)]
    found = contrasts.trend_contrasts(values[None])[len(contrasts.COUNTS)]
    assert np.sinh(found[2:13]) / 20 == pytest.approx(shares, abs=1e-4)


def test_line_filters_are_blind_to_a_line_and_see_a_bend():
    times = np.arange(128.0)
    line, bend = (
        np.abs(np.diff(x) @ contrasts._filters(128)[1]) for x in (times, abs(times - 49.5))
    )
    assert line.max() < 0.05
    assert bend.reshape(-1, 129)[5:].argmax(axis=1).tolist() == [50] * 5


@SEEDS
def test_buckets(seed):
    taps = np.random.default_rng(seed).normal(size=(1, 8, 60)).astype(np.float32)
    filters, quantiles = kernels._filters(1, 8, kernels.TABLES, seed)
    outputs = filters[0] @ taps[0]
    lows = [np.quantile(o[:10], q, method="lower") for o, q in zip(outputs, quantiles, strict=True)]
    highs = [o[:10][o[:10] > low].min() for o, low in zip(outputs, lows, strict=True)]
    bits = outputs > np.mean([lows, highs], axis=0)[:, None]
    expected = np.zeros((5, 5))
    for table in bits.reshape(kernels.TABLES, kernels.BITS, 60):
        for pattern in np.unique(table.T, axis=0):
            inside = (pattern == table.T).all(axis=1)
            shares = np.array([inside[block::5].mean() for block in range(5)]) - inside.mean()
            expected += np.outer(shares, shares) / (inside.mean() + 1 / 64) / kernels.TABLES
    assert kernels.buckets(taps, 5, seed) == pytest.approx(expected, abs=0.02)


@SEEDS
def test_arcs(seed):
    shapes = np.random.default_rng(seed).normal(size=(1, 6, 4 * 12)).astype(np.float32)
    links = np.zeros((12, 12))
    for row, query in enumerate(shapes[0].T):
        nearest = np.linalg.norm(shapes[0].T - query, axis=1).reshape(4, 12).min(axis=0)
        others = [block for block in nearest.argsort() if abs(block - row % 12) > 1]
        links[row % 12, others[: kernels.NEAREST]] += 1
    links += links.T
    degrees = links.sum(axis=0) + 1
    expected = np.eye(12) + links / np.sqrt(np.outer(degrees, degrees))
    assert kernels.arcs(shapes, 12, 1, seed) == pytest.approx(expected)


@SEEDS
def test_whitening(seed):
    features = np.random.default_rng(seed).normal(size=(20, 30))
    gram, quick = features @ features.T, kernels._quick_part(20)
    ridge = kernels.RIDGE * np.trace(gram @ quick) / 20
    expected = np.linalg.inv(np.linalg.inv(gram) + quick / ridge)
    assert kernels.whitened(gram) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("period", [7, 12, 30.5])
def test_a_step_is_left_when_the_season_is_taken_out(period):
    step = 2.0 * (np.arange(300) >= 170)
    series = (step + np.sin(2 * np.pi * np.arange(300) / period))[None]
    (lag,), (correlation,) = find_periods(series, 8)
    assert lag / period == pytest.approx(round(lag / period), abs=0.02)
    assert correlation > 0.7
    assert np.quantile(np.abs((series - season_of(series, np.array([lag])))[0] - step), 0.9) < 0.15


@pytest.mark.parametrize(("n", "d"), [(2, 1), (5, 3), (129, 1), (700, 20)])
def test_the_measures_are_as_many_for_any_input_and_have_no_unit(n, d):
    X = np.random.default_rng(0).normal(size=(n, d)).cumsum(axis=0)
    edges = windows.edges_of(np.zeros(1, int), n, windows.top_size(n))
    plain, scaled = (
        np.dstack(measure(windows.cut_out(one, None, edges), True, 0))
        for one in (X, X * 2.0 ** np.arange(-30, d - 30))
    )
    assert plain.shape == (*edges.shape, 375)
    assert scaled == pytest.approx(plain)


@pytest.mark.parametrize("n", [300, 5000, 70_000])
def test_the_search_counts_every_stretch_once(monkeypatch, n):
    def a_cut_every_25_samples(self, edges, inherited=None):
        return search.Level(edges, np.full((*edges.shape, 1), -np.log(24)))

    monkeypatch.setattr(search.Search, "score", a_cut_every_25_samples)
    monkeypatch.setattr(search, "kinds_of_change", lambda _, states: np.zeros(len(states), int))
    places, counts = search.Search(np.zeros((n, 1)), None, {}, Hints(), 0).expected()
    assert len(places) > 1.5 * 128
    assert counts.cumsum() == pytest.approx(places / 25, abs=0.5)


def test_more_data_moves_no_window_but_the_last():
    for size in (1, 16, 512):
        before, after = (windows.edges_of(np.arange(5), n * size, size) for n in (500, 505))
        assert (before == after).all()
