"""What is known of one column: what its name suggests, how it is spelled, and how it moves."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from kcsr._readers import dates, names
from kcsr._readers.cells import is_missing, is_time
from kcsr._readers.table import is_numeric, plain, plain_value

DAY, TIME_OF_DAY, MOMENT = "day", "time of day", "moment"
FEWEST_ROWS = 8  # fewer may rise by chance
GLANCED_ROWS, FIRST_ROWS, SAMPLED_ROWS, JUDGED_ROWS = 128, 2000, 1 << 16, 1 << 21
MOST_DRIFT, SLIGHT_DRIFT = 0.04, 0.005  # from an even pace, as shares of the distance covered
JUDGED_CELLS, MOST_LABELS = 64, 50


class Ticks(NamedTuple):
    steps: np.ndarray  # the changes of a column, signed so that most are positive
    rows: np.ndarray  # where each arrives
    wraps: np.ndarray  # whether it falls from the top of the range to the bottom
    n_back: int  # the other falls


def offsets(values: np.ndarray) -> np.ndarray:
    """As floats. Integers and times count from their first, which keeps their last digits."""
    is_float = values.dtype.kind == "f"
    return (values if is_float else values.astype(int) - values[:1].astype(int)).astype(float)


def ticks_of(column: np.ndarray) -> Ticks:
    rows = np.flatnonzero(np.isfinite(column))
    values = offsets(column[rows])
    at = np.flatnonzero(steps := np.diff(values))
    if 2 * np.count_nonzero((steps := steps[at]) < 0) > len(steps):
        values, steps = -values, -steps
    if (wraps := steps < 0).any():
        low, high, usual = values.min(), values.max(), np.median(steps[steps > 0])
        slack = max(1.5 * usual, 0.15 * (high - low))  # months differ in length
        wraps &= (values[at] >= high - slack) & (values[at + 1] <= low + slack)
        wraps &= steps < -2 * usual
    return Ticks(steps, rows[at + 1], wraps, int(np.sum((steps < 0) & ~wraps)))


class Profile:
    """Each fact is worked out when a rule asks for it, and most columns are settled at a glance."""

    def __init__(self, column: pd.Series | np.ndarray, is_first: bool = False) -> None:
        self.column = column if isinstance(column, pd.Series) else pd.Series(column, name="")
        self.is_first, self.is_numeric = is_first, is_numeric(self.column)
        self.values = self.column.to_numpy() if self.is_numeric else np.full(1, np.nan)
        self.name, self.words = plain(self.column.name), names.words(self.column.name)
        self.is_named_clock = names.is_clock(self.column.name)
        self.is_timed, self.is_counted, self.is_metered = (
            not kind.isdisjoint(self.words) for kind in (names.TIMES, names.COUNTERS, names.METERS)
        )

    @cached_property
    def cells(self) -> list[str]:
        head = self.column.iloc[:FIRST_ROWS].dropna().iloc[:JUDGED_CELLS]
        return [cell for cell in map(str, map(plain_value, head)) if not is_missing(cell)]

    @cached_property
    def spelling(self) -> str | None:
        """Whether its cells spell a DAY, a TIME_OF_DAY, or both in a MOMENT."""
        if self.is_numeric:
            kind = DAY if self.values[0] < 1e8 else MOMENT
            return None if dates.from_compact(self.values) is None else kind
        cells = self.cells
        if self.column.dtype.kind != "m" and 2 * sum(map(is_time, cells)) <= len(cells):
            return None
        return DAY if ":" not in "".join(cells) else TIME_OF_DAY if ":" in cells[0][:3] else MOMENT

    @cached_property
    def ticks(self) -> Ticks:
        return ticks_of(self.values[:JUDGED_ROWS])

    @cached_property
    def goes_up_and_down(self) -> bool:
        steps = np.diff(offsets(self.values[:GLANCED_ROWS]))
        up, down = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
        return bool(min(up, down) > max(2, 0.3 * (up + down)))

    def extremes(self) -> tuple[float, float]:
        return np.fmin.reduce(self.values), np.fmax.reduce(self.values)

    def is_whole(self) -> bool:
        return not (self.values[:SAMPLED_ROWS] % 1 > 0).any()

    def has_few_values(self, in_runs: bool = False) -> bool:
        """It holds a few whole numbers, as labels do."""
        values = self.values[:: len(self.values) // SAMPLED_ROWS + 1].astype(float)
        values = values[np.isfinite(values)]
        if (values % 1).any() or (in_runs and 8 * np.count_nonzero(np.diff(values)) > len(values)):
            return False
        return len(np.unique(values)) <= min(MOST_LABELS, len(values) // 3)

    def is_dated(self) -> bool:
        """It holds dates in any order: compact ones, years, or Unix times since 2001."""
        low, high = map(float, self.extremes())
        is_unix = any(1e9 * unit <= low and high < 2.2e9 * unit for unit in (1, 1e3, 1e6, 1e9))
        are_years = "year" in self.words and dates.are_years(self.values)
        return is_unix or are_years or self.spelling is not None

    def has_long_dates(self) -> bool:
        """Eight digits or more do not spell many dates by chance."""
        is_spelled = self.values[0] > 1e7 and self.spelling is not None
        return is_spelled and (self.is_first or self.column.nunique() >= FEWEST_ROWS)

    def is_unix_clock(self) -> bool:
        """Unlike a population or a turnover of that size, Unix times hardly grow."""
        is_slow = 0 < np.ptp(offsets(self.values[[0, -1]])) < 0.05 * float(self.values[0])
        return is_slow and self.is_dated() and self.advances()

    def counts_rows(self) -> bool:
        head = offsets(self.values[:SAMPLED_ROWS])
        return len(head) > 2 and self.values[0] in (0, 1) and bool((np.diff(head) == 1).all())

    def keeps_pace(self) -> bool:
        """It advances at one pace, though it may jitter, repeat, step back or wrap."""
        steps, rows, wraps, n_back = self.ticks
        if len(steps) < FEWEST_ROWS - 1 or 10 * n_back > len(steps):
            return False
        waits, n_rows = np.diff(rows), min(len(self.values), JUDGED_ROWS)
        rests = max(rows[0], n_rows - rows[-1]) > 2 * waits.max() + n_rows // 50  # at one end
        steps, waits = steps[1:][~wraps[1:]], waits[~wraps[1:]]
        if rests or 4 * wraps.sum() > len(wraps) + 1 or not 0 < steps.sum() < np.inf:
            return False
        errors = steps / steps.sum() - waits / waits.sum()
        # Jitter adds up like a random walk; a change of pace adds up faster.
        allowed = np.clip(2 * np.linalg.norm(errors), SLIGHT_DRIFT, MOST_DRIFT)
        return bool(np.abs(np.cumsum(errors)).max() <= allowed)

    def keeps_pace_as_digits(self) -> bool:
        seconds = dates.from_digits(self.values)
        return seconds is not None and Profile(seconds).keeps_pace()

    def follows(self, clock: np.ndarray) -> bool:
        """It tells the same time. Its errors do not add up, as those of a running total do."""
        pairs = np.c_[
            offsets(self.values[: len(clock)]), np.where(clock == clock, offsets(clock), np.nan)
        ]
        steps = np.diff(pairs[np.isfinite(pairs).all(axis=1)], axis=0)
        errors = np.subtract(*(steps / steps.sum(axis=0)).T)
        return bool(len(errors) and abs(errors.cumsum()).max() <= 1.5 * abs(errors).max() + 1e-4)

    def runs_one_way(self, fewest_rows: int = FEWEST_ROWS) -> bool:
        """It keeps moving at any pace, and hardly ever turns back. A staircase does not."""
        if len(self.values) < fewest_rows or self.goes_up_and_down:
            return False
        steps = self.ticks.steps
        is_slight = (
            40 * len(back := steps[steps < 0]) <= len(steps) and -20 * back.sum() <= steps.sum()
        )
        return bool(is_slight and 2 * len(steps) >= min(len(self.values), JUDGED_ROWS))

    def advances(self) -> bool:
        """It does not go up and down: row by row, or else seen from afar."""
        steps, _, wraps, n_back = self.ticks
        if 5 * n_back <= len(steps) and 3 * wraps.sum() <= len(steps) + 1:
            return True
        return Profile(self.values[:: max(1, len(self.values) // 16)]).runs_one_way(16)

    def is_shuffled_clock(self) -> bool:
        """In order it would tick evenly, with as many rows at each tick."""
        head = self.values[:JUDGED_ROWS]
        values, counts = np.unique(offsets(head[np.isfinite(head)]), return_counts=True)
        if len(values) < FEWEST_ROWS or counts.max() > np.median(counts):
            return False
        steps = np.diff(values)
        jitter = 0.5 if len(steps) >= 30 else 0.01  # a third of the steps of noise are within half
        return bool(np.isclose(steps, np.median(steps), rtol=jitter, atol=0).mean() >= 0.75)

    def is_in_any_order(self) -> bool:
        return self.runs_one_way(2) or self.is_shuffled_clock()
