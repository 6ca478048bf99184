"""A quick solution: the exact one if the signal is short, and else that of the sketch."""

from collections.abc import Sequence

import numpy as np

from kcsr._core.embedding import Embedding
from kcsr._exact.solve import solve_exactly
from kcsr._search.optima import Solutions

EXACT_UP_TO = 4096  # samples; so few are solved exactly in about the same time
EXACT_PER_SEGMENT = 12


def solve_quickly(
    signals: Sequence[np.ndarray],
    embedding: Embedding,
    most: int,
    balance: float,
    min_size: int,
    seed: int = 0,
) -> Solutions:
    if len(signals) == 1 and len(signals[0]) <= max(EXACT_UP_TO, EXACT_PER_SEGMENT * most):
        return solve_exactly(signals, embedding, most, balance, min_size)
    from kcsr._search.sketch import solve_approximately  # imports numba

    return solve_approximately(signals, embedding, most, balance, min_size, seed)
