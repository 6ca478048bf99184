"""The fast relaxed objective equals the paper's dense formulas."""

import json
from dataclasses import replace

import dense_oracle
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT

from kcsr._core.kernels import KERNELS, fit_kernel
from kcsr._sigmoid.batch import BatchKernel
from kcsr._sigmoid.problem import Problem
from kcsr._sigmoid.relaxed import FLOAT32_REACH, speed
from kcsr._sigmoid.table import build_table

CASES = json.loads((ROOT / "tests/reference/objective_cases.json").read_text())
shapes = {
    "lengths": st.lists(st.integers(40, 120), min_size=1, max_size=3),
    "k": st.integers(2, 6),
    "kernel": st.sampled_from(KERNELS),
    "steepness": st.sampled_from([0.3, 2.0, 10.0]),
    "seed": st.integers(0, 1000),
}


def random_case(lengths, k, kernel, seed, sigma=1.5):
    """A problem, a γ, and the dense kernel matrix in the problem's units."""
    rng = np.random.default_rng(seed)
    signals = [rng.normal(size=(n, 3)) + np.linspace(0, 3, n)[:, None] for n in lengths]
    problem = Problem(signals, fit_kernel(signals, kernel, sigma), k, 0.01)
    K = dense_oracle.kernel_matrix(problem.X, sigma, kernel) / problem.unit**2
    return problem, problem.random_start(rng), K


def batch_of(problem, indices):
    batch = BatchKernel(problem, len(indices))
    batch.load(indices, indices + 1.0)
    return batch


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_reference_values(case):
    signals = [np.array(sequence) for sequence in case["sequences"]]
    kernel = fit_kernel(signals, "rbf", case["sigma"])
    problem = Problem(signals, kernel, case["n_segments"], case["balance"])
    gamma = np.reshape(case["gamma"], (len(signals), -1))
    K = dense_oracle.kernel_matrix(problem.X, case["sigma"])
    assert problem.relaxation.midpoints(gamma).ravel() == pytest.approx(case["beta"], abs=1e-9)
    for value, gradient in (
        problem.relaxation.value_and_gradient(gamma, build_table(problem)),
        dense_oracle.objective_and_gradient(gamma, K, problem.lengths, case["balance"]),
    ):
        assert value == pytest.approx(case["objective"], abs=1e-9)
        assert gradient.ravel() == pytest.approx(case["gradient"], abs=1e-9)


@given(**shapes)
def test_table_equals_dense_formulas(lengths, k, kernel, steepness, seed):
    problem, gamma, K = random_case(lengths, k, kernel, seed)
    relaxation = replace(problem.relaxation, steepness=steepness)
    value, gradient = relaxation.value_and_gradient(gamma, build_table(problem))
    dense = dense_oracle.objective_and_gradient(gamma, K, lengths, problem.balance, steepness)
    assert value == pytest.approx(dense[0], abs=1e-8)
    assert gradient == pytest.approx(dense[1], abs=1e-7)


@given(**shapes, block=st.sampled_from([1, 3]))
def test_gradient_equals_finite_differences(lengths, k, kernel, steepness, seed, block):
    problem, gamma, _ = random_case(lengths, k, kernel, seed)
    relaxation = replace(problem.relaxation, steepness=steepness)
    table = build_table(problem).in_blocks(block)
    differences = [
        (relaxation.value(gamma + step, table) - relaxation.value(gamma - step, table)) / 2e-7
        for step in 1e-7 * np.eye(gamma.size).reshape(-1, *gamma.shape)
    ]
    gradient = relaxation.value_and_gradient(gamma, table)[1]
    assert gradient.ravel() == pytest.approx(differences, rel=1e-4, abs=1e-4)


@given(**shapes, sigma=st.sampled_from([0.02, 1.5]))
def test_minibatch_equals_dense_formulas(lengths, k, kernel, steepness, seed, sigma):
    problem, _, K = random_case(lengths, k, kernel, seed, sigma)
    relaxation = replace(problem.relaxation, steepness=steepness, reach=FLOAT32_REACH)
    rng = np.random.default_rng(seed)
    indices = np.sort(rng.choice(len(K), len(K) * 9 // 10, replace=False))
    batch = batch_of(problem, indices)
    for _ in range(3):  # later requests build on the sums of earlier ones
        gamma = problem.random_start(rng)
        value, gradient = relaxation.value_and_gradient(gamma, batch)
        dense = dense_oracle.objective_and_gradient(
            gamma, K[np.ix_(indices, indices)], lengths, problem.balance, steepness, indices + 1
        )
        assert value == pytest.approx(dense[0], abs=1e-4)
        assert gradient == pytest.approx(dense[1], abs=1e-3)


def test_minibatch_that_misses_a_segment():
    problem, _, K = random_case([90], 3, "rbf", 0)
    gamma, indices = problem.equal_start(), np.r_[0:20, 70:90]
    value, gradient = problem.relaxation.value_and_gradient(gamma, batch_of(problem, indices))
    G = np.repeat([[1, 0], [0, 0], [0, 1]], 20, axis=1)
    expected = dense_oracle.indicator_objective(G, K[np.ix_(indices, indices)], 0.01)
    assert value == pytest.approx(expected, abs=1e-4)
    assert not gradient.any()


@given(gamma=st.lists(st.floats(-800, 800) | st.floats(-5, 5), min_size=5, max_size=5))
def test_empty_segments_stay_finite_and_get_a_sample(gamma):
    problem, _, K = random_case([12], 5, "rbf", 0)
    gamma = np.array([gamma])
    value, gradient = problem.relaxation.value_and_gradient(gamma, build_table(problem))
    assert 0 < value <= dense_oracle.indicator_objective(np.ones((1, 12)), K, 0.01) + 1e-6
    assert np.isfinite(gradient).all()
    assert np.diff([0, *problem.change_points(gamma)[0], 12]).min() >= 1


def test_speed_is_the_midpoints_derivative():
    _, gamma, _ = random_case([101], 4, "rbf", 0)
    direction = np.array([[1.0, -2.0, 0.5, 3.0]])
    before, after = (dense_oracle.midpoints(gamma + h * direction, [101]) for h in (0, 1e-7))
    assert speed(gamma, direction) == pytest.approx(np.abs(after - before).max() / 25e-7, rel=1e-5)
