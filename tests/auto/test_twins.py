"""Each fast path of AutoSegmenter against a slow, obvious twin."""

from itertools import combinations, pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kcsr._auto import buckets, buckets_compiled
from kcsr._auto.judge import FAINT, MOST_STANDING_OUT, Judge
from kcsr._auto.partitions import BestPartitions, corner_sums, kernel_scores, without_short
from kcsr._auto.trend import Lines, trend_cuts
from kcsr._auto.window import RIDGE, SMOOTHING, Window


def count_slowly(signal, start, end, rows, bounds, channels, offsets, weights, thresholds):
    counts = np.zeros((len(bounds) - 1, *weights.shape[:2], buckets.BUCKETS))
    for block, (first, last) in enumerate(pairwise(bounds)):
        for row in rows[first:last]:
            for group, table in np.ndindex(weights.shape[:2]):
                taps = signal[channels[group], np.clip(row + offsets[group], start, end - 1)]
                outputs = np.cumsum(weights[group, table] * taps, axis=1)[:, -1]
                bits = np.flatnonzero(outputs > thresholds[group, table])
                counts[block, group, table, (2**bits).sum()] += 1
    return counts.reshape(len(counts), -1).T


@pytest.mark.parametrize(("d", "decimals"), [(1, 0), (3, 6)])
def test_buckets_are_counted_alike_by_numpy_the_compiled_loop_and_by_hand(d, decimals):
    signal = np.random.default_rng(d).normal(size=(d, 900)).round(decimals).astype(np.float32)
    filters = buckets.draw_filters(signal[:, 50:850], np.ones(d, bool), 0)
    few = (signal, 50, 850, np.r_[50:60, 840:850], np.array([0, 7, 20]), *filters)
    np.testing.assert_array_equal(buckets.count_buckets(*few), count_slowly(*few))
    many = (signal, 50, 850, np.arange(50, 850), np.array([0, 1, 300, 800]), *filters)
    np.testing.assert_array_equal(
        buckets_compiled.count_buckets(*many), buckets.count_buckets(*many)
    )


def test_whitening_blocks_equals_whitening_features():
    signal = np.random.default_rng(0).normal(size=(1, 400)).astype(np.float32)
    window = Window(signal, 0, 400, 20, 0)
    values, vectors = np.linalg.eigh(window.gram)
    features = vectors * np.sqrt(values.clip(0))
    places = np.arange(20) / (SMOOTHING * 20)
    smoother = np.exp(-0.5 * np.subtract.outer(places, places) ** 2)
    quick = features - smoother @ features / smoother.sum(axis=1, keepdims=True)
    ridge = RIDGE * (quick**2).sum() / 20
    expected = features @ np.linalg.solve(np.eye(20) + quick.T @ quick / ridge, features.T)
    np.testing.assert_allclose(window.whitened, expected, atol=1e-5)


def every_partition(n, count, shortest):
    for cuts in combinations(range(1, n), count - 1):
        if np.diff([0, *cuts, n]).min() >= shortest:
            yield [0, *cuts, n]


@settings(max_examples=15)
@given(n=st.integers(3, 9), shortest=st.integers(1, 3), seed=st.integers(0, 99))
def test_partitions_have_the_least_scatter(n, shortest, seed):
    X = np.random.default_rng(seed).normal(size=(n, 2))

    def scatter(edges):
        return sum(((X[a:b] - X[a:b].mean(axis=0)) ** 2).sum() for a, b in pairwise(edges))

    scores = without_short(kernel_scores(corner_sums(X @ X.T)), np.arange(n + 1), shortest)
    counts = range(1, n // shortest + 1)
    expected = [min(every_partition(n, count, shortest), key=scatter) for count in counts]
    best = BestPartitions(scores, n + 1)
    assert list(map(best.edges, best.counts)) == expected
    explained = [(X**2).sum() - scatter(edges) for edges in expected]
    np.testing.assert_allclose(best.totals, explained, atol=1e-9)


def measures_slowly(plain, whitened, start, cut, end):
    """Subtle, clear and excess, from the blocks' features."""

    def step(X, a, c, b):
        return X[c:b].mean(axis=0) - X[a:c].mean(axis=0)

    def gain(X, a, c, b):
        return (c - a) * (b - c) / (b - a) * (step(X, a, c, b) ** 2).sum()

    def inside(X, a, b):
        return [gain(X, a, c, b) for c in range(a + 1, b)]

    sides, whole = [(start, cut), (cut, end)], step(plain, start, cut, end)
    usual = np.mean([g for side in sides for g in inside(whitened, *side)])
    standing_out = min(gain(whitened, start, cut, end) / usual, MOST_STANDING_OUT)
    uneven = max(np.mean(inside(plain, a, b) or 0) / (b - a) for a, b in sides)
    apart = whole @ whole / (uneven + FAINT)
    span = max(1, min(max(b - a for a, b in sides) // 3, cut - start, end - cut))
    places = [c for a, b in sides for c in range(a + span, b - span + 1)]
    contrasts = [gain(plain, c - span, c, c + span) for c in [cut, *places]]
    peak = contrasts[0] / np.mean(contrasts[1:])
    near = step(plain, cut - max(1, (cut - start) // 4), cut, cut + max(1, (end - cut) // 4))
    sudden = np.clip(near @ whole / (whole @ whole), 0, 1)
    rival = max(g for side in sides for g in inside(plain, *side))
    excess = gain(plain, start, cut, end) - rival
    return sudden * np.array(
        [(standing_out * peak * apart**0.25) ** 0.5, (apart * peak) ** 0.5, excess]
    )


def test_cuts_are_judged_alike_together_and_one_by_one():
    plain, whitened = np.random.default_rng(0).normal(size=(2, 12, 3))
    judge = Judge(SimpleNamespace(gram=plain @ plain.T, whitened=whitened @ whitened.T))
    cuts = np.array([cut for cut in combinations(range(13), 3) if cut[2] - cut[0] > 2])
    found = [measure(*cuts.T) for measure in (judge.subtle, judge.clear, judge.excess)]
    expected = [measures_slowly(plain, whitened, *cut) for cut in cuts]
    np.testing.assert_allclose(np.transpose(found), expected, atol=1e-9)


def off_lines(channels, edges):
    total = 0.0
    for channel in channels.astype(float):
        for start, end in pairwise(edges):
            times, values = np.arange(end - start), channel[start:end]
            line = np.polyval(np.polyfit(times, values, 1), times)
            total += ((values - line) ** 2).sum() / channel.var()
    return total


@settings(max_examples=10)
@given(n=st.integers(9, 14), seed=st.integers(0, 99))
def test_trend_is_the_best_fit_by_lines(n, seed):
    channels = np.random.default_rng(seed).normal(size=(2, n)).cumsum(axis=1).astype(np.float32)
    best = min(every_partition(n, 3, 3), key=lambda edges: off_lines(channels, edges))
    assert trend_cuts(channels, 3, 1) == best[1:-1]


def test_gain_of_a_cut_in_a_long_trend():
    channels = np.random.default_rng(0).normal(size=(1, 150_000)).cumsum(axis=1).astype(np.float32)
    expected = off_lines(channels, [9, 149_000]) - off_lines(channels, [9, 70_001, 149_000])
    assert Lines(channels).gains(9, np.array([70_001]), 149_000) == pytest.approx(expected, 1e-4)
