"""The dynamic programme's step: the best cuts up to each end in one block of samples.

best[c, e] is the least cost of cutting the first e samples into c segments. A segment that starts
before the block costs its part up to the block's head, its part in the block, and what joining
the two adds. Two lower bounds on the last term rule out nearly all starts:

- It is never negative. That suffices where the signal has changed since the start.
- It grows with the distance between the two parts' means, so by the triangle inequality it is
  nearly that of the next tile's first sample. That also holds in noise.

A start that passes both is compared with that sample at every end, once for all counts.
"""

from typing import NamedTuple

import numpy as np

from kcsr._core.compile import compiled, compiled_within
from kcsr._exact.strips import Strip, fill_scatters
from kcsr._vector import simd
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

    # The previous winner and a cut at the block's head set the bar that other starts must pass:
    # the cost up to the head from which a start wins at no end.
    bars, added = np.empty(len(best)), np.empty(TILE)
    _least_added(from_head, 0, rules, added)
    for level in levels:
        for start in (max(last_starts[level, block], earliest), block):
            fill_scatters(strip, pair_sums, block, start, costs)
            _add_rules(costs, block, start, balance, min_size)
            _offer(costs, level, start, block, tie, best, last_starts)
        bars[level] = _with_ties(_largest_difference(best[level, block + 1 :], added), tie)

    to_head, room, hopeful = np.empty(TILE), np.empty(TILE), np.empty_like(levels)
    negated, close_to_head, close_bars = np.empty(TILE), np.empty(TILE), np.empty(len(best))
    for first in range(earliest if len(levels) else block, block, TILE):
        following = first + TILE
        gap = block - following
        for index in range(TILE):
            length = np.float64(np.int32(block - first - index))
            scatter = 2 * pair_sums[np.uint64(first + index)] / length
            to_head[index] = scatter + balance * length * length
            negated[index] = -to_head[index]
        n_hopeful = 0
        for level in levels:
            hopeful[n_hopeful] = level
            n_hopeful += -_largest_difference(negated, best[level - 1, first:]) < bars[level]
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
        _least_added(from_next, gap, rules, added)
        room[:] = -np.inf  # the most that a start may cost up to the head, at any count
        for level in hopeful[:n_hopeful]:
            close_bar = _with_ties(_largest_difference(best[level, block + 1 :], added), tie)
            close_bars[level], bar, before = close_bar, bars[level], best[level - 1, first:]
            for index in range(TILE):
                own = close_bar - before[index] if before[index] + to_head[index] < bar else -np.inf
                room[index] = max(room[index], own)

        for index in range(TILE):
            if close_to_head[index] < room[index]:
                start = first + index
                fill_scatters(strip, pair_sums, block, start, costs)
                least = balance * (block - start) ** 2 - _largest_difference(from_next, costs)
                if least < room[index]:
                    _add_rules(costs, block, start, balance, min_size)
                    for level in hopeful[:n_hopeful]:
                        if best[level - 1, start] + least < close_bars[level]:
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
def _least_added(scatters: np.ndarray, gap: int, rules: Rules, out: np.ndarray) -> None:
    """What each end adds to the cost of a start `gap` or more before the head, less a tie."""
    for column in range(TILE):
        growth = rules.balance * (column + 1) * np.int32(2 * gap + column + 1)
        out[column] = (scatters[column] + growth) * (1 - rules.tie)


@compiled(_nrt=False)
def _largest_difference(left: np.ndarray, right: np.ndarray) -> float:
    largest = simd.subtract(simd.load(left, 0), simd.load(right, 0))
    for at in range(simd.lanes(left), TILE, simd.lanes(left)):
        largest = simd.maximum(largest, simd.subtract(simd.load(left, at), simd.load(right, at)))
    return simd.largest_lane(largest)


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
