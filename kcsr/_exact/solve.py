"""The choice between the two exact programmes, which give the same answers."""

import sys
from collections.abc import Sequence

import numpy as np

from kcsr._core.embedding import Embedding
from kcsr._exact import short
from kcsr._search.optima import Solutions


def solve_exactly(
    signals: Sequence[np.ndarray],
    embedding: Embedding,
    most: int,
    balance: float,
    min_size: int,
    precision: str = "auto",
    every_count: bool = True,
) -> Solutions:
    """Without `every_count`, the objectives of fewer than `most` segments may be NaN."""
    (signal,) = signals
    tie = 0.0
    if len(signal) <= short.MOST_SAMPLES and precision != "float32":
        if not is_compiled_code_loaded():
            return short.solve_short(signal, embedding, most, balance, min_size)
        precision, tie = "float64", short.TIE
    from kcsr._exact.programme import Rules, solve_compiled  # imports numba

    rules = Rules(balance, min_size, tie)
    return solve_compiled(signal, embedding, most, rules, precision, every_count)


def is_compiled_code_loaded() -> bool:
    return "kcsr._exact.programme" in sys.modules
