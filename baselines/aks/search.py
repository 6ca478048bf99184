"""AKS's search for cuts."""

import heapq

import numpy as np

from .nystrom import NystromCost


def binary_cuts(cost: NystromCost, n_samples: int, n_cuts: int) -> dict[int, float]:
    """Binary segmentation: cuts in the order made, and their gains. The earliest wins a tie."""
    gains = {}
    candidates: list[tuple[float, int, int, int]] = []
    unrated = [(0, n_samples)]
    for _ in range(n_cuts):
        for start, end in unrated:
            if (length := end - start) > 1:
                left = np.arange(1, length)
                gain, cut = cost.best_cut(start, end, length / (left * (length - left)))
                heapq.heappush(candidates, (-gain, cut, start, end))
        loss, cut, start, end = heapq.heappop(candidates)
        gains[cut] = -loss
        unrated = [(start, cut), (cut, end)]
    return gains
