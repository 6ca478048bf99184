"""AKS's two searches: binary segmentation proposes cuts, and a dynamic programme picks some."""

import heapq

import numpy as np
from scipy.spatial.distance import cdist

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


def best_subset(edges: np.ndarray, sums: np.ndarray, n_segments: int) -> list[int]:
    """The inner edges that leave the least scatter, given the features' running sums at all."""
    lengths = edges - edges[:, None]
    # A segment's scatter is Σ‖y‖² − ‖Σy‖²/length, and the first terms add up to a constant.
    explained = cdist(sums, sums, "sqeuclidean") / np.maximum(lengths, 1)
    explained[lengths <= 0] = -np.inf
    totals, starts = explained[0], []
    for _ in range(n_segments - 1):
        options = totals[:, None] + explained
        starts.append(options.argmax(axis=0))
        totals = options.max(axis=0)
    chosen = [len(edges) - 1]
    for start in reversed(starts):
        chosen.append(start[chosen[-1]])
    return edges[chosen[:0:-1]].tolist()
