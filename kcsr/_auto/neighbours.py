"""Where in a window the nearest neighbours of short shapes lie.

Buckets are too coarse for a faint change in a shape that repeats closely. A nearest neighbour has
the same phase, so however little two regimes differ, it lies in the same one.
"""

from functools import lru_cache

import numpy as np

from kcsr._auto.channels import spread_rows
from kcsr._auto.partitions import Edges, corner_sums, quarters_at

TAPS = 16  # of a shape; longer ones follow a drifting rate
QUERIES = 640  # shapes whose neighbours are sought; more would make the least unevenness certain
MOST_SHAPES = 8192  # among which; a longer window is sampled, with its taps as far apart
NEAREST = 3  # blocks that each query points to
TIE = 1e-6  # correlations this close are ranked at random, and not by rounding errors


class Neighbours:
    def __init__(self, signal: np.ndarray, edges: np.ndarray) -> None:
        stretch, self._edges = signal[:, edges[0] : edges[-1]], edges - edges[0]
        dilation = max(1, round(stretch.shape[1] / MOST_SHAPES))
        self._rows_per_query = max(TAPS * dilation / 2, stretch.shape[1] / QUERIES)
        self._sums = corner_sums(count_arcs(stretch, self._edges, dilation))

    def separation(self, start: Edges, cut: Edges, end: Edges) -> np.ndarray:
        """In standard errors, how well neighbours keep to their own side of each cut.

        Under drift they keep to any side, and mostly far from the cut. So the quarters that meet
        at the cut must show it too, and what the halves of each side show is taken off.
        """
        first, last = quarters_at(start, cut, end)
        whole, near, before, after = self._loyalty(
            np.array([start, first, start, cut]),
            np.array([cut, cut, (start + cut) // 2, (cut + end) // 2]),
            np.array([end, last, cut, end]),
        )
        inside = (before * (cut - start) + after * (end - cut)) / (end - start)
        independent = (self._edges[end] - self._edges[start]) / self._rows_per_query
        return (np.minimum(whole, near) - inside.clip(0)) * np.sqrt(independent)

    def _loyalty(self, start: Edges, cut: Edges, end: Edges) -> np.ndarray:
        """The correlation of a query's side with its neighbours' side."""
        edges = np.array([start, cut, end])
        arcs = np.diff(np.diff(self._sums[edges[:, None], edges], axis=0), axis=1)
        margins = arcs.sum(axis=0).prod(axis=0) * arcs.sum(axis=1).prod(axis=0)
        return (arcs[0, 0] * arcs[1, 1] - arcs[0, 1] * arcs[1, 0]) / np.sqrt(margins.clip(1))


def count_arcs(stretch: np.ndarray, edges: np.ndarray, dilation: int) -> np.ndarray:
    """arcs[i, j] is how many queries of block i have one of their nearest neighbours in block j."""
    n, blocks = stretch.shape[1], len(edges) - 1
    rows = spread_rows(n, MOST_SHAPES)
    shapes = _shapes(stretch, rows, dilation)
    asking = spread_rows(len(rows), QUERIES)
    queries, places = shapes[:, asking], rows[asking]
    bounds = np.searchsorted(rows, edges).tolist()
    best = np.empty((blocks, len(asking)), np.float32)
    for block in range(blocks):
        (shapes[:, bounds[block] : bounds[block + 1]].T @ queries).max(axis=0, out=best[block])
    best += _tie_breaks()[:blocks, : len(asking)]
    reach = TAPS * dilation  # a shape is like those that it overlaps
    best[(edges[1:, None] > places - reach) & (edges[:-1, None] < places + reach)] = -np.inf
    best, each = best.T.copy(), np.arange(len(asking))
    own = np.searchsorted(edges, places, "right") - 1
    arcs = np.zeros(blocks * blocks)
    for _ in range(NEAREST):
        nearest = best.argmax(axis=1)
        arcs += np.bincount(own * blocks + nearest, best[each, nearest] > -np.inf, len(arcs))
        best[each, nearest] = -np.inf
    return arcs.reshape(blocks, blocks)


def _shapes(stretch: np.ndarray, rows: np.ndarray, dilation: int) -> np.ndarray:
    """A column for each row: every channel's taps around it, with a mean of 0 and a length of 1."""
    last = stretch.shape[1] - 1
    read = np.abs(rows + dilation * (np.arange(TAPS)[:, None] - TAPS // 2))
    shapes = stretch.take(last - np.abs(last - read), axis=1, mode="clip")  # mirrored at the ends
    shapes -= shapes.mean(axis=1, keepdims=True)
    shapes /= np.sqrt((shapes * shapes).sum(axis=1, keepdims=True)) + np.float32(1e-6)
    return shapes.reshape(-1, len(rows))


@lru_cache(maxsize=1)
def _tie_breaks() -> np.ndarray:
    return TIE * np.random.default_rng(0).random((160, QUERIES), np.float32)
