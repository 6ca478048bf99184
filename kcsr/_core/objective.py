"""The paper's objective J for hard segments."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from kcsr._core.checks import check_change_points, check_number, check_signal
from kcsr._core.kernels import Kernel, fit_kernel, middle

TILE = 1024


def objective(
    X: Any,
    change_points: Any,
    sigma: float | str = "median",
    balance: float = 0.0,
    kernel: str = "rbf",
) -> float:
    """Sum over segments of the kernel scatter plus `balance` × length².

    Takes time quadratic in the segment lengths, and bounded memory.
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
