"""The global optimum of the paper's objective, by dynamic programming."""

import numpy as np

from kcsr import ExactSegmenter

NAME = "Exact"
CONTIGUOUS = True
FINDS_COUNT = True


def segment(X: np.ndarray, n_segments: int | str, sigma: float, balance: float = 0.0) -> np.ndarray:
    return ExactSegmenter(n_segments, sigma=sigma, balance=balance).fit_predict(X)


def memory(n: int, d: int, n_segments: int | str) -> int:
    """The points, one strip of 96 kernel values a sample, and the tables, all in float64."""
    count = min(n, 1000) if isinstance(n_segments, str) else n_segments  # "auto" may try many
    return n * (8 * (d + 100) + 12 * count)
