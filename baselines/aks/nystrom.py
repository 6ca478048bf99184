"""Nyström features, and the best cut of a segment under them."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, Self

import numpy as np

BLOCK_ROWS = 128
ROUNDING_MARGIN = 1.0001
SMALLEST_EIGENVALUE = 1e-10  # relative; repeated landmarks make their kernel matrix singular


class NystromCost:
    """The scatter of features Y with YYᵀ ≈ K, from their running sums P.

    Mapping every sample to Y would take nr² operations. So P is first computed at the edges of
    blocks only, and inside a block once a bound fails to rule out that it holds the best cut.
    """

    def __init__(self, kernel: Any, landmarks: np.ndarray) -> None:
        self.kernel = kernel
        self.landmarks = kernel.embed(landmarks)
        values, vectors = np.linalg.eigh(kernel.gram(self.landmarks, self.landmarks))
        kept = values > SMALLEST_EIGENVALUE * values[-1]
        self.whitening = vectors[:, kept] / np.sqrt(values[kept])
        self.stretch = 1 / values[kept][0]  # the most that whitening multiplies a squared norm by

    def features(self, rows: np.ndarray) -> np.ndarray:
        return self.kernel.gram(self.kernel.embed(rows), self.landmarks) @ self.whitening

    def fit(self, signal: np.ndarray) -> Self:
        self.signal = signal
        self.edges = np.append(np.arange(0, len(signal), BLOCK_ROWS), len(signal))
        totals = np.zeros((len(self.edges), len(self.landmarks)))
        energies = np.empty(len(self.edges) - 1)  # upper bounds on each block's Σ‖y‖²
        for block, (start, end) in enumerate(pairwise(self.edges)):
            points = self.kernel.embed(signal[start:end])
            similarities = self.kernel.gram(points, self.landmarks)
            totals[block + 1] = similarities.sum(axis=0)
            stretched = self.stretch * squared_norms(similarities)
            energies[block] = np.minimum(self.kernel.diagonal(points), stretched).sum()
        totals = totals @ self.whitening
        self.edge_sums = totals.cumsum(axis=0)
        # No cut gains more than its block's scatter, which limits how far P strays from a line.
        lengths = np.diff(self.edges)
        scatters = ROUNDING_MARGIN * energies - squared_norms(totals[1:]) / lengths
        self.slack = np.sqrt(np.maximum(scatters, 0) * lengths / 4)
        self.inner_sums: dict[int, np.ndarray] = {}
        return self

    def best_cut(self, start: int, end: int, weights: np.ndarray) -> tuple[float, int]:
        """The largest weighted residual of a cut start < t < end, and the first t that has it.

        The residual is ‖Σ_{start ≤ i < t} (y_i − the segment's mean y)‖².
        """
        origin, total = self.sums_at([start, end])
        mean = (total - origin) / (end - start)

        def residuals(sums: np.ndarray, cuts: np.ndarray) -> np.ndarray:
            return squared_norms(sums - origin - np.outer(cuts - start, mean))

        first, last = (start + 1) // BLOCK_ROWS, (end - 1) // BLOCK_ROWS
        edges = self.edges[first : last + 2]
        at_edges = np.sqrt(residuals(self.edge_sums[first : last + 2], edges))
        reach = np.maximum(at_edges[:-1], at_edges[1:]) + self.slack[first : last + 1]
        edges = edges.clip(start + 1, end)
        bounds = reach**2 * np.maximum.reduceat(weights, edges[:-1] - start - 1)
        best = (-np.inf, 0)  # the score and minus the cut, so that ties go to the earliest
        for index in np.argsort(-bounds):
            if bounds[index] < best[0]:
                break
            low, high = edges[index : index + 2]
            cuts = np.arange(low, high)
            scores = residuals(self._sums(low, high), cuts) * weights[cuts - start - 1]
            best = max(best, (scores.max(), -int(cuts[scores.argmax()])))
        return best[0], -best[1]

    def sums_at(self, positions: Iterable[int]) -> np.ndarray:
        return np.vstack([self._sums(t, t + 1) for t in positions])

    def _sums(self, low: int, high: int) -> np.ndarray:
        """P[low:high], a range within one block."""
        block, offset = divmod(low, BLOCK_ROWS)
        if block not in self.inner_sums:
            features = self.features(self.signal[low - offset :][:BLOCK_ROWS])
            self.inner_sums[block] = np.vstack([self.edge_sums[block], features]).cumsum(axis=0)
        return self.inner_sums[block][offset : offset + high - low]


def squared_norms(rows: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", rows, rows)
