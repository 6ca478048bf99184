"""Greedy kernel segmentation (Truong, Oudre and Vayatis, 2019): a matching pursuit of steps."""

from bisect import bisect
from typing import Any

import numpy as np

from kcsr.harness import fit_kernel, labels_from

NAME = "GKS"
BY_NAME = ["compare"]
CONTIGUOUS = True

BLOCK_ROWS = 64


def segment(X: np.ndarray, n_segments: int, sigma: float) -> np.ndarray:
    sums = gram_sums(fit_kernel([X], sigma=sigma), X)
    return labels_from(pursue(sums, n_segments - 1), len(X))


def memory(n: int, d: int) -> int:
    """The table of sums, the points and two blocks of kernel values."""
    return 8 * (n + 1) * (n + 1 + d + 2 * BLOCK_ROWS)


def gram_sums(kernel: Any, X: np.ndarray) -> np.ndarray:
    """The table sums[a, b] = Σ K[:a, :b]."""
    points = kernel.embed(X)
    sums = np.zeros((len(points) + 1, len(points) + 1))
    for start in range(0, len(points), BLOCK_ROWS):
        block = kernel.gram(points[start : start + BLOCK_ROWS], points)
        for row, values in enumerate(np.cumsum(block, axis=1, out=block), start):
            np.add(sums[row, 1:], values, out=sums[row + 1, 1:])
    return sums


def pursue(sums: np.ndarray, n_cuts: int) -> list[int]:
    """Add the step that best matches the residual, one at a time. Ties go to the earliest."""
    n = len(sums) - 1
    edges, unrated = [0, n], [(0, n)]
    scores = np.full(n, -np.inf)
    for _ in range(n_cuts):
        for start, end in unrated:
            cuts = np.arange(start + 1, end)
            # The steps span the whole sequence. This is all that differs from binary segmentation.
            scores[cuts] = residuals(sums, start, end) * (n / (cuts * (n - cuts)))
        cut = int(scores.argmax())
        scores[cut] = -np.inf
        place = bisect(edges, cut)
        unrated = [(edges[place - 1], cut), (cut, edges[place])]
        edges.insert(place, cut)
    return edges[1:-1]


def residuals(sums: np.ndarray, start: int, end: int) -> np.ndarray:
    """‖Σ_{start ≤ i < t} (φ_i − the segment's mean φ)‖² for each cut start < t < end."""

    def total(a: int | np.ndarray, b: int | np.ndarray) -> np.ndarray:  # Σ K[start:a, start:b]
        return sums[a, b] - sums[start, b] - sums[start, a] + sums[start, start]

    cuts = np.arange(start + 1, end)
    left, length = cuts - start, end - start
    # One division, at the end, keeps the ties of constant stretches exact.
    return (
        length**2 * total(cuts, cuts)
        - 2 * left * length * total(end, cuts)
        + left**2 * total(end, end)
    ) / length**2
