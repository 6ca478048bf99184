"""Segments of equal length, whatever the data: the score that costs nothing."""

import numpy as np

from kcsr.harness import labels_from

NAME = "Equal"
CONTIGUOUS = True


def segment(X: np.ndarray, n_segments: int) -> np.ndarray:
    return labels_from(np.arange(1, n_segments) * len(X) // n_segments, len(X))
