"""The global optimum of the paper's objective, by dynamic programming."""

import numpy as np

from kcsr import ExactSegmenter

NAME = "Exact"
CONTIGUOUS = True


def segment(X: np.ndarray, n_segments: int, sigma: float, balance: float = 0.0) -> np.ndarray:
    return ExactSegmenter(n_segments, sigma=sigma, balance=balance).fit_predict(X)


def memory(n: int, d: int, n_segments: int) -> int:
    """The points, one strip of 96 kernel values a sample, and the tables, all in float64."""
    return n * (8 * (d + 100) + 12 * n_segments)
