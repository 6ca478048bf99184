"""The paper's objective J for hard segments."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from kcsr._core.checks import check_change_points, check_number, check_signal
from kcsr._core.kernels import Kernel, fit_kernel, middle

TILE = 1024


def objective(
    X: ArrayLike,
    change_points: ArrayLike,
    sigma: float | str = "median",
    balance: float = 0.0,
    kernel: str = "rbf",
) -> float:
    """Return the score of a segmentation that the kernel estimators minimise, the paper's J.

    It adds up how far each sample lies from its segment's mean, as the kernel sees it, and
    `balance` × length² for each segment. The time is quadratic in the segments' lengths.

    Parameters
    ----------
    X : array-like of shape (n_samples, n_features) or (n_samples,)
        The samples in order of time, without NaN or infinity.
    change_points : array-like of int
        The index at which each segment but the first begins, in rising order.
    sigma : float or "median", default="median"
        The width of the RBF kernel; "median" takes the median distance between samples.
    balance : float, default=0.0
        The weight λ of the squared segment lengths. Higher values give more equal segments.
    kernel : {"rbf", "linear", "cosine"}, default="rbf"
        What tells segments apart: the samples' distribution, their mean, or their direction.
    """
    signal = check_signal(X)
    balance = check_number("balance", balance, zero_allowed=True)
    edges = check_change_points(change_points, len(signal))
    fitted = fit_kernel([signal], kernel, sigma)
    return sum(
        scatter(signal[start:end], fitted) + balance * (end - start) ** 2
        for start, end in pairwise(edges)
    )


def scatter(rows: np.ndarray, kernel: Kernel) -> float:
    """Summed squared distance of the rows from their mean, in the kernel's feature space."""
    # Seen from one of its own samples, a tight segment far from the rest keeps its digits.
    kernel = replace(kernel, center=middle(rows).astype(np.float64))
    trace = total = 0.0
    for start in range(0, len(rows), TILE):
        points = kernel.embed(rows[start : start + TILE])
        trace += kernel.diagonal(points).sum()
        total += kernel.gram(points, points).sum()
        for other in range(0, start, TILE):
            total += 2 * kernel.gram(points, kernel.embed(rows[other : other + TILE])).sum()
    return max(float(trace - total / len(rows)), 0.0)
