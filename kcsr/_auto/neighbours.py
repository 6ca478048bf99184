"""Where in a window the nearest neighbours of short shapes lie.

Buckets are too coarse for a faint change in a shape that repeats closely. A nearest neighbour has
the same phase, so however little two regimes differ, it lies in the same one.
"""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from kcsr._auto.buckets import MOST_ROWS
from kcsr._auto.channels import spread_rows
from kcsr._auto.loops import helper, hot
from kcsr._auto.partitions import box_sum, corner_sums, kernel_scores, quarters_at

TAPS = 16  # of a shape; longer ones follow a drifting rate
QUERIES = 640  # shapes whose neighbours are sought; more would make the least unevenness certain
SPACING = 4  # samples between queries, at least
NEAREST = 3  # blocks that each query points to
TIE = 1e-6  # correlations this close are ranked at random, and not by rounding errors


class Neighbours:
    def __init__(self, signal: np.ndarray, edges: np.ndarray) -> None:
        stretch = signal[:, edges[0] : edges[-1]]
        n, blocks = stretch.shape[1], len(edges) - 1
        self._sums = corner_sums(count_arcs(stretch, edges - edges[0]))
        # Shapes that overlap by more than half are taken for one witness.
        self._witnesses = min(2 * n / TAPS, QUERIES) / blocks

    def scores(self) -> np.ndarray:
        """Each segment's worth, with the arcs between blocks taken for a kernel."""
        return kernel_scores(self._sums + self._sums.T)

    def separation(self, start: int, cut: int, end: int) -> float:
        """In standard errors, how well neighbours keep to their own side of a cut."""
        return separation(self._sums, start, cut, end) * math.sqrt(self._witnesses * (end - start))


@hot
def separation(sums: np.ndarray, start: int, cut: int, end: int) -> float:
    """Under drift, neighbours keep to their side of any cut, and best far from it. So the quarters
    that meet at the cut must show it too, and what the halves of each side show is taken off.
    """
    first, last = quarters_at(start, cut, end)
    across = min(_loyalty(sums, start, cut, end), _loyalty(sums, first, cut, last))
    before = _loyalty(sums, start, (start + cut) // 2, cut) * (cut - start)
    after = _loyalty(sums, cut, (cut + end) // 2, end) * (end - cut)
    return across - max(0.0, (before + after) / (end - start))


@helper
def _loyalty(sums: np.ndarray, start: int, cut: int, end: int) -> float:
    """The correlation of a query's side with its neighbours' side, from the arcs' corner sums."""
    left, forth = box_sum(sums, start, cut, start, cut), box_sum(sums, start, cut, cut, end)
    back, right = box_sum(sums, cut, end, start, cut), box_sum(sums, cut, end, cut, end)
    margins = (left + forth) * (back + right) * (left + back) * (forth + right)
    return (left * right - forth * back) / math.sqrt(max(1.0, margins))


def count_arcs(stretch: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """arcs[i, j] is how many queries of block i have one of their nearest neighbours in block j."""
    n, blocks = stretch.shape[1], len(edges) - 1
    rows = spread_rows(n, MOST_ROWS)
    shapes = shapes_at(stretch, rows)
    asking = spread_rows(len(rows), min(QUERIES, math.ceil(n / SPACING)))
    best = best_products(shapes, shapes[:, asking], np.searchsorted(rows, edges))
    best = best + _tie_breaks(blocks)[:, : len(asking)]
    # A shape is like those that it overlaps, so their blocks do not count.
    reach = np.array([[1 - TAPS], [0], [TAPS - 1]])
    return arcs_to_best(best, *np.searchsorted(edges[1:-1], rows[asking] + reach, "right"))


@hot
def arcs_to_best(
    by_block: np.ndarray, first: np.ndarray, own: np.ndarray, last: np.ndarray
) -> np.ndarray:
    """From each query's `own` block to its best ones, but for those from `first` to `last`."""
    best, blocks, each = by_block.T.copy(), len(by_block), np.arange(len(own))
    best[each, np.minimum(first + np.arange((last - first).max() + 1)[:, None], last)] = -np.inf
    arcs = np.zeros((blocks, blocks))
    for _ in range(NEAREST):
        nearest = best.argmax(axis=1)
        np.add.at(arcs.ravel(), own * blocks + nearest, 1.0 * (best[each, nearest] > -np.inf))
        best[each, nearest] = -np.inf
    return arcs


@hot
def best_products(shapes: np.ndarray, queries: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """For each block of shapes and each query, their largest product. Both are in columns."""
    blocks = pairwise(bounds.tolist())
    return np.array([(shapes[:, first:last].T @ queries).max(axis=0) for first, last in blocks])


@hot
def shapes_at(stretch: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """A column for each row: every channel's taps around it, with a mean of 0 and a length of 1."""
    read = rows + (np.arange(TAPS)[:, None] - TAPS // 2)
    shapes = stretch.take(read, axis=1, mode="clip")
    shapes -= shapes.mean(axis=1, keepdims=True)
    shapes /= np.sqrt((shapes * shapes).sum(axis=1, keepdims=True)) + np.float32(1e-6)
    return shapes.reshape(-1, len(rows))


@lru_cache(maxsize=4)
def _tie_breaks(blocks: int) -> np.ndarray:
    return TIE * np.random.default_rng(0).random((QUERIES, blocks), np.float32).T.copy()
