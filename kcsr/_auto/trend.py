"""Changes of trend: the best fit by straight pieces."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from kcsr._auto.partitions import BestPartitions, without_short
from kcsr._core.segments import equal_split

GRID = 1000  # places for a cut; on a longer signal each cut is then moved to its best sample
SHORTEST = 3  # any two samples lie on a line


def trend_cuts(channels: np.ndarray, count: int | None, min_size: int) -> list[int]:
    n = channels.shape[1]
    lines = Lines(channels)
    blocks = min(n, max(GRID, 2 * (count or 0)))
    grid = np.arange(blocks + 1) * n // blocks
    shortest = max(min_size, min(SHORTEST, n // (count or 1)))
    scores = without_short(lines.table(grid), grid, shortest)
    if count is not None:
        best = BestPartitions(scores, count)
        if count not in best.counts:  # min_size leaves no room on the grid
            return equal_split(n, count).tolist()
        edges = best.edges(count)
    else:
        # BIC, with the signal's whole variance for noise: a cut must matter, not just be certain.
        # Sampling the same curve more densely must not make it matter more.
        edges = _penalised(scores, 2 * np.log(blocks) * n / blocks)
    rows = grid[edges].tolist()
    radius = -(-n // blocks) - 1
    for i in range(1, len(rows) - 1):
        start, cut, end = rows[i - 1 : i + 2]
        near = np.arange(max(cut - radius, start + shortest), min(cut + radius, end - shortest) + 1)
        if len(near) > 1:
            rows[i] = int(near[lines.gains(start, near, end).sum(axis=0).argmax()])
    return rows[1:-1]


def _penalised(scores: np.ndarray, penalty: float) -> list[int]:
    best, start_of = np.zeros(len(scores)), np.zeros(len(scores), np.intp)
    for end in range(1, len(scores)):
        totals = best[:end] + scores[end, :end]
        start_of[end] = totals.argmax()
        best[end] = totals[start_of[end]] - penalty
    edges = [len(scores) - 1]
    while edges[-1]:
        edges.append(int(start_of[edges[-1]]))
    return edges[::-1]


class Lines:
    """What straight lines explain of the channels, each in units of its variance."""

    def __init__(self, channels: np.ndarray) -> None:
        self.channels = channels
        self.variances = np.array([channel.var() or 1.0 for channel in channels], np.float64)

    def table(self, edges: np.ndarray) -> np.ndarray:
        """scores[end, start], for the segments between any two edges."""
        every = np.arange(len(edges))
        return sum(self._scores(edges, every, every[:, None]), np.zeros(1))

    def gains(self, start: int, cuts: np.ndarray, end: int) -> np.ndarray:
        """What each of some cuts of one segment gains: (channels, cuts)."""
        last = len(cuts) + 1
        inner, ones = np.arange(1, last), np.ones(len(cuts), np.intp)
        starts, ends = (
            np.array([0 * ones, inner, 0 * ones]),
            np.array([inner, last * ones, last * ones]),
        )
        scores = self._scores(np.r_[start, cuts, end], starts, ends)
        return np.array([before + after - whole for before, after, whole in scores])

    def _scores(
        self, edges: np.ndarray, start: np.ndarray, end: np.ndarray
    ) -> Iterator[np.ndarray]:
        """For each channel; `start` and `end` index the edges."""
        times = (edges - edges[0]).astype(np.float64)
        lengths = np.maximum(times[end] - times[start], 1)
        middles = (times[start] + times[end] - 1) / 2
        spreads = np.where(lengths > 1, lengths * (lengths**2 - 1) / 12, np.inf)
        for channel, variance in zip(self.channels, self.variances, strict=True):
            sums, moments = _running_sums(channel, edges)
            total = sums[end] - sums[start]
            tilt = moments[end] - moments[start] - middles * total
            yield (total**2 / lengths + tilt**2 / spreads) / variance


def _running_sums(channel: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Of the values, and of the values times their place, from the first edge to each."""
    sums = np.zeros((2, len(edges)))
    carried = np.zeros((2, 1))
    for start, end in pairwise([*range(edges[0], edges[-1], 1 << 16), edges[-1]]):
        values = channel[start:end]
        running = carried + np.cumsum([values, values * (np.arange(start, end) - edges[0])], axis=1)
        within = (edges > start) & (edges <= end)
        sums[:, within] = running[:, edges[within] - start - 1]
        carried = running[:, -1:]
    return sums
