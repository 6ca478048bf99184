"""ACA's compiled loops against their definitions."""

from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import baseline, steps

from kcsr.metrics import accuracy

aca = baseline("aca")
alignment, propagated_affinity, sweep = aca.alignment.alignment, aca.propagated_affinity, aca.sweep
seeds = st.integers(0, 10_000)


def symbols(a, b):
    return np.equal.outer(list(a), list(b)).astype(np.float32)


def random_kernel(rng, n):
    x = rng.normal(size=n)
    return np.exp(-(np.subtract.outer(x, x) ** 2)).astype(np.float32)


def plain_alignment(kernel):
    a, b = kernel.shape
    u = np.full((a + 1, b + 1), -np.inf)
    u[0, 0] = 0
    for i, j in product(range(a), range(b)):
        value = float(kernel[i, j])
        u[i + 1, j + 1] = max(u[i, j + 1] + value, u[i + 1, j] + value, u[i, j] + 2 * value)
    return u[a, b] / (a + b)


def plain_search(n, lengths, k, cost):
    best = [(0.0, [0], [])]
    for end in range(1, n + 1):
        options = [
            (total + cost(end - length, end, c), [*edges, end], [*labels, c])
            for length in lengths
            if length <= end
            for total, edges, labels in [best[end - length]]
            for c in range(k)
        ]
        best.append(min(options, key=lambda option: option[0], default=(np.inf, [], [])))
    return best[n]


@pytest.mark.parametrize(
    ("kernel", "expected"),
    [
        (symbols("123", "11233"), 1),
        (symbols("12", "21"), 0.25),
        (symbols("123", "13"), 0.8),
        (np.float32([[1, 0.5, 0.2], [0.3, 0.4, 0.9]]), 0.86),
    ],
)
def test_alignments_of_worked_examples(kernel, expected):
    assert alignment(kernel) == pytest.approx(expected)


def test_a_perfect_clustering_is_a_fixed_point():
    K = symbols("12345612234556", "12345612234556")
    edges, labels, cost = sweep(K, np.array([0, 3, 6, 10, 14]), np.array([0, 1, 0, 1]), 4)
    assert (edges.tolist(), labels.tolist(), cost) == ([0, 3, 6, 10, 14], [0, 1, 0, 1], 0)


@given(seeds, st.integers(15, 40), st.integers(1, 5), st.integers(1, 3))
def test_the_sweep_equals_the_plain_dynamic_program(seed, n, longest, k):
    rng = np.random.default_rng(seed)
    K = random_kernel(rng, n)
    edges = np.unique(np.minimum([0, *np.cumsum(rng.integers(1, longest + 1, n))], n))
    pieces = list(pairwise(edges))
    labels = rng.permutation(len(pieces)) % k

    @cache
    def tau(a, b):
        return plain_alignment(K[slice(*a), slice(*b)])

    def distance(start, end, c):
        members = [piece for piece, label in zip(pieces, labels, strict=True) if label == c]
        within = np.mean([tau(a, b) for a in members for b in members])
        return 1 - 2 * np.mean([tau((start, end), piece) for piece in members]) + within

    expected = plain_search(n, range(1, longest + 1), k, distance)
    with pytest.MonkeyPatch.context() as patch:  # several blocks of starts, and of pieces
        patch.setattr(aca.alignment, "STARTS", 17)
        patch.setattr(aca.alignment, "CELLS_PER_CALL", 200)
        edges, new_labels, cost = sweep(K, edges, labels, longest)
    assert cost == pytest.approx(expected[0], abs=1e-5)
    assert (edges.tolist(), new_labels.tolist()) == expected[1:]


@given(seeds, st.integers(1, 40), st.integers(1, 12))
def test_propagation_equals_the_plain_loops(seed, n, longest):
    K = random_kernel(np.random.default_rng(seed), n)
    raised = np.zeros((n, n))
    for i, j, w in product(range(n), range(n), range(1, longest + 1)):
        if i < j < n - w:
            for cell in product((i, i + w), (j, j + w)):
                raised[cell] = max(raised[cell], min(K[i, j], K[i + w, j + w]))
    upper = np.triu(raised, 1)
    np.testing.assert_array_equal(propagated_affinity(K, longest), upper + upper.T + np.eye(n))


@given(seeds, st.integers(8, 300), st.integers(2, 8))
def test_the_first_pieces_contradict_the_fewest_frames(seed, n, longest):
    frames = np.random.default_rng(seed).integers(3, size=n)
    lengths = range(longest // 2, longest + 1)
    expected = plain_search(n, lengths, 3, lambda start, end, c: (frames[start:end] != c).sum())
    edges, labels = aca.closest_pieces(frames, longest // 2, longest)
    assert (edges.tolist(), labels.tolist()) == expected[1:]


@pytest.mark.parametrize("start", ["propagated", "random"])
def test_a_cluster_may_return(start):
    X, _ = steps([60, 70, 70])
    X[130:] = steps([70], seed=0)[0]
    prepared = aca.prepare(X, 2, 1.5, max_length=0.05, start=start)
    labels = aca.segment(prepared, 2, seed=0, restarts=3)
    assert accuracy(np.repeat([0, 1, 0], [60, 70, 70]), labels) > 0.97


@pytest.mark.parametrize("start", ["propagated", "random"])
def test_the_shortest_first_piece_can_be_set(start):
    X, _ = steps([63, 70, 67])
    shortest = {}
    for min_length in ("auto", 0.01, 0.08):
        prepared = aca.prepare(X, 3, 1.5, 0.1, start, min_length)
        edges, _ = aca.initialise(prepared, 3, np.random.default_rng(0))
        assert prepared.shortest <= np.diff(edges).min() <= np.diff(edges).max() <= 20
        shortest[min_length] = prepared.shortest
    assert shortest == {"auto": 10, 0.01: 2, 0.08: 16}
    with pytest.raises(ValueError, match="pieces of 30 to 30 samples"):
        aca.segment(aca.prepare(X, 3, 1.5, 0.15, start, min_length=0.15), 3, seed=0)


@pytest.mark.parametrize("k", [19, 45])
def test_many_clusters_fit_the_default_but_not_the_longest_pieces(k):
    X, _ = steps([20] * k)
    assert len(set(aca.segment(aca.prepare(X, k, 3.0), k, seed=0))) == k
    with pytest.raises(ValueError, match="lower max_length"):
        aca.segment(aca.prepare(X, k, 3.0, max_length=0.1, start="random"), k, seed=0)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_losing_a_cluster_warns():
    with pytest.warns(UserWarning, match="lost a cluster"):
        labels = aca.segment(aca.prepare(np.ones((30, 1)), 3, 1.0), 3, seed=0)
    assert len(set(labels)) == 3
