"""Cuts between blocks, judged by a table: scores[end, start] is the worth of that segment."""

from functools import lru_cache
from typing import Any

import numpy as np

Edges = np.ndarray  # between blocks, with an element for each cut


class BestPartitions:
    """Into 1, 2, ... and at most `most` segments, by dynamic programming.

    A segment that is not allowed scores minus infinity. `totals` has each count's score, from 1 on
    and as far as there is room.
    """

    def __init__(self, scores: np.ndarray, most: int) -> None:
        self._n = len(scores) - 1
        self._starts: list[np.ndarray] = []
        row_starts = np.arange(len(scores)) * len(scores)
        trials = np.empty_like(scores)
        best, totals = scores[:, 0], []
        while best[-1] > -np.inf:
            totals.append(best[-1])
            if len(totals) == most:
                break
            np.add(scores, best, out=trials)
            self._starts.append(trials.argmax(axis=1))
            best = trials.take(row_starts + self._starts[-1])
        self.totals = np.array(totals, np.float64)
        self.counts = range(1, len(totals) + 1)

    def edges(self, count: int) -> list[int]:
        edges = [self._n]
        for start_of in reversed(self._starts[: count - 1]):
            edges.append(start_of.item(edges[-1]))
        return [0, *reversed(edges)]


def without_short(scores: np.ndarray, edges: np.ndarray, shortest: float) -> np.ndarray:
    return np.where(edges[:, None] >= edges + shortest, scores, -np.inf)


def corner_sums(gram: np.ndarray) -> np.ndarray:
    """sums[i, j] is the sum of gram[:i, :j]."""
    sums = np.zeros((len(gram) + 1,) * 2)
    gram.cumsum(axis=0).cumsum(axis=1, out=sums[1:, 1:])
    return sums


def kernel_scores(sums: np.ndarray) -> np.ndarray:
    """The scatter that each segment's mean explains, from a Gram matrix's corner sums.

    The table is symmetric.
    """
    own = sums.diagonal()
    return (own[:, None] + own - 2 * sums) * _inverse_lengths(len(sums))


@lru_cache(maxsize=16)
def _inverse_lengths(n_edges: int) -> np.ndarray:
    edges = np.arange(n_edges)
    return 1 / np.maximum(np.abs(edges[:, None] - edges), 1)


def gain(scores: np.ndarray, start: Any, cut: Any, end: Any) -> np.ndarray:
    return scores[cut, start] + scores[end, cut] - scores[end, start]


def gains(scores: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """What a cut at each edge gains in each segment, or 0 outside it: (segments, edges)."""
    edges = np.arange(len(scores))
    found = scores[starts] + scores[ends] - scores[ends, starts, None]
    found *= (starts[:, None] < edges) & (edges < ends[:, None])
    return found


def ratio(value: Any, usual: Any) -> np.ndarray:
    """Finite, also where there is no noise or no change."""
    return np.where(value > 1e-9, value, 0) / np.maximum(usual, 1e-6 * np.maximum(value, 1e-9))


def quarters_at(start: Edges, cut: Edges, end: Edges) -> tuple[Edges, Edges]:
    """The far edges of the two sides' quarters that meet at each cut."""
    return cut - np.maximum(1, (cut - start) // 4), cut + np.maximum(1, (end - cut) // 4)


def triples(edges: list[int]) -> list[tuple[int, int, int]]:
    """Each cut between its neighbours."""
    return list(zip(edges, edges[1:], edges[2:], strict=False))
