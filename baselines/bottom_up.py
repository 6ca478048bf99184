"""ruptures' bottom-up search, which merges the most alike neighbouring segments."""

import numpy as np

from kcsr.harness._run.ruptures_memory import search_memory

NAME = "BottomUp"
CONTIGUOUS = True


def segment(X: np.ndarray, n_segments: int, sigma: float) -> np.ndarray:
    from ruptures import BottomUp  # late, so that a refusal need not wait for it

    from kcsr.harness._run.ruptures_adapter import segment_with

    return segment_with(BottomUp, X, n_segments, sigma)


def memory(n: int, d: int) -> int:
    return search_memory(n, d)


def seconds(n: int, d: int, n_segments: int) -> float:
    from ruptures import BottomUp

    from kcsr.harness._run.ruptures_adapter import seconds_of

    return seconds_of(BottomUp, n, d, n_segments)
