"""Each fast path of AutoSegmenter against a slow, obvious twin."""

import math
from inspect import unwrap
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from kcsr._auto import buckets, compiled, judge, neighbours, partitions
from kcsr._auto.judge import FAINT, MOST_STANDING_OUT
from kcsr._auto.partitions import BestPartitions, corner_sums, kernel_scores, without_short
from kcsr._auto.proposals import SURE, _rated
from kcsr._auto.trend import Lines, trend_cuts
from kcsr._auto.window import RIDGE, SMOOTHING, Window


def both_ways(hot, *arguments):
    """The result of a hot loop, which must be the same as written and compiled."""
    as_written = unwrap(hot)(*arguments)
    np.testing.assert_equal(getattr(compiled, hot.__name__)(*arguments), as_written)
    return as_written


def buckets_slowly(signal, start, end, rows, channels, offsets, weights, thresholds):
    for group, table in np.ndindex(weights.shape[:2]):
        for row in rows:
            taps = signal[channels[group], np.clip(row + offsets[group], start, end - 1)]
            outputs = np.cumsum(weights[group, table] * taps, axis=1)[:, -1]
            yield (2 ** np.flatnonzero(outputs > thresholds[group, table])).sum()


@pytest.mark.parametrize(("d", "decimals"), [(1, 0), (3, 6)])
def test_buckets(d, decimals):
    signal = np.random.default_rng(d).normal(size=(d, 900)).round(decimals).astype(np.float32)
    filters = buckets.draw_filters(signal[:, 50:850], np.ones(d, bool), 0)
    found = both_ways(buckets.find_buckets, signal, 50, 850, np.arange(50, 850), *filters)
    ends = np.r_[:10, 790:800]
    expected = buckets_slowly(signal, 50, 850, 50 + ends, *filters)
    assert found[:, ends].ravel().tolist() == list(expected)


def test_block_features_give_the_chi_square_kernel():
    found = np.random.default_rng(0).integers(0, 40, (3, 300), np.uint8)
    sizes = np.array([1, 120, 79, 100])
    block_of = np.arange(4, dtype=np.uint16).repeat(sizes)
    per_row = (1 / sizes).astype(np.float32)
    features, *_ = both_ways(buckets.block_features, found, block_of, per_row)
    expected = np.zeros((4, 4))
    for table, bucket in np.ndindex(3, buckets.BUCKETS):
        is_in = found[table] == bucket
        off = np.array([is_in[block_of == block].mean() - is_in.mean() for block in range(4)])
        expected += np.outer(off, off) / (is_in.mean() + 1 / buckets.BUCKETS)
    np.testing.assert_allclose(features.T @ features, expected, atol=1e-4)


