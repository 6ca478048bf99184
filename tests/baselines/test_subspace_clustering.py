"""SSC and TSC against dense formulas."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag, solve_sylvester
from support import baseline

from kcsr.harness import unit_rows
from kcsr.metrics import accuracy

ssc, tsc = baseline("ssc"), baseline("tsc")
misfit_coefficients, self_expression = ssc.admm.misfit_coefficients, ssc.self_expression
seeds = st.integers(0, 10_000)

TRUTH = np.repeat([0, 1, 2], [40, 50, 30])
_rng = np.random.default_rng(0)
BLOCKS = block_diag(*(_rng.uniform(0.5, 1.5, (length, 4)) for length in (40, 50, 30)))
BLOCKS += _rng.uniform(0, 0.05, BLOCKS.shape)


def soft(values, threshold):
    return np.sign(values) * np.maximum(np.abs(values) - threshold, 0)


def dense_self_expression(points, sparsity, weights, grouped, zero_diagonal):
    n = len(points)
    gram, R = points @ points.T, np.diff(np.eye(n))
    S, G, U, F = np.zeros((n, n)), np.zeros((n, n)), np.zeros((n, n - 1)), np.zeros((n, n - 1))
    mu, mask = 1.0, 1 - zero_diagonal * np.eye(n)
    for _ in range(200):
        Z, previous = mask * soft(S - G / mu, sparsity / mu), S
        B = gram + mu * Z + G + (mu * U + F) @ R.T
        S = solve_sylvester(gram + mu * np.eye(n), mu * R @ R.T, B)
        v, t = S @ R - F / mu, weights / mu
        U = np.maximum(1 - t / np.linalg.norm(v, axis=0), 0) * v if grouped else soft(v, t)
        G, F, mu = G + mu * (Z - S), F + mu * (U - S @ R), min(1.1 * mu, 1e6)
        if max(np.abs(gap).max() for gap in (Z - S, U - S @ R, S - previous)) < 1e-5:
            break
    return mask * soft(S - G / mu, sparsity / mu)


def laplacian(n, reach):
    links = np.abs(np.subtract.outer(np.arange(n), np.arange(n))) <= reach
    return np.diag(links.sum(axis=1)) - links


@pytest.mark.parametrize(("n", "d"), [(70, 5), (9, 20)])
@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize("zero_diagonal", [False, True])
def test_ssc_equals_the_dense_admm(n, d, grouped, zero_diagonal, monkeypatch):
    monkeypatch.setattr(ssc.admm, "STRIP", 32)  # several strips, the last one padded
    points = unit_rows(np.random.default_rng(0).normal(size=(n, d)))
    weights = 0.2 * ssc.neighbour_weights(points)
    options = {"grouped": grouped, "zero_diagonal": zero_diagonal}
    expected = dense_self_expression(points, 0.1, weights, **options)
    assert np.abs(expected).max() > 0.01
    for dtype, tolerance in [(np.float64, 1e-10), (np.float32, 2e-5)]:
        Z = self_expression(points, 0.1, weights, dtype=dtype, **options)
        np.testing.assert_allclose(Z, expected, rtol=0, atol=tolerance)


@given(seeds, st.integers(2, 30), st.integers(1, 40), st.floats(1, 1e6))
def test_the_solve_of_ssc_equals_a_sylvester_solver(seed, n, d, mu):
    rng = np.random.default_rng(seed)
    points, b = unit_rows(rng.normal(size=(n, d))), rng.normal(size=(n, n))
    gram, T = points @ points.T, np.eye(n) + laplacian(n, 1)
    V, s, _ = np.linalg.svd(points, full_matrices=False)
    misfit = V @ misfit_coefficients(V, s**2 / mu, b.T @ V).T
    S = solve_sylvester(gram, mu * T, gram + mu * b)
    np.testing.assert_allclose(S @ T, b + misfit, rtol=0, atol=1e-10)


def test_a_sparsity_above_one_leaves_no_code():
    assert not self_expression(unit_rows(BLOCKS), 1.1, np.ones(119)).any()


@pytest.mark.parametrize("variant", ["ssc", "osc"])
@pytest.mark.parametrize("weight", [1, 25])
def test_ssc_separates_blocks(weight, variant):
    assert accuracy(TRUTH, ssc.segment(ssc.prepare(BLOCKS, 3, weight, variant=variant), 0)) == 1


@given(seeds, st.integers(1, 30), st.integers(1, 5))
def test_the_solve_of_tsc_equals_a_sylvester_solver(seed, n, reach):
    rng = np.random.default_rng(seed)
    U, B, L = rng.normal(size=(3, 6)), rng.normal(size=(6, n)), laplacian(n, reach)
    M, bands = U.T @ U + 0.11 * np.eye(6), 15 * tsc.laplacian_bands(n, reach)
    assert not L.sum(axis=1).any()
    expected = solve_sylvester(M, 15.0 * L, B)
    np.testing.assert_allclose(tsc.admm.solve_sylvester(M, bands, B), expected, rtol=0, atol=1e-10)


@given(seeds, st.integers(1, 30), st.integers(1, 8))
def test_the_shrinkage_of_tsc_equals_that_by_an_svd(seed, n, rank):
    rng = np.random.default_rng(seed)
    matrix, amounts = (
        rng.normal(size=(6, rank)) @ rng.normal(size=(rank, n)),
        rng.uniform(0.1, 3, 6),
    )
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    values = np.maximum(values - amounts[: len(values)], 0)
    shrunk, spectrum = tsc.admm.shrink_spectrum(matrix, amounts)
    np.testing.assert_allclose(shrunk, (left * values) @ right, rtol=0, atol=1e-10)
    np.testing.assert_allclose(spectrum, np.pad(values, (0, 6 - len(values))), rtol=0, atol=1e-10)


@pytest.mark.parametrize("weight", [1, 15])
@pytest.mark.parametrize("rank_weight", [0, 0.01, 0.1])
def test_tsc_separates_blocks(weight, rank_weight):
    assert accuracy(TRUTH, tsc.segment(BLOCKS, 3, 0, weight, rank_weight)) == 1


def test_tsc_stays_non_negative_and_loses_rank_with_its_weight():
    ranks, X, bands = [], unit_rows(BLOCKS).T, 15 * tsc.laplacian_bands(120, 3)
    for rank_weight in (0.01, 0.1):
        D, Z, J = tsc.learn_codes(X, bands, rank_weight, 80, np.random.default_rng(0))
        assert min(D.min(), Z.min()) >= 0
        ranks.append(np.linalg.matrix_rank(J))
    assert 3 <= ranks[1] < ranks[0] < 12


def test_the_shift_lets_tsc_fit_negative_features():
    assert accuracy(TRUTH, tsc.segment(BLOCKS - 2, 3, 0)) == 1
    assert accuracy(TRUTH, tsc.segment(BLOCKS - 2, 3, 0, shift=False)) < 1
