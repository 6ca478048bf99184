"""Change points and labels. A change point is the 0-based first index of a new segment."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike


def labels_from(change_points: Iterable[int], n_samples: int) -> np.ndarray:
    """Return each sample's segment, counted from 0.

    Parameters
    ----------
    change_points : list of int
        The index at which each segment but the first begins, in rising order.
    n_samples : int
        The length of the signal.
    """
    lengths = np.diff([0, *change_points, n_samples])
    return np.repeat(np.arange(len(lengths)), lengths)


def change_points_from(labels: ArrayLike) -> np.ndarray:
    labels = np.asarray(labels)
    return np.flatnonzero(labels[1:] != labels[:-1]) + 1


def equal_split(n_samples: int, n_segments: int) -> np.ndarray:
    return np.arange(1, n_segments) * n_samples // n_segments