def arcs_slowly(stretch, edges):
    n, blocks = stretch.shape[1], len(edges) - 1
    padded = np.pad(stretch, [(0, 0), (neighbours.TAPS // 2,) * 2], "edge")
    block_of = np.arange(blocks).repeat(np.diff(edges))

    def likeness(i, j):
        taps = neighbours.TAPS
        return sum(np.corrcoef(one[i : i + taps], one[j : j + taps])[0, 1] for one in padded)

    arcs = np.zeros((blocks, blocks))
    for query in neighbours.spread_rows(n, n // neighbours.SPACING):
        overlapped = set(block_of[abs(np.arange(n) - query) < neighbours.TAPS])
        ranked = sorted(range(n), key=lambda row: -likeness(query, row))
        others = [block for block in dict.fromkeys(block_of[ranked]) if block not in overlapped]
        arcs[block_of[query], others[: neighbours.NEAREST]] += 1
    return arcs


@pytest.mark.parametrize(("d", "n", "blocks"), [(1, 120, 17), (2, 80, 8), (1, 40, 4)])
def test_arcs_point_to_the_blocks_of_the_nearest_shapes(d, n, blocks):
    stretch = np.random.default_rng(n).normal(size=(d, n)).astype(np.float32)
    edges = np.arange(blocks + 1) * n // blocks
    np.testing.assert_array_equal(
        neighbours.count_arcs(stretch, edges), arcs_slowly(stretch, edges)
    )


@pytest.mark.parametrize("d", [1, 3])
def test_shapes(d):
    stretch = np.random.default_rng(d).normal(size=(d, 300)).round().astype(np.float32)
    stretch[0, 100:150] = 0.1
    both_ways(neighbours.shapes_at, stretch[:, 5:], neighbours.spread_rows(295, 200))


@given(blocks=st.integers(2, 9), seed=st.integers(0, 99))
def test_arcs_with_ties_and_too_few_blocks(blocks, seed):
    rng = np.random.default_rng(seed)
    first, own, last = np.sort(rng.integers(blocks, size=(3, 40)), axis=0)
    by_block = rng.integers(3, size=(blocks, 40)).astype(np.float32)
    arcs = both_ways(neighbours.arcs_to_best, by_block, first, own, last)
    assert arcs.sum() == np.minimum(neighbours.NEAREST, blocks - (last - first + 1)).sum()


@pytest.mark.parametrize(("n", "asking"), [(7, 1), (500, 130)])
def test_best_products(n, asking):
    shapes = np.random.default_rng(n).normal(size=(32, n)).astype(np.float32)
    arguments = shapes, shapes[:, :asking] - 1, np.array([0, 1, 5, n])
    expected = unwrap(neighbours.best_products)(*arguments)
    np.testing.assert_allclose(compiled.best_products(*arguments), expected, atol=1e-4)


def test_separation_is_a_correlation_of_sides():
    arcs = np.random.default_rng(0).integers(1, 4, (12, 12)) + 5 * np.kron(
        np.eye(3), np.ones((4, 4))
    )
    ends = np.argwhere(arcs).repeat(arcs.ravel().astype(int), axis=0)

    def loyalty(start, cut, end):
        inside = ends[((ends >= start) & (ends < end)).all(axis=1)]
        return np.corrcoef(cut <= inside.T)[0, 1] if start < cut else 0

    for start, cut, end in [(0, 4, 8), (0, 4, 12), (0, 9, 12), (3, 4, 7), (2, 6, 11)]:
        quarters = cut - max(1, (cut - start) // 4), cut, cut + max(1, (end - cut) // 4)
        halves = [loyalty(a, (a + b) // 2, b) for a, b in pairwise([start, cut, end])]
        inside = np.average(halves, weights=[cut - start, end - cut])
        expected = min(loyalty(start, cut, end), loyalty(*quarters)) - max(0, inside)
        found = both_ways(neighbours.separation, corner_sums(arcs), start, cut, end)
        assert found == pytest.approx(expected)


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
    np.testing.assert_allclose(window.whitened(), expected, atol=1e-5)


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

    sums = both_ways(corner_sums, X @ X.T)
    scores = both_ways(without_short, both_ways(kernel_scores, sums), np.arange(n + 1), shortest)
    totals = both_ways(partitions.best_totals, scores, n)
    both_ways(partitions.best_edges, scores, totals, n // shortest)
    counts = range(1, n // shortest + 1)
    expected = [min(every_partition(n, count, shortest), key=scatter) for count in counts]
    best = BestPartitions(scores, n + 1)
    assert list(map(best.edges, best.counts)) == expected
    explained = [(X**2).sum() - scatter(edges) for edges in expected]
    np.testing.assert_allclose(best.totals, explained, atol=1e-9)


@given(n=st.integers(4, 50), shortest=st.integers(1, 3), seed=st.integers(0, 99))
def test_partitions_with_ties_over_several_vectors(n, shortest, seed):
    scores = np.random.default_rng(seed).integers(4, size=(n, n)).astype(float)
    scores = without_short(scores, np.arange(n), shortest)
    totals = both_ways(partitions.best_totals, scores, n - 1)
    for count in range(1, (n - 1) // shortest + 1):
        edges = both_ways(partitions.best_edges, scores, totals, count)
        assert scores[edges[1:], edges[:-1]].sum() == totals[count - 1, -1]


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


def test_cuts_are_judged_alike_from_sums_and_from_features():
    features = np.random.default_rng(0).normal(size=(2, 12, 3))
    sums = [corner_sums(one @ one.T) for one in features]
    plain, whitened = map(kernel_scores, sums)
    for cut in (cut for cut in combinations(range(13), 3) if cut[2] - cut[0] > 2):
        found = [
            both_ways(judge.subtle, sums[0], plain, whitened, *cut),
            both_ways(judge.clear, sums[0], plain, *cut),
            judge.excess(sums[0], plain, *cut),
        ]
        np.testing.assert_allclose(found, measures_slowly(*features, *cut), atol=1e-9)


@given(ratings=st.lists(st.floats(0, 3), max_size=6), rival=st.floats(-3, 2))
def test_rating_gives_up_only_on_a_partition_that_loses(ratings, rival):
    worth = sum(math.log(min(max(rating, 1e-3), SURE)) for rating in ratings)
    found = _rated([*range(len(ratings) + 2)], lambda start, *_: ratings[start], 1.0, rival)
    assume(abs(worth - rival) > 1e-9)
    assert found.worth == pytest.approx(worth) if worth > rival else found is None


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
