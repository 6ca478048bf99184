"""What AKS and GKS share: a ruptures search that adds the best cut, one at a time."""

import heapq
from abc import abstractmethod
from typing import Self

import numpy as np
from ruptures.base import BaseCost, BaseEstimator

from kcsr._core.checks import check_n_segments


class SplitCost(BaseCost):
    """A kernel scatter that can rate all cuts of a segment at once."""

    min_size = 1

    @abstractmethod
    def best_cut(self, start: int, end: int, weights: np.ndarray) -> tuple[float, int]:
        """The largest weighted residual of a cut start < t < end, and the first t that has it.

        The residual is ‖Σ_{start ≤ i < t} (φ_i − the segment's mean φ)‖².
        """


class GreedySearch(BaseEstimator):
    """Take the cut of the largest weighted residual; ties go to the earliest."""

    def __init__(self, cost: SplitCost) -> None:
        self.cost = cost

    @abstractmethod
    def weights(self, start: int, end: int) -> np.ndarray:
        """The factor on the residual of each cut start < t < end."""

    def fit(self, signal: np.ndarray) -> Self:
        self.n_samples = len(signal)
        self.cost.fit(signal)
        return self

    def predict(self, n_bkps: int) -> list[int]:
        """The ends of the segments, n included, as everywhere in ruptures."""
        check_n_segments(n_bkps + 1, self.n_samples)
        ends = [self.n_samples]
        candidates: list[tuple[float, int, int, int]] = []
        unrated = [(0, self.n_samples)]
        for _ in range(n_bkps):
            for start, end in unrated:
                if end - start > 1:
                    score, cut = self.cost.best_cut(start, end, self.weights(start, end))
                    heapq.heappush(candidates, (-score, cut, start, end))
            _, cut, start, end = heapq.heappop(candidates)
            ends.append(cut)
            unrated = [(start, cut), (cut, end)]
        return sorted(ends)

    def fit_predict(self, signal: np.ndarray, n_bkps: int) -> list[int]:
        return self.fit(signal).predict(n_bkps)


def step_weights(cuts: np.ndarray, length: int) -> np.ndarray:
    """One over the squared norm of a centred unit step, at each cut of so many samples."""
    return length / (cuts * (length - cuts))
