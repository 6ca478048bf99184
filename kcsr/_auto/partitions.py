"""Cuts between blocks, judged by a table: scores[end, start] is the worth of that segment."""

from typing import Any

import numpy as np

from kcsr._auto.loops import helper, hot


class BestPartitions:
    """Into 1, 2, ... and at most `most` segments, by dynamic programming.

    A segment that is not allowed scores minus infinity. `totals` has each count's score, from 1 on
    and as far as there is room.
    """

    def __init__(self, scores: np.ndarray, most: int) -> None:
        self._scores = scores
        self._best = best_totals(scores, max(1, min(most, len(scores) - 1)))
        self.totals = self._best[self._best[:, -1] > -np.inf, -1]
        self.counts = range(1, len(self.totals) + 1)

    def edges(self, count: int) -> list[int]:
        return best_edges(self._scores, self._best, count).tolist()


@hot
def best_totals(scores: np.ndarray, most: int) -> np.ndarray:
    """For each count, from 1 on, and each end."""
    best = np.empty((most, len(scores)))
    best[0] = scores[:, 0]
    for count in range(1, most):
        best[count] = (scores + best[count - 1]).max(axis=1)
    return best


@hot
def best_edges(scores: np.ndarray, best: np.ndarray, count: int) -> np.ndarray:
    """Finding these few starts again is quicker than recording them all."""
    edges = np.zeros(count + 1, np.intp)
    edges[count] = len(scores) - 1
    for cut in range(count - 1, 0, -1):
        end = edges[cut + 1]
        edges[cut] = (scores[end, :end] + best[cut - 1, :end]).argmax()
    return edges


@hot
def without_short(scores: np.ndarray, edges: np.ndarray, shortest: int) -> np.ndarray:
    return np.where(edges[:, None] >= edges + shortest, scores, -np.inf)


@hot
def corner_sums(gram: np.ndarray) -> np.ndarray:
    """sums[i, j] is the sum of gram[:i, :j]."""
    sums = np.zeros((len(gram) + 1,) * 2)
    gram.cumsum(axis=0).cumsum(axis=1, out=sums[1:, 1:])
    return sums


@helper
def box_sum(sums: np.ndarray, top: int, bottom: int, left: int, right: int) -> float:
    return sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]


@hot
def kernel_scores(sums: np.ndarray) -> np.ndarray:
    """The scatter that each segment's mean explains, from a Gram matrix's corner sums.

    The table is symmetric.
    """
    own, edges = sums.diagonal(), np.arange(len(sums))
    return (own[:, None] + own - 2 * sums) / np.maximum(np.abs(edges[:, None] - edges), 1)


@helper
def gain(scores: np.ndarray, start: int, cut: Any, end: int) -> Any:
    return scores[cut, start] + scores[end, cut] - scores[end, start]


@helper
def quarters_at(start: int, cut: int, end: int) -> tuple[int, int]:
    """The far edges of the two sides' quarters that meet at a cut."""
    return cut - max(1, (cut - start) // 4), cut + max(1, (end - cut) // 4)


def triples(edges: list[int]) -> list[tuple[int, int, int]]:
    """Each cut between its neighbours."""
    return list(zip(edges, edges[1:], edges[2:], strict=False))
