"""KCSR: gradient descent on the whole kernel matrix (the paper's Algorithm 1)."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from kcsr._core.checks import check_memory
from kcsr._core.objective import objective
from kcsr._core.progress import progress_bar
from kcsr._sigmoid.base import SigmoidSegmenter, Solution
from kcsr._sigmoid.line_search import search_line
from kcsr._sigmoid.problem import Problem
from kcsr._sigmoid.relaxed import FLOAT32_REACH, STEEPNESS, Relaxation
from kcsr._sigmoid.table import KernelTable, build_table, table_bytes

TOLERANCE = 1e-6  # the paper's ε
MAX_STEPS = 10_000
N_TRIALS = 40
FIRST_STEEPNESS = 4.0  # per mean segment length
STEPS_PER_LEVEL = 30


class KCSR(SigmoidSegmenter):
    """The paper's main method: moves the boundaries down the gradient, to a local minimum.

    It needs 4n² bytes of memory, and refuses a signal for which there is too little.

    Parameters
    ----------
    n_segments : int, default=2
        The number of segments, k.
    sigma : float or "median", default="median"
        The width of the RBF kernel; "median" takes the median distance between samples.
    balance : float, default=0.0
        The weight λ of the squared segment lengths. Higher values give more equal segments.
    kernel : {"rbf", "linear", "cosine"}, default="rbf"
        What tells segments apart: the samples' distribution, their mean, or their direction.
    anneal : bool, default=False
        Whether to look for a good start with wide sigmoids first. The paper starts at random.
    step_size : float, optional
        The first step tried, η₀. By default it is worked out from the gradient.
    random_state : int, RandomState, Generator or None, default=0
        The seed of the start. With `anneal` it has no effect.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        Each sample's segment, counted from 0.
    change_points_ : ndarray of shape (n_segments - 1,)
        The index at which each segment but the first begins.
    objective_ : float
        The segmentation's `objective`.
    convergence_ : ndarray
        The objective with sigmoids as boundaries, at the start and after each step.
    n_iter_ : int
        The number of steps.
    sigma_ : float
        The kernel width that was used.
    n_features_in_ : int
        The number of columns of the signal.
    feature_names_in_ : ndarray of str
        The columns' names; set only if they all have a string as their name.
    """

    def _solve(self, signals: list[np.ndarray]) -> np.ndarray:
        points = super()._solve(signals)
        self.objective_ = objective(signals[0], points[0], self.sigma_, self.balance, self.kernel)
        return points

    def _check_own_arguments(self, n_samples: int, n_features: int) -> None:
        check_memory("KCSR", n_samples, self._memory_needed(n_samples, n_features))

    def _memory_needed(self, n_samples: int, n_features: int) -> int:
        """The table, and the sums between the pieces near the midpoints."""
        count = int(self.n_segments)
        n_pieces = min(n_samples, 64 * count)
        return table_bytes(n_samples, n_features) + 8 * n_pieces * (n_pieces + 2 * count)

    def _score(self, problem: Problem, change_points: np.ndarray) -> float:
        kernel = problem.kernel
        value = objective(problem.X, change_points[0], kernel.sigma, self.balance, kernel.name)
        return value / problem.unit / problem.unit

    def _descend(self, problem: Problem, rng: np.random.Generator) -> Solution:
        table = build_table(problem)
        gamma = _anneal(problem, table) if self.anneal else problem.random_start(rng)
        values = [problem.relaxation.value(gamma, table)]
        with progress_bar("KCSR", None) as bar:
            for _ in range(MAX_STEPS):
                gamma, value = search_line(
                    problem.relaxation, table, gamma, self.step_size, N_TRIALS
                )
                values.append(value)
                bar.update()
                if values[-2] - value <= TOLERANCE:
                    break
        return Solution(problem.change_points(gamma), np.array(values), len(values) - 1)


def _anneal(problem: Problem, table: KernelTable) -> np.ndarray:
    """Follow the minimum from wide sigmoids to steep ones, with a quasi-Newton solve at each."""
    gamma = problem.equal_start()
    first = FIRST_STEEPNESS * problem.n_segments / len(problem.X)
    levels = np.geomspace(first, STEEPNESS, int(np.log2(STEEPNESS / first)) + 2)
    with progress_bar("annealing", len(levels)) as bar:
        for steepness in levels:
            relaxation = replace(problem.relaxation, steepness=steepness, reach=FLOAT32_REACH)
            # τ varies little within 1/α samples, so a step need not depend on n here either.
            gamma = _minimise(relaxation, table.in_blocks(max(1, int(1 / steepness))), gamma)
            bar.update()
    return gamma


def _minimise(relaxation: Relaxation, table: KernelTable, start: np.ndarray) -> np.ndarray:
    # The change of γ that moves a midpoint by about a sigmoid's width.
    unit = start.size / (relaxation.steepness * table.bounds[-1])

    def evaluate(move: np.ndarray) -> tuple[float, np.ndarray]:
        value, gradient = relaxation.value_and_gradient(start + unit * move, table)
        return value, unit * gradient[0]

    result = minimize(
        evaluate,
        np.zeros(start.size),
        jac=True,
        method="L-BFGS-B",
        # Unbounded, wide sigmoids can empty a segment, and no gradient brings it back.
        bounds=[(-1 / unit, 1 / unit)] * start.size,
        options={"maxiter": STEPS_PER_LEVEL, "gtol": 0},
    )
    return start + unit * result.x
