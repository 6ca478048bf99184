"""Candidate change points of a long signal, found by merging short cells bottom-up.

Neighbours that are most alike merge first (Ward's rule), so the edges of a short, distinct
segment outlive those inside a long, even one.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Self, TypeVar

import numpy as np

from kcsr._core.compile import compiled
from kcsr._core.progress import progress_bar
from kcsr._core.threads import ordered_map, thread_count
from kcsr._search.features import Features

LONGEST_CELL = 16
CHUNK_VALUES = 1 << 20
CHUNK_ROWS = 1 << 15

Result = TypeVar("Result")
Pieces = tuple[np.ndarray, np.ndarray]  # the lengths and feature sums of consecutive pieces


class Cuts(NamedTuple):
    """Rising positions from 0 to n, and the sum of the features before each."""

    edges: np.ndarray
    prefixes: np.ndarray

    def take(self, indices: np.ndarray) -> Self:
        return type(self)(self.edges[indices], self.prefixes[indices])

    def union(self, other: Self) -> Self:
        edges, indices = np.unique(np.concatenate([self.edges, other.edges]), return_index=True)
        return type(self)(edges, np.concatenate([self.prefixes, other.prefixes])[indices])


def find_candidates(signal: np.ndarray, features: Features, count: int) -> Cuts:
    """Cut the signal into at most `count` pieces, in one pass and bounded memory."""
    cell = min(max(len(signal) // (4 * count), 1), LONGEST_CELL)

    def summarise(start: int, rows: np.ndarray) -> Pieces:
        edges = np.append(np.arange(0, len(rows), cell), len(rows))
        share = max(count // 4, 2 * count * len(rows) // len(signal))
        return _merge([(np.diff(edges), features.sums(rows, edges))], share)

    pieces: list[Pieces] = []
    for piece in _over_chunks(summarise, signal, "FastSegmenter, pass 1 of 2"):
        pieces.append(piece)
        if sum(len(lengths) for lengths, _ in pieces) > 8 * count:
            pieces = [_merge(pieces, 2 * count)]
    lengths, sums = _merge(pieces, count)
    return Cuts(_accumulate(lengths), _accumulate(sums))


def measure(signal: np.ndarray, features: Features, edges: np.ndarray, description: str) -> Cuts:
    """Sum the features up to the given edges, in one pass."""

    def summarise(start: int, rows: np.ndarray) -> tuple[int, np.ndarray]:
        first = int(np.searchsorted(edges, start, "right"))
        inner = edges[first : np.searchsorted(edges, start + len(rows))] - start
        return first - 1, features.sums(rows, np.concatenate([[0], inner, [len(rows)]]))

    totals = None
    for first, sums in _over_chunks(summarise, signal, description):
        if totals is None:
            totals = np.zeros((len(edges) - 1, sums.shape[1]))
        totals[first : first + len(sums)] += sums
    assert totals is not None
    return Cuts(edges, _accumulate(totals))


def _over_chunks(
    function: Callable[[int, np.ndarray], Result], signal: np.ndarray, description: str
) -> Iterator[Result]:
    """The chunks do not depend on the number of threads, so neither does the result."""
    size = min(CHUNK_VALUES // signal.shape[1], CHUNK_ROWS, max(len(signal) // 8 + 1, 1024))
    size = max(size, 6 * LONGEST_CELL)
    starts = range(0, len(signal), size)
    with progress_bar(description, len(starts)) as progress:
        for result in ordered_map(
            lambda start: function(start, signal[start : start + size]), starts, thread_count()
        ):
            yield result
            progress.update()


def _accumulate(values: np.ndarray) -> np.ndarray:
    return np.concatenate([np.zeros_like(values[:1]), np.cumsum(values, axis=0)])


def _merge(pieces: list[Pieces], count: int) -> Pieces:
    lengths, sums = map(np.concatenate, zip(*pieces, strict=True))
    _merge_in_place(lengths, sums, count)
    return lengths[lengths > 0], sums[lengths > 0]


@compiled(error_model="numpy", fastmath={"reassoc", "contract"})
def _merge_in_place(lengths: np.ndarray, sums: np.ndarray, count: int) -> None:
    """A piece that merges into its left neighbour is left with length 0."""
    size = len(lengths)
    before, after = np.arange(-1, size - 1), np.arange(1, size + 1)
    # A tournament tree: leaf size + i holds the cost of merging piece i with the next one.
    costs, winners = np.full(2 * size, np.inf), np.arange(-size, size)

    def update(left: int) -> None:
        right, node, cost = after[left], size + left, np.inf
        if right < size and lengths[left] > 0:
            a, b, cost = np.float64(lengths[left]), np.float64(lengths[right]), 0.0
            for feature in range(sums.shape[1]):
                cost += (b * sums[left, feature] - a * sums[right, feature]) ** 2
            cost /= a * b * (a + b)
        costs[node] = cost
        while node > 1:
            node //= 2
            child = 2 * node + (costs[2 * node + 1] < costs[2 * node])
            if costs[node] == costs[child] and winners[node] == winners[child]:
                break
            costs[node], winners[node] = costs[child], winners[child]

    for piece in range(size):
        update(piece)
    for _ in range(size - count):
        left = winners[1]
        right = after[left]
        for feature in range(sums.shape[1]):
            sums[left, feature] += sums[right, feature]
        lengths[left] += lengths[right]
        lengths[right] = 0
        after[left] = after[right]
        if after[left] < size:
            before[after[left]] = left
        for piece in (right, left, before[left]):
            if piece >= 0:
                update(piece)
