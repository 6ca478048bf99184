"""AKS and GKS against ruptures and against their definitions."""

import numpy as np
import pytest
import ruptures
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from support import baseline, steps

from kcsr import objective
from kcsr._core.kernels import fit_kernel
from kcsr._core.segments import change_points_from, labels_from
from kcsr._pursuit import GramCost, MatchingPursuit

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
    X, _ = steps([n // 5, n // 2, n - n // 5 - n // 2], noise=2, seed=seed)
    landmarks = X[np.random.default_rng(seed).choice(n, 12, replace=False)]
    values, vectors = np.linalg.eigh(rbf(landmarks, landmarks, 2))
    Y = rbf(X, landmarks, 2) @ vectors / np.sqrt(values)
    expected = ruptures.Binseg("l2", jump=1, min_size=1).fit_predict(Y, k - 1)
    assert [*change_points_from(aks.segment(X, k, 2, seed, n_landmarks=12)), n] == expected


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
        patch.setattr(aks, "BLOCK_ROWS", block_rows)
        gain, cut = cost.fit(X).best_cut(start, end, weights)
    assert gain == pytest.approx(gains.max())
    assert gains[cut - start - 1] == pytest.approx(gains.max())


def test_most_blocks_of_a_long_signal_are_ruled_out():
    X, change_points = steps([9000, 14000, 7000])
    cost = aks.NystromCost(fit_kernel([X]), X[::1000])
    assert aks.BinarySegmentation(cost).fit_predict(X, 2)[:-1] == change_points.tolist()
    assert len(cost.inner_sums) < len(cost.edges) * 0.6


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
    cost = GramCost(fit_kernel([x], "linear"), gks.BLOCK_ROWS)
    searches = [
        (MatchingPursuit(cost), [2, 6, 8], 14.5),
        (aks.BinarySegmentation(cost), [5, 6, 8], 13.7),
        (ruptures.Dynp(custom_cost=cost, jump=1, min_size=1), [3, 4, 8], 137 / 12),
    ]
    for search, ends, total in searches:
        assert search.fit_predict(x, 2) == ends
        assert cost.sum_of_costs(ends) == pytest.approx(total)
    assert [search.predict(1) for search, *_ in searches[:2]] == [[6, 8], [6, 8]]


def test_both_costs_give_the_objective_and_the_optimum():
    X, _ = steps([9, 14, 7], noise=2)
    kernel = fit_kernel([X], sigma=2)
    nystrom = aks.NystromCost(kernel, X)
    Y = nystrom.features(X)
    optimum = ruptures.KernelCPD("linear", min_size=1).fit_predict(Y, 3)
    for cost in (nystrom, GramCost(kernel, gks.BLOCK_ROWS)):
        assert ruptures.Dynp(custom_cost=cost, jump=1, min_size=1).fit_predict(X, 3) == optimum
        assert cost.sum_of_costs(optimum) == pytest.approx(objective(X, optimum[:-1], sigma=2))


def test_ties_go_to_the_earliest_cut():
    assert gks.segment(np.zeros((6, 1)), 3, 1).tolist() == [0, 1, 2, 2, 2, 2]
