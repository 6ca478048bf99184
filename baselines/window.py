"""ruptures' sliding window, which cuts where its two halves differ most."""

import numpy as np

from kcsr._core.checks import check_integer, check_number
from kcsr.harness._run.ruptures_memory import search_memory

NAME = "Window"
CONTIGUOUS = True
GRID = {"span": [0.25, 0.5, 1.0]}


def segment(X: np.ndarray, n_segments: int, sigma: float, span: float = 0.5) -> np.ndarray:
    from ruptures import Window  # late, so that a refusal need not wait for it

    from kcsr.harness._run.ruptures_adapter import segment_with

    return segment_with(Window, X, n_segments, sigma, width=_width(len(X), n_segments, span))


def memory(n: int, d: int) -> int:
    return search_memory(n, d)


def seconds(n: int, d: int, n_segments: int, span: float = 0.5) -> float:
    from ruptures import Window

    from kcsr.harness._run.ruptures_adapter import seconds_of

    return seconds_of(Window, n, d, n_segments, width=_width(n, n_segments, span))


def _width(n: int, n_segments: int, span: float) -> int:
    """`span` is in mean segment lengths, since no fixed width suits all data."""
    return max(2, round(check_number("span", span) * n / check_integer("n_segments", n_segments)))
