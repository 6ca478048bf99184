"""GKS's search and its cost, as a ruptures estimator."""

from typing import Self

import numpy as np

from kcsr._core.kernels import Kernel
from kcsr._greedy import GreedySearch, SplitCost, step_weights


class MatchingPursuit(GreedySearch):
    def weights(self, start: int, end: int) -> np.ndarray:
        # The steps span the whole sequence. This is all that differs from binary segmentation.
        return step_weights(np.arange(start + 1, end), self.n_samples)


class GramCost(SplitCost):
    """The exact scatter, from the table sums[a, b] = Σ K[:a, :b]."""

    model = "gram"

    def __init__(self, kernel: Kernel, block_rows: int) -> None:
        self.kernel = kernel
        self.block_rows = block_rows

    def fit(self, signal: np.ndarray) -> Self:
        self.signal = signal
        points = self.kernel.embed(signal)
        self.diagonal = self.kernel.diagonal(points)
        self.sums = np.zeros((len(points) + 1, len(points) + 1))
        for start in range(0, len(points), self.block_rows):
            block = self.kernel.gram(points[start : start + self.block_rows], points)
            for row, values in enumerate(np.cumsum(block, axis=1, out=block), start):
                np.add(self.sums[row, 1:], values, out=self.sums[row + 1, 1:])
        return self

    def error(self, start: int, end: int) -> float:
        return self.diagonal[start:end].sum() - self._sum(start, end, end) / (end - start)

    def best_cut(self, start: int, end: int, weights: np.ndarray) -> tuple[float, int]:
        cuts = np.arange(start + 1, end)
        left, length = cuts - start, end - start
        # One division, at the end, keeps the ties of constant stretches exact.
        residuals = (
            length**2 * self._sum(start, cuts, cuts)
            - 2 * left * length * self._sum(start, end, cuts)
            + left**2 * self._sum(start, end, end)
        ) / length**2
        scores = residuals * weights
        return scores.max(), int(cuts[scores.argmax()])

    def _sum(self, start: int, a: int | np.ndarray, b: int | np.ndarray) -> np.ndarray:
        """Σ K[start:a, start:b]."""
        return self.sums[a, b] - self.sums[start, b] - self.sums[start, a] + self.sums[start, start]
