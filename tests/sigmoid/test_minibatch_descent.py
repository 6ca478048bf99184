"""Skipping minibatches changes neither their distribution nor the steps."""

import dense_oracle
import numpy as np
import pytest
from support import steps

from kcsr._core.kernels import fit_kernel
from kcsr._sigmoid.batch import BatchKernel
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
