"""AKS and GKS against ruptures and against their definitions."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from support import baseline, steps

from kcsr import ExactSegmenter, objective
from kcsr._core.kernels import fit_kernel
from kcsr._core.segments import change_points_from, labels_from

aks, gks = baseline("aks"), baseline("gks")
seeds = st.integers(0, 10_000)


def rbf(A, B, sigma):
    return np.exp(-cdist(A, B, "sqeuclidean") / (2 * sigma**2))


def test_equal_split_ignores_the_data():
    labels = baseline("equal").segment(steps([2, 8])[0], 3)
    assert change_points_from(labels).tolist() == [3, 6]


def test_features_are_exact_when_every_sample_is_a_landmark():
    X, _ = steps([15, 25])
    cost = aks.NystromCost(fit_kernel([X], sigma=1.5), np.vstack([X, X[:5]]))
    Y = cost.features(X)
    np.testing.assert_allclose(Y @ Y.T, rbf(X, X, 1.5), atol=1e-8)


@pytest.mark.parametrize(("n", "k", "seed"), [(40, 3, 0), (90, 6, 1), (150, 9, 2), (1100, 4, 3)])
def test_aks_equals_plain_binseg_on_the_same_features(n, k, seed):
    ruptures = pytest.importorskip("ruptures")
    X, _ = steps([n // 5, n // 2, n - n // 5 - n // 2], noise=2, seed=seed)
    landmarks = X[np.random.default_rng(seed).choice(n, 12, replace=False)]
    values, vectors = np.linalg.eigh(rbf(landmarks, landmarks, 2))
    Y = rbf(X, landmarks, 2) @ vectors / np.sqrt(values)
    expected = ruptures.Binseg("l2", jump=1, min_size=1).fit_predict(Y, k - 1)
    labels = aks.segment(X, k, 2, seed, n_landmarks=12, cuts_per_segment=0)
    assert [*change_points_from(labels), n] == expected


@given(
    seeds, st.integers(20, 200), st.sampled_from([0.05, 0.5, 2, 30]), st.sampled_from([1, 4, 10])
)
@settings(max_examples=150)
def test_ruling_out_blocks_never_loses_the_best_cut(seed, n, sigma, block_rows):
    rng = np.random.default_rng(seed)
    X, _ = steps([n // 3, 3, n - n // 3 - 3], noise=rng.choice([0.1, 3]), seed=seed)
    start, end = rng.integers(n // 2), rng.integers(n // 2 + 1, n + 1)
    cost = aks.NystromCost(fit_kernel([X], sigma=sigma), X[::7])
    Y, t = cost.features(X[start:end]), np.arange(1, end - start)
    weights = len(Y) / (t * (len(Y) - t))
    gains = ((Y - Y.mean(axis=0)).cumsum(axis=0)[:-1] ** 2).sum(axis=1) * weights
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(aks.nystrom, "BLOCK_ROWS", block_rows)
        gain, cut = cost.fit(X).best_cut(start, end, weights)
    assert gain == pytest.approx(gains.max())
    assert gains[cut - start - 1] == pytest.approx(gains.max())


def test_most_blocks_of_a_long_signal_are_ruled_out():
    X, change_points = steps([9000, 14000, 7000])
    cost = aks.NystromCost(fit_kernel([X]), X[::1000])
    assert sorted(aks.binary_cuts(cost.fit(X), len(X), 2)) == change_points.tolist()
    assert len(cost.inner_sums) < len(cost.edges) * 0.6


@given(seeds, st.integers(2, 9), st.integers(1, 5))
def test_the_best_subset_of_cuts_equals_trying_all(seed, n_cuts, k):
    rng = np.random.default_rng(seed)
    Y, k = rng.normal(size=(20, 2)), min(k, n_cuts + 1)
    cuts = sorted(rng.choice(np.arange(1, 20), n_cuts, replace=False).tolist())
    best = min(combinations(cuts, k - 1), key=lambda some: objective(Y, some, kernel="linear"))
    edges, sums = np.array([0, *cuts, 20]), np.vstack([[0, 0], Y.cumsum(axis=0)])
    assert aks.best_subset(edges, sums[edges], k) == list(best)


def test_aks_with_every_cut_and_landmark_finds_the_optimum():
    X, _ = steps([9, 14, 7], noise=3)
    labels = aks.segment(X, 6, 2, 0, cuts_per_segment=30)
    np.testing.assert_array_equal(labels, ExactSegmenter(6, sigma=2).fit_predict(X))


def test_even_landmarks_need_no_seed():
    X = np.random.default_rng(0).normal(size=(80, 3))
    first, second = (aks.segment(X, 6, 0.3, seed, 4, "even") for seed in (0, 1))
    np.testing.assert_array_equal(first, second)


@given(seeds, st.integers(8, 140), st.integers(1, 6))
def test_gks_equals_the_pursuit_on_the_explicit_residual(seed, n, k):
    X = np.random.default_rng(seed).normal(size=(n, 2))
    K, t, cuts = rbf(X, X, 1), np.arange(1, n), []
    for _ in range(k - 1):
        labels = labels_from(sorted(cuts), n)
        same = labels[:, None] == labels
        centring = np.eye(n) - same / same.sum(axis=1)
        norms = (centring @ K @ centring).cumsum(axis=0).cumsum(axis=1).diagonal()[:-1]
        cuts.append(t[np.argmax(norms / (t * (n - t)))])
    assert change_points_from(gks.segment(X, k, 1)).tolist() == sorted(cuts)


@given(seeds)
def test_the_first_cut_of_gks_is_that_of_binary_segmentation(seed):
    X = np.random.default_rng(seed).normal(size=(30, 3))
    np.testing.assert_array_equal(gks.segment(X, 2, 1), aks.segment(X, 2, 1, seed))


def test_the_three_searches_differ_on_a_worked_example():
    x = np.array([3.0, 3, 2, 0, 5, 1, 4, 5])[:, None]
    kernel = fit_kernel([x], "linear")
    sums, cost = gks.gram_sums(kernel, x), aks.NystromCost(kernel, x).fit(x)
    searches = [
        (gks.pursue(sums, 2), [2, 6], 14.5),
        (sorted(aks.binary_cuts(cost, 8, 2)), [5, 6], 13.7),
        (ExactSegmenter(3, kernel="linear").fit(x).change_points_.tolist(), [3, 4], 137 / 12),
    ]
    for found, cuts, total in searches:
        assert found == cuts
        assert objective(x, cuts, kernel="linear") == pytest.approx(total)
    assert gks.pursue(sums, 1) == list(aks.binary_cuts(cost, 8, 1)) == [6]


def test_both_methods_rate_a_cut_by_the_fall_in_the_objective():
    X, _ = steps([9, 14, 7], noise=2)
    kernel, t = fit_kernel([X], sigma=2), np.arange(1, 30)
    falls = [objective(X, [], sigma=2) - objective(X, [cut], sigma=2) for cut in t]
    residuals = gks.residuals(gks.gram_sums(kernel, X), 0, 30)
    np.testing.assert_allclose(residuals * 30 / (t * (30 - t)), falls)
    gains = aks.binary_cuts(aks.NystromCost(kernel, X).fit(X), 30, 1)
    assert gains == pytest.approx({t[np.argmax(falls)]: max(falls)})


def test_ties_go_to_the_earliest_cut():
    assert gks.segment(np.zeros((6, 1)), 3, 1).tolist() == [0, 1, 2, 2, 2, 2]
