"""The dynamic programme in NumPy, for signals that take less time than loading compiled code."""

import numpy as np

from kcsr._core.embedding import Embedding
from kcsr._search.optima import Solutions

MOST_SAMPLES = 2500
ENDS_AT_ONCE = 48
# Of totals this close, the one whose last segment starts first wins, here and in the compiled
# programme. Otherwise rounding would decide ties, and each would decide them differently.
TIE = 1e-11


def solve_short(
    signal: np.ndarray, embedding: Embedding, most: int, balance: float, min_size: int
) -> Solutions:
    points = embedding.points(signal)
    best = np.full((most + 1, len(points) + 1), np.inf)
    best[0, 0] = 0.0
    costs_by_last: list[np.ndarray] = []  # [last sample][start]
    pair_sums = np.zeros(len(points))  # [s]: D summed over the pairs from s to the block
    for first in range(0, len(points), ENDS_AT_ONCE):
        stop = min(first + ENDS_AT_ONCE, len(points))
        values = embedding.all_pairs(points[first:stop], points[:stop])
        values[:, first:] = np.tril(values[:, first:], -1)
        sums = np.cumsum(values[:, ::-1], axis=1)[:, ::-1]
        for row, out in zip(sums, values, strict=True):
            pair_sums[:stop] += row
            out[:] = pair_sums[:stop]
        lengths = np.arange(first + 1.0, stop + 1)[:, None] - np.arange(stop)
        costs = 2 * values / np.maximum(lengths, 1)
        if balance:
            costs += balance * lengths**2
        costs[lengths < min_size] = np.inf
        costs_by_last.extend(costs)
        for level in range(1, min(most, stop) + 1):
            np.add(costs, best[level - 1, :stop], out=values)
            values.min(axis=1, out=best[level, first + 1 : stop + 1])

    def edges(count: int) -> np.ndarray:
        found = [len(points)]
        for level in range(count, 0, -1):
            end = found[-1]
            totals = best[level - 1, :end] + costs_by_last[end - 1][:end]
            found.append(int(np.argmax(totals <= best[level, end] * (1 + TIE))))
        return np.array(found[::-1])

    return Solutions.exact(best[1:, -1].copy(), edges)
