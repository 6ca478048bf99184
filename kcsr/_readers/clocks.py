"""How a column of numbers moves. The more its name or place suggests a clock, the less is asked."""

from typing import NamedTuple

import numpy as np

FEWEST_ROWS = 8  # fewer may rise by chance
GLANCED_ROWS, JUDGED_ROWS = 128, 1 << 21
MOST_DRIFT, SLIGHT_DRIFT = 0.04, 0.005  # from an even pace, as shares of the distance covered


class Ticks(NamedTuple):
    """The changes of a column, signed so that most are positive."""

    steps: np.ndarray
    rows: np.ndarray  # where each arrives
    wraps: np.ndarray  # whether it falls from the top of the range to the bottom
    n_rows: int

    @property
    def n_back(self) -> int:
        return int(np.count_nonzero((self.steps < 0) & ~self.wraps))


def offsets(column: np.ndarray) -> np.ndarray:
    """As floats. Integers and times count from their first, which keeps their last digits."""
    if column.dtype.kind == "f":
        return column.astype(np.float64)
    whole = column.astype(np.int64)
    return (whole - whole[:1]).astype(np.float64)


def ticks_of(column: np.ndarray) -> Ticks:
    rows = np.flatnonzero(np.isfinite(column))
    values = offsets(column[rows])
    steps = np.diff(values)
    at = np.flatnonzero(steps)
    steps = steps[at]
    if 2 * np.count_nonzero(steps < 0) > len(steps):
        values, steps = -values, -steps
    wraps = steps < 0
    if wraps.any():
        low, high, usual = values.min(), values.max(), np.median(steps[steps > 0])
        slack = max(1.5 * usual, 0.15 * (high - low))  # months differ in length
        wraps &= (values[at] >= high - slack) & (values[at + 1] <= low + slack)
        wraps &= steps < -2 * usual
    return Ticks(steps, rows[at + 1], wraps, len(column))


def goes_up_and_down(column: np.ndarray) -> bool:
    """A glance that settles nearly every measurement."""
    steps = np.diff(offsets(column[:GLANCED_ROWS]))
    up, down = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return bool(min(up, down) > max(2, 0.3 * (up + down)))


def keeps_pace(column: np.ndarray) -> bool:
    """It advances at one pace, though it may jitter, repeat, step back or wrap.

    Such a column says nothing but the row's place, whatever it is called.
    """
    ticks = ticks_of(column[:JUDGED_ROWS])
    count = len(ticks.steps)
    if count < FEWEST_ROWS - 1 or 10 * ticks.n_back > count or 4 * ticks.wraps.sum() > count + 1:
        return False
    waits = np.diff(ticks.rows)
    if max(ticks.rows[0], ticks.n_rows - ticks.rows[-1]) > 2 * waits.max() + ticks.n_rows // 50:
        return False  # it stands still at one end
    steps, waits = ticks.steps[1:][~ticks.wraps[1:]], waits[~ticks.wraps[1:]]
    if not 0 < (distance := steps.sum()) < np.inf:
        return False
    errors = steps / distance - waits / waits.sum()
    # Jitter adds up like a random walk; a change of pace adds up faster.
    allowed = np.clip(2 * np.linalg.norm(errors), SLIGHT_DRIFT, MOST_DRIFT)
    return bool(np.abs(np.cumsum(errors)).max() <= allowed)


def runs_one_way(column: np.ndarray, fewest_rows: int = FEWEST_ROWS) -> bool:
    """It keeps moving at any pace, and hardly ever turns back. A staircase does not."""
    if len(column) < fewest_rows or goes_up_and_down(column):
        return False
    steps, _, _, n_rows = ticks_of(column[:JUDGED_ROWS])
    back = steps[steps < 0]
    is_slight = 40 * len(back) <= len(steps) and -20 * back.sum() <= steps.sum()
    return bool(is_slight and 2 * len(steps) >= n_rows)


def advances(column: np.ndarray) -> bool:
    """It does not go up and down: row by row, or else seen from afar."""
    ticks = ticks_of(column[:JUDGED_ROWS])
    if 5 * ticks.n_back <= len(ticks.steps) and 3 * ticks.wraps.sum() <= len(ticks.steps) + 1:
        return True
    return runs_one_way(column[:: max(1, len(column) // 16)], 16)


def is_shuffled_clock(column: np.ndarray) -> bool:
    """In order it would tick evenly, with as many rows at each tick."""
    head = column[:JUDGED_ROWS]
    values, counts = np.unique(offsets(head[np.isfinite(head)]), return_counts=True)
    if len(values) < FEWEST_ROWS or counts.max() > np.median(counts):
        return False
    steps = np.diff(values)
    jitter = 0.5 if len(steps) >= 30 else 0.01  # a third of the steps of noise are within half
    return bool(np.isclose(steps, np.median(steps), rtol=jitter, atol=0).mean() >= 0.75)
