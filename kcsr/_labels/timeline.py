"""Where the rows of a recording lie in time, and which row a time stands for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from kcsr._core.checks import check_number
from kcsr._core.times import indexed_by_dates, times_of

ROUNDING = 0.1  # of a step: a time that is so little after a sample's is that sample's
SECOND = pd.Timedelta(1, "s")


@dataclass(frozen=True)
class Timeline:
    n_rows: int
    times: pd.Index | None = None  # dates, durations or numbers
    rate: float | None = None
    spell: Callable[[int], Any] | None = None  # a row's time as its file has it

    @classmethod
    def of(cls, recording: Any, rate: float | None) -> "Timeline":
        if isinstance(recording, str) or not hasattr(recording, "__len__") or not len(recording):
            raise ValueError(
                f"recording must be the array or table that the labels belong to, got {recording!r}"
            )
        times = times_of(indexed_by_dates(recording))
        if isinstance(times, pd.PeriodIndex):
            times = times.to_timestamp()
        elif times is not None and times.dtype.kind == "O":
            times = pd.to_datetime(times)
        return cls(len(recording), times, rate)

    @property
    def kind(self) -> str | None:
        if self.times is None:
            return None
        return {"M": "dates", "m": "durations"}.get(self.times.dtype.kind, "numbers")

    def has(self, unit: str) -> bool:
        is_timed = self.times is not None
        return {"rows": True, "seconds": is_timed or self.rate is not None, "times": is_timed}[unit]

    def axis(self, unit: str) -> np.ndarray:
        """How far each row lies after the first, and then the recording's end."""
        if unit == "rows":
            return np.arange(self.n_rows + 1.0)
        if unit == "seconds" and self.rate is not None:
            return np.arange(self.n_rows + 1) / check_number("rate", self.rate)
        if self.times is None:
            raise ValueError(
                f"the labels are in {unit}, but the recording has no times"
                + ("; set `rate` to its samples per second" if unit == "seconds" else "")
            )
        axis = self.since_start(self.times)
        steps = np.diff(axis)
        if not (steps >= 0).all():
            raise ValueError(
                f"the recording's time is missing or goes back at row {np.argmin(steps >= 0) + 1}, "
                "so labels cannot be placed by it; mend it, or set `unit` to rows"
            )
        return np.r_[axis, axis[-1] + _usual(steps)]

    def since_start(self, times: pd.Index) -> np.ndarray:
        assert self.times is not None
        if self.kind == "numbers" and self.times.dtype.kind != "f":
            return (times - int(self.times[0])).to_numpy(np.float64)  # floats lose nanoseconds
        elapsed = times - self.times[0]
        return (elapsed if self.kind == "numbers" else elapsed / SECOND).to_numpy(np.float64)

    def time(self, row: int) -> str | float:
        """In the recording's own times. The row after the last is a usual step later."""
        assert self.times is not None
        if row < self.n_rows:
            time = self.times[row]
        else:
            step = float(np.diff(self.axis("times")[-2:])[0])
            if self.times.dtype.kind in "iu":
                step = round(step)  # floats lose nanoseconds
            time = self.times[-1] + (step if self.kind == "numbers" else step * SECOND)
        if self.kind == "durations":
            return time / SECOND
        return str(time) if self.kind == "dates" else np.asarray(time).item()


def rows_from(axis: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The first row at or after each place."""
    return np.searchsorted(axis[:-1] + _slack(axis), places)


def rows_after(axis: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The first row after each place."""
    return np.searchsorted(axis[:-1] - _slack(axis), places, "right")


def _slack(axis: np.ndarray) -> np.ndarray:
    distinct, rows = np.unique(axis, return_inverse=True)
    steps = np.diff(distinct).clip(max=axis[-1] - axis[-2])
    return ROUNDING * np.minimum(np.r_[steps[0], steps], np.r_[steps, steps[-1]])[rows[:-1]]


def _usual(steps: np.ndarray) -> float:
    return float(np.median(steps[steps > 0])) if steps.any() else 1.0
