"""Nyström features, and the best cut of a segment under them."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np

from kcsr.harness import compiled

BLOCK_ROWS = 32
BLOCKS_AT_ONCE = 8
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
        for first in range(0, len(energies), BLOCKS_AT_ONCE):
            some = slice(first, first + BLOCKS_AT_ONCE)
            points = self.kernel.embed(signal[first * BLOCK_ROWS :][: BLOCKS_AT_ONCE * BLOCK_ROWS])
            similarities = self.kernel.gram(points, self.landmarks)
            starts = self.edges[:-1][some] - self.edges[first]
            _add_by_block(similarities, BLOCK_ROWS, totals[1:][some])
            stretched = self.stretch * squared_norms(similarities)
            bounds = np.minimum(self.kernel.diagonal(points), stretched)
            energies[some] = np.add.reduceat(bounds, starts)
        totals = totals @ self.whitening
        self.edge_sums = _running_sums(totals[0], totals[1:])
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
            return _distances_from_line(sums, origin, mean, cuts - start)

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
            self.inner_sums[block] = _running_sums(self.edge_sums[block], features)
        return self.inner_sums[block][offset : offset + high - low]


def squared_norms(rows: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", rows, rows)


@compiled()
def _running_sums(first: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """NumPy's cumsum goes down one column at a time, which is several times slower."""
    sums = np.empty((len(rows) + 1, len(first)))
    for column in range(len(first)):
        sums[0, column] = first[column]
    for index in range(len(rows)):
        before, row, after = sums[index], rows[index], sums[index + 1]
        for column in range(len(first)):
            after[column] = before[column] + row[column]
    return sums


@compiled()
def _add_by_block(rows: np.ndarray, block_rows: int, totals: np.ndarray) -> None:
    for index in range(len(rows)):
        row, total = rows[index], totals[index // block_rows]
        for column in range(len(row)):
            total[column] += row[column]


@compiled(fastmath={"reassoc"})
def _distances_from_line(
    points: np.ndarray, origin: np.ndarray, slope: np.ndarray, steps: np.ndarray
) -> np.ndarray:
    """‖points[i] − origin − steps[i]·slope‖² for each i."""
    squares = np.empty(len(points))
    for i in range(len(points)):
        total = 0.0
        for j in range(len(origin)):
            total += (points[i, j] - origin[j] - steps[i] * slope[j]) ** 2
        squares[i] = total
    return squares
