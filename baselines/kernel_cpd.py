"""ruptures' dynamic program: the optimum under its clipped RBF kernel."""

import numpy as np
from ruptures import KernelCPD

from kcsr.harness._run.ruptures_adapter import memory_of, seconds_of, segment_with

NAME = "KernelCPD"
CONTIGUOUS = True


def segment(X: np.ndarray, n_segments: int, sigma: float) -> np.ndarray:
    return segment_with(KernelCPD, X, n_segments, sigma)


def memory(n: int, d: int, n_segments: int) -> int:
    return memory_of(KernelCPD, n, d, n_segments)


def seconds(n: int, d: int, n_segments: int) -> float:
    return seconds_of(KernelCPD, n, d, n_segments)
