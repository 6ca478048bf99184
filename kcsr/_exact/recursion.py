"""The dynamic programme's step: the best cuts up to each end in one block of samples.

best[c, e] is the least cost of cutting the first e samples into c segments. A segment that starts
before the block costs its part up to the block's head, its part in the block, and what joining
the two adds. Two lower bounds on the last term rule out nearly all starts:

- It is never negative. That suffices where the signal has changed since the start.
- It grows with the distance between the two parts' means, so by the triangle inequality it is
  nearly that of the next tile's first sample. That also holds in noise.
"""

from typing import NamedTuple

import numpy as np

from kcsr._core.compile import compiled, compiled_within
from kcsr._exact.strips import Strip, fill_scatters
from kcsr._vector.tiles import TILE

ROUNDING = 1e-6  # of a scatter; a root would amplify it


class Rules(NamedTuple):
    balance: float
    min_size: int
    tie: float  # among totals within this share of each other the earliest start wins, unless 0


@compiled(error_model="numpy")
def extend(
    strip: Strip,
    pair_sums: np.ndarray,
    tile_scatters: np.ndarray,
    earliest: int,
    block: int,
    levels: np.ndarray,
    rules: Rules,
    best: np.ndarray,
    last_starts: np.ndarray,
) -> None:
    """Fill `best` and `last_starts` at these counts, for the ends block + 1 ... block + TILE.

    `tile_scatters[s]` is the scatter from s to the end of its tile; the block's are filled in.
    """
    balance, min_size, tie = rules
    costs, from_head, from_next = np.empty(TILE), np.empty(TILE), np.empty(TILE)
    fill_scatters(strip, pair_sums, block, block, from_head)

    # The previous winner and a cut at the block's head set the bar that other starts must pass.
    bars, close_bars = np.empty(len(best)), np.empty(len(best))
    for level in levels:
        for start in (max(last_starts[level, block], earliest), block):
            fill_scatters(strip, pair_sums, block, start, costs)
            _add_rules(costs, block, start, balance, min_size)
            _offer(costs, level, start, block, tie, best, last_starts)
        bars[level] = _bar(best, level, block, tie, from_head, 0, balance)

    to_head, close_to_head, hopeful = np.empty(TILE), np.empty(TILE), np.empty_like(levels)
    for first in range(earliest, block, TILE):
        following = first + TILE
        gap = block - following
        for index in range(TILE):
            length = np.float64(np.int32(block - first - index))
            scatter = 2 * pair_sums[np.uint64(first + index)] / length
            to_head[index] = scatter + balance * length * length
        n_hopeful = 0
        for level in levels:
            hopeful[n_hopeful] = level
            n_hopeful += _any_below(best, level - 1, first, to_head, bars[level])
        if not n_hopeful:
            continue

        fill_scatters(strip, pair_sums, block, following, from_next)
        next_to_head = 2 * pair_sums[following] / max(gap, 1)
        joining = 0.0
        for column in range(TILE):
            from_next[column] -= next_to_head
            joining = max(joining, from_next[column] - from_head[column])
        for index in range(TILE):
            start, length = np.uint64(first + index), np.float64(np.int32(block - first - index))
            scatter = 2 * pair_sums[start] / length
            apart = max(scatter - tile_scatters[start] - next_to_head, 0.0) + ROUNDING * scatter
            shift = apart * (length - gap) / (max(gap, 1) * length)  # of the mean, squared
            close_to_head[index] = to_head[index] - 2 * np.sqrt(TILE * joining * shift)
        n_levels = 0
        for place in range(n_hopeful):
            level = hopeful[n_levels] = hopeful[place]
            close_bars[level] = _bar(best, level, block, tie, from_next, gap, balance)
            n_levels += _any_below(best, level - 1, first, close_to_head, close_bars[level])

        for index in range(TILE if n_levels else 0):
            start, has_costs = first + index, False
            for place in range(n_levels):
                level = hopeful[place]
                before = best[level - 1, start]
                if (
                    before + close_to_head[index] < close_bars[level]
                    and before + to_head[index] < bars[level]
                ):
                    if not has_costs:
                        fill_scatters(strip, pair_sums, block, start, costs)
                        _add_rules(costs, block, start, balance, min_size)
                        has_costs = True
                    _offer(costs, level, start, block, tie, best, last_starts)

    tile_scatters[block] = from_head[-1]
    for start in range(block + 1, block + TILE):
        fill_scatters(strip, pair_sums, block, start, costs)
        tile_scatters[start] = costs[-1]
        _add_rules(costs, block, start, balance, min_size)
        for level in levels:
            _offer(costs, level, start, block, tie, best, last_starts)


@compiled(_nrt=False)
def _add_rules(costs: np.ndarray, block: int, start: int, balance: float, min_size: int) -> None:
    """Turn the scatters from `start` to the block's ends into costs."""
    for column in range(TILE):
        length = np.float64(np.int32(block + column + 1 - start))
        costs[column] = costs[column] + balance * length * length if length >= min_size else np.inf


@compiled(_nrt=False)
def _bar(
    best: np.ndarray,
    level: int,
    block: int,
    tie: float,
    added: np.ndarray,
    gap: int,
    balance: float,
) -> float:
    """The cost up to the head from which a start wins at no end.

    The start lies at least `gap` before the head, and each end adds at least `added` in scatter.
    """
    records = best[level, block + 1 :]
    even = odd = -np.inf  # two, so that each comparison need not wait for the last
    for column in range(TILE):
        growth = balance * (column + 1) * (2 * gap + column + 1)
        even, odd = odd, max(even, _with_ties(records[column], tie) - added[column] - growth)
    return max(even, odd)


@compiled(_nrt=False)
def _any_below(best: np.ndarray, level: int, first: int, costs: np.ndarray, bar: float) -> bool:
    before, found = best[level, first:], False
    for index in range(TILE):
        found |= before[index] + costs[index] < bar
    return found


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
            is_better = _with_ties(value, tie) < record
            is_earlier = (start < holder) & (value < _with_ties(record, tie))
            holders[column] = np.int32(start) if is_better | is_earlier else holder
            records[column] = min(value, record)


@compiled_within
def _with_ties(total: float, tie: float) -> float:
    """Just above the totals that tie with this one, even if it is 0."""
    return total * (1 + tie) + tie * 1e-280
