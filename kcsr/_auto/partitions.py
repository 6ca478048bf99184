"""Cuts between blocks, judged by a table: scores[end, start] is the worth of that segment."""

from collections.abc import Iterator

import numpy as np


def best_partitions(scores: np.ndarray) -> Iterator[list[int]]:
    """The edges of the best partition into 1, 2, ... segments, by dynamic programming.

    A segment that is not allowed scores minus infinity.
    """
    ends = np.arange(len(scores))
    totals = np.empty_like(scores)
    best = scores[:, 0]
    starts: list[np.ndarray] = []
    while best[-1] > -np.inf:
        edges = [len(scores) - 1]
        for start_of in reversed(starts):
            edges.append(int(start_of[edges[-1]]))
        yield [0, *reversed(edges)]
        np.add(scores, best, out=totals)
        starts.append(totals.argmax(axis=1))
        best = totals[ends, starts[-1]]


def without_short(scores: np.ndarray, edges: np.ndarray, shortest: float) -> np.ndarray:
    return np.where(edges[:, None] - edges >= shortest, scores, -np.inf)


def corner_sums(gram: np.ndarray) -> np.ndarray:
    """sums[i, j] is the sum of gram[:i, :j]."""
    sums = np.zeros((len(gram) + 1,) * 2)
    sums[1:, 1:] = gram.cumsum(axis=0).cumsum(axis=1)
    return sums


def kernel_scores(sums: np.ndarray) -> np.ndarray:
    """The scatter that each segment's mean explains, from a Gram matrix's corner sums."""
    edges, own = np.arange(len(sums)), sums.diagonal()
    return (own[:, None] + own - 2 * sums) / np.maximum(edges[:, None] - edges, 1)


def gain(scores: np.ndarray, start: int, cut: int, end: int) -> float:
    return float(scores[cut, start] + scores[end, cut] - scores[end, start])


def gains(scores: np.ndarray, start: int, end: int) -> np.ndarray:
    """What each cut inside a segment gains, from the one at start + 1 on."""
    return scores[start + 1 : end, start] + scores[end, start + 1 : end] - scores[end, start]


def ratio(value: float, usual: float) -> float:
    """Finite, also where there is no noise or no change."""
    return float(value / max(usual, 1e-6 * value)) if value > 1e-9 else 0.0


def triples(edges: list[int]) -> list[tuple[int, int, int]]:
    """Each cut between its neighbours."""
    return list(zip(edges, edges[1:], edges[2:], strict=False))
