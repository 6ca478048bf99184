"""Skipping minibatches changes neither their distribution nor the steps."""

import dense_oracle
import numpy as np
import pytest
from support import steps

from kcsr._core.kernels import fit_kernel
from kcsr._sigmoid.batch import BatchKernel
from kcsr._sigmoid.estimate import N_LANDMARKS, _running_features
from kcsr._sigmoid.minibatches import Minibatches
from kcsr._sigmoid.problem import Problem
from kcsr._sigmoid.step_rules import Momentum


def test_draws_are_those_of_plain_sampling_that_hold_a_near_sample():
    n, size, n_draws = 30, 4, 20_000
    near = [0, 1, 13, 14, 15, 16, 28, 29]
    rng = np.random.default_rng(0)
    minibatches = Minibatches(n, size, rng)
    minibatches.watch(np.array([[1.2, 15.1, 15.9, 30.0]]), radius=1.6)
    drawn = np.array([row for _ in range(n_draws) if (row := minibatches.draw()) is not None])
    assert (np.diff(drawn) > 0).all()
    assert np.isin(drawn, near).any(axis=1).all()

    plain = rng.random((n_draws, n)).argsort(axis=1)[:, :size]
    plain = plain[np.isin(plain, near).any(axis=1)]
    assert len(drawn) == pytest.approx(len(plain), rel=0.02)
    assert np.bincount(drawn.ravel()) == pytest.approx(np.bincount(plain.ravel()), rel=0.12)


def test_momentum_follows_algorithm_2():
    X, _ = steps([20, 45, 35])
    problem = Problem([X], fit_kernel([X], "rbf", 2.0), 3, 0.0)
    K = dense_oracle.kernel_matrix(X, 2.0)
    rng = np.random.default_rng(0)
    rule, batch = Momentum(problem.relaxation, 1e-4, n_steps=20), BatchKernel(problem, 30)
    gamma = expected = start = problem.random_start(rng)
    velocity, n_skipped = 0.0, 0
    for t in range(1, 21):
        indices = np.sort(rng.choice(100, 30, replace=False))
        _, gradient = dense_oracle.objective_and_gradient(
            expected, K[np.ix_(indices, indices)], [100], 0.0, positions=indices + 1
        )
        velocity = 0.9 * velocity - 1e-4 * 0.01 ** (t / 20) * gradient
        expected = expected + velocity

        batch.load(indices, indices + 1.0)
        skip = np.abs(indices + 1 - problem.relaxation.midpoints(gamma).T).min() > 1.6
        gamma = rule.step(gamma, None if skip else batch)
        n_skipped += skip
    assert n_skipped > 0
    assert gamma - start == pytest.approx(expected - start, rel=1e-3)


LAYOUTS = {
    "float64": np.asarray,
    "float32": np.float32,
    "by columns": np.asfortranarray,
    "integers": np.int16,
}


@pytest.mark.parametrize("sigma", [0.5, 30.0])  # too narrow for float32, and wide enough
@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_sums_between_pieces_equal_those_of_the_kernel_matrix(layout, sigma):
    rng = np.random.default_rng(0)
    X = rng.integers(-20, 20, (50, 19)).astype(float)[rng.integers(50, size=300)]
    batch = BatchKernel(Problem([layout(X)], fit_kernel([X], "rbf", sigma), 3, 0.0), 150)
    for edges in (np.arange(151), np.r_[0:31, 97, 150], np.array([0, 150])):
        indices = np.sort(rng.choice(300, 150, replace=False))
        batch.load(indices, indices + 1.0)
        K = dense_oracle.kernel_matrix(X[indices], sigma) - 1
        expected = np.add.reduceat(np.add.reduceat(K, edges[:-1]), edges[:-1], axis=1)
        sums = batch.between(edges, np.zeros(len(edges) - 1, np.int64))[1]
        assert sums[:, : len(sums)] == pytest.approx(expected, rel=1e-6, abs=1e-6)


def test_running_features_equal_those_of_nystroms_formula():
    X = np.random.default_rng(0).normal(size=(1100, 19))
    cuts, landmarks = np.array([0, 1, 509, 1100]), np.linspace(0, 1099, N_LANDMARKS, dtype=int)
    trace, running = _running_features(Problem([X], fit_kernel([X], "rbf", 4.0), 3, 0.0), cuts)
    K = dense_oracle.kernel_matrix(X, 4.0)
    sums = (np.arange(1100) < cuts[:, None]) @ K[:, landmarks]
    expected = sums @ np.linalg.solve(K[np.ix_(landmarks, landmarks)], sums.T)
    assert trace == 1100
    assert running @ running.T == pytest.approx(expected, rel=1e-5)
