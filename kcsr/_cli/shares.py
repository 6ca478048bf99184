"""Each column's share in given cuts, for methods that do not tell."""

from itertools import pairwise

import numpy as np

from kcsr._core.checks import row_blocks


def column_shares(X: np.ndarray, change_points: np.ndarray) -> np.ndarray:
    """(cuts, columns): by the squared change in mean and spread, in the units the method saw."""
    means, spreads = segment_moments(X, change_points)
    changes = np.diff(means, axis=0) ** 2 + np.diff(spreads, axis=0) ** 2
    totals = changes.sum(axis=1, keepdims=True)
    return changes / np.where(totals > 0, totals, 1)


def segment_moments(X: np.ndarray, change_points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and the standard deviation of each segment, in one unit that cannot overflow."""
    unit = max(abs(float(X.min())), abs(float(X.max()))) or 1.0
    means, spreads = np.empty((2, len(change_points) + 1, X.shape[1]))
    for index, (start, end) in enumerate(pairwise([0, *change_points, len(X)])):
        origin = X[start].astype(np.float64) / unit  # so that a large offset cancels no digits
        sums = np.zeros((2, X.shape[1]))
        for _, block in row_blocks(X[start:end]):
            offsets = block.astype(np.float64) / unit - origin
            sums += offsets.sum(axis=0), np.square(offsets).sum(axis=0)
        mean, square = sums / (end - start)
        means[index], spreads[index] = origin + mean, np.sqrt(np.maximum(square - mean**2, 0))
    return means, spreads
