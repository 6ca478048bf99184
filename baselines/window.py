"""ruptures' sliding window, which cuts where its two halves differ most."""

import numpy as np
from ruptures import Window

from kcsr.harness import check_number, wrap_ruptures

NAME = "Window"
CONTIGUOUS = True
BENCHMARKS = ["paper"]
REQUIRES = ["ruptures"]
GRID = {"span": [0.25, 0.5, 1.0]}

method = wrap_ruptures(Window)
memory = method.memory


def segment(X: np.ndarray, n_segments: int, sigma: float, span: float = 0.5) -> np.ndarray:
    return method.segment(X, n_segments, sigma, width=_width(len(X), n_segments, span))


def seconds(n: int, d: int, n_segments: int, span: float = 0.5) -> float:
    return method.seconds(n, d, n_segments, width=_width(n, n_segments, span))


def _width(n: int, n_segments: int, span: float) -> int:
    """`span` is in mean segment lengths, since no fixed width suits all data."""
    return max(2, round(check_number("span", span) * n / n_segments))
