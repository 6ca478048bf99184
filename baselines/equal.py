"""Segments of equal length, whatever the data: the score that costs nothing."""

import numpy as np

from kcsr._core.checks import check_n_segments
from kcsr._core.segments import equal_split, labels_from

NAME = "Equal"
CONTIGUOUS = True


def segment(X: np.ndarray, n_segments: int) -> np.ndarray:
    return labels_from(equal_split(len(X), check_n_segments(n_segments, len(X))), len(X))
