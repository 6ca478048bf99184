"""Which segments look alike, and so share a state."""

import numpy as np
from numpy.typing import NDArray

from kcsr._auto.blocks import Signal, rows_of_blocks

PARTS = 8  # of a segment; how they differ from each other tells what counts as alike
ROWS = 64  # read in each part
ALIKE = 4.0


def find_states(signal: Signal, cuts: NDArray[np.intp], n_states: int | None) -> NDArray[np.intp]:
    """One state for each segment, numbered in order of first appearance."""
    edges = np.r_[0, cuts, signal.n]
    count = len(edges) - 1
    rows = np.hstack(
        [rows_of_blocks(np.array([0, 4096]), PARTS * ROWS) * n // 4096 for n in np.diff(edges)]
    )
    rows = (rows + edges[:-1]).T.ravel()
    views = [signal.taps(rows, 1, 1)[:, 0]]
    for width in 1, 4, 16:
        moves = np.diff(signal.taps(rows, 2, width), axis=1)[:, 0]
        views += [moves, np.abs(moves)]
    distances = np.zeros((count, count))
    for parts in np.vstack(views).reshape(-1, count, PARTS, ROWS).mean(axis=3):
        means, scatter = parts.mean(axis=1), parts.var(axis=1) + 1e-9
        ratios = (means - means[:, None]) ** 2 / (scatter + scatter[:, None])
        distances = np.maximum(distances, ratios)
    np.fill_diagonal(distances, np.inf)
    states = np.arange(count)
    for _ in range(count - min(count, n_states or 1)):
        first, second = divmod(int(distances.argmin()), count)
        if n_states is None and distances[first, second] > ALIKE:
            break
        distances[first] = distances[:, first] = (distances[first] + distances[second]) / 2
        distances[second] = distances[:, second] = np.inf
        states[states == second] = first
    return np.unique(states, return_inverse=True)[1]
