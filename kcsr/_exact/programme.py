"""The dynamic programme for the global optimum.

best[c, e] is the least cost of cutting the first e samples into c segments. Joining two pieces
never lowers their cost, so a start that is far behind at the head of a block cannot win within
the block. That rules out nearly all starts, and leaves the kernel values as the main work.
"""

import numpy as np

from kcsr._core.checks import check_memory
from kcsr._core.compile import compiled, compiled_within
from kcsr._core.embedding import Embedding
from kcsr._exact.bounds import everywhere, narrow_down
from kcsr._exact.precision import with_enough_precision
from kcsr._exact.strips import Strip, fill_scatters, sweep
from kcsr._search.optima import Optima, Solutions
from kcsr._vector.tiles import TILE

CHUNK = 512  # starts that are screened together


def solve_compiled(
    signal: np.ndarray,
    embedding: Embedding,
    most: int,
    balance: float,
    min_size: int,
    precision: str,
    every_count: bool,
    tie: float,
) -> Solutions:
    """Among totals within a share `tie` of each other, the earliest start wins, unless it is 0."""
    n_samples, n_features = signal.shape
    check_memory("ExactSegmenter", n_samples, n_samples * (12 * most + 8 * n_features))

    if every_count:
        earliest, may_end = everywhere(n_samples, most)
    else:
        earliest, may_end = narrow_down(signal, embedding, most, balance, min_size)

    def solve(points: np.ndarray, by_products: bool) -> tuple[float, Optima]:
        best = np.full((most + 1, len(points) + 1), np.inf)
        best[0, 0] = 0.0
        last_starts = np.zeros(best.shape, np.int32)
        strips = sweep(points, embedding.is_rbf, by_products, earliest, "ExactSegmenter")
        for first, allowed, (block, strip, pair_sums) in zip(
            earliest, may_end, strips, strict=True
        ):
            levels = np.flatnonzero(allowed[1 : block + TILE + 1]) + 1
            if len(levels):
                _extend(
                    strip,
                    pair_sums,
                    first,
                    block,
                    levels,
                    balance,
                    min_size,
                    tie,
                    best,
                    last_starts,
                )
        objectives = best[1:, n_samples].copy()
        if not may_end.all():
            objectives[:-1] = np.nan
        return np.nanmin(objectives), Optima(objectives, last_starts[:, : n_samples + 1])

    optima = with_enough_precision(signal, embedding, solve, precision)
    return Solutions.exact(optima.objectives, optima.edges)


@compiled(error_model="numpy")
def _extend(
    strip: Strip,
    pair_sums: np.ndarray,
    earliest: int,
    block: int,
    levels: np.ndarray,
    balance: float,
    min_size: int,
    tie: float,
    best: np.ndarray,
    last_starts: np.ndarray,
) -> None:
    """Fill `best` and `last_starts` at these counts, for the ends block + 1 ... block + TILE."""
    costs, from_head = np.empty(TILE), np.empty(TILE)
    _fill_costs(strip, pair_sums, block, block, balance, 1, from_head)

    # The previous winner and a cut at the block's head set the bar that other starts must pass.
    bars = np.full(len(best), -np.inf)
    for level in levels:
        for start in (max(last_starts[level, block], earliest), block):
            _fill_costs(strip, pair_sums, block, start, balance, min_size, costs)
            _offer(costs, level, start, block, tie, best, last_starts)
        for column in range(TILE):
            record = _with_ties(best[level, block + 1 + column], tie)
            bars[level] = max(bars[level], record - from_head[column])

    to_head, passed = np.empty(CHUNK), np.empty(CHUNK, np.int64)
    for first in range(earliest, block, CHUNK):
        size = min(CHUNK, block - first)
        sums = pair_sums[first:]
        for index in range(size):
            length = np.float64(np.int32(block - first - index))
            to_head[index] = 2 * sums[index] / length + balance * length * length
            passed[index] = 0
        for level in levels:
            before, bar = best[level - 1, first:], bars[level]
            for index in range(size):
                passed[index] |= before[index] + to_head[index] < bar
        for index in range(size):
            if passed[index]:
                start = first + index
                _fill_costs(strip, pair_sums, block, start, balance, min_size, costs)
                for level in levels:
                    if best[level - 1, start] + to_head[index] < bars[level]:
                        _offer(costs, level, start, block, tie, best, last_starts)

    for start in range(block + 1, block + TILE):
        _fill_costs(strip, pair_sums, block, start, balance, min_size, costs)
        for level in levels:
            _offer(costs, level, start, block, tie, best, last_starts)


@compiled(_nrt=False)
def _fill_costs(
    strip: Strip,
    pair_sums: np.ndarray,
    block: int,
    start: int,
    balance: float,
    min_size: int,
    costs: np.ndarray,
) -> None:
    fill_scatters(strip, pair_sums, block, start, costs)
    for column in range(TILE):
        length = np.float64(np.int32(block + column + 1 - start))
        costs[column] = costs[column] + balance * length * length if length >= min_size else np.inf


@compiled(_nrt=False)
def _offer(
    costs: np.ndarray,
    level: int,
    start: int,
    block: int,
    tie: float,
    best: np.ndarray,
    last_starts: np.ndarray,
) -> None:
    before = best[level - 1, start]
    records, holders = best[level, block + 1 :], last_starts[level, block + 1 :]
    wins = False
    for column in range(TILE):
        wins |= before + costs[column] < _with_ties(records[column], tie)
    if wins:  # rare, and stores cost more than comparisons
        for column in range(TILE):
            value, record, holder = before + costs[column], records[column], holders[column]
            is_better = _with_ties(value, tie) <= record and value < record
            is_earlier = start < holder and value < _with_ties(record, tie)
            holders[column] = np.int32(start) if is_better or is_earlier else holder
            records[column] = min(value, record)


@compiled_within
def _with_ties(total: float, tie: float) -> float:
    """Just above the totals that tie with this one, even if it is 0."""
    return total + tie * (total + 1e-280) if tie else total
