"""A start for stochastic descent: Adam on minibatches while the sigmoids grow steeper."""

import numpy as np

from kcsr._core.progress import progress_bar
from kcsr._sigmoid.batch import BatchKernel
from kcsr._sigmoid.estimate import estimate_objectives
from kcsr._sigmoid.problem import Problem
from kcsr._sigmoid.relaxed import FLOAT32_REACH, STEEPNESS, Relaxation

N_STEPS = 600
BATCH_SIZE = 256
# Steepness is per mean segment length here, so that sequences of any length anneal alike.
# A wide start reaches far boundaries; a narrow one keeps the near ones that a wide one blurs.
FIRST_STEEPNESSES = (2.0, 8.0)
MOVE = 0.3  # of a midpoint in one step, in units of a sigmoid's width 1/α
GRADIENT_MEMORY, SQUARE_MEMORY = 0.9, 0.99


def anneal_on_batches(problem: Problem, rng: np.random.Generator) -> np.ndarray:
    """The γ with the lower objective, of one annealing from each first steepness."""
    starts = [_anneal(problem, first, rng) for first in FIRST_STEEPNESSES]
    values = estimate_objectives(problem, np.array([problem.change_points(g) for g in starts]))
    return starts[values.argmin()]


def _anneal(problem: Problem, first: float, rng: np.random.Generator) -> np.ndarray:
    n, k, lengths = len(problem.X), problem.n_segments, problem.lengths
    size = min(n, max(BATCH_SIZE, 4 * k * len(lengths)))
    batch = BatchKernel(problem, size)
    # The sequences lie far apart, so that no wide sigmoid reaches into a neighbour.
    firsts = np.arange(len(lengths)) * (k + 4 * FLOAT32_REACH / first)
    spans = np.column_stack([firsts, firsts + k])
    ends = (problem.relaxation.spans - 1).ravel()
    # On a minibatch the scatter shrinks by b/n, and the balance term by its square.
    balance = problem.balance * n / size
    # Steeper sigmoids than this would fall between the samples of most minibatches.
    last = min(STEEPNESS * n, FLOAT32_REACH * size) / (k * len(lengths))

    gamma = problem.equal_start()
    mean, square = np.zeros_like(gamma), np.zeros_like(gamma)
    with progress_bar("annealing", N_STEPS) as bar:
        for step, steepness in enumerate(np.geomspace(first, last, N_STEPS), start=1):
            indices = np.sort(rng.choice(n, size, replace=False, shuffle=False))
            batch.load(indices, np.interp(indices, ends, spans.ravel()))
            relaxation = Relaxation(spans, balance, steepness, FLOAT32_REACH)
            gradient = relaxation.value_and_gradient(gamma, batch)[1]
            mean += (1 - GRADIENT_MEMORY) * (gradient - mean)
            square += (1 - SQUARE_MEMORY) * (gradient**2 - square)
            spread = np.sqrt(square / (1 - SQUARE_MEMORY**step)) + 1e-100
            gamma = gamma - MOVE / steepness * mean / (1 - GRADIENT_MEMORY**step) / spread
            bar.update()
    return gamma
