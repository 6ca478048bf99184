"""A recording's times as plain numbers, in a unit that suits them."""

from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

SECONDS_IN = {
    "day": 86400,
    "hour": 3600,
    "minute": 60,
    "second": 1,
    "millisecond": 1e-3,
    "microsecond": 1e-6,
    "nanosecond": 1e-9,
}
MOST_DISORDER = 0.25  # of the steps may stand still or go back, as when clocks are reset
STRAY = 8  # usual steps from the median of its neighbours, beyond which a time is a mistake


class Clock(NamedTuple):
    ticks: NDArray[np.float64] | None = None  # rising; None stands for the row numbers
    unit: str | None = "sample"  # None for the user's own numbers
    strays: int = 0  # times that were ignored

    def at(self, rows: NDArray[np.intp]) -> NDArray[np.float64]:
        return rows.astype(np.float64) if self.ticks is None else self.ticks[rows]


def read_clock(times: ArrayLike | None, n: int) -> Clock:
    """Times that mostly do not rise are of no use, and give way to the row numbers."""
    if times is None:
        return Clock()
    array = as_times(times, n)
    is_dated = array.dtype.kind in "Mm"
    if is_dated:  # months and years have no length in seconds
        array = array.astype(np.promote_types(array.dtype, f"{array.dtype.kind}8[s]"))
    # Integers are subtracted before they become floats, which would lose nanoseconds.
    steps = np.diff(array.astype(np.int64) if array.dtype.kind in "iu" else array)
    steps = steps / np.timedelta64(1, "s") if is_dated else steps.astype(np.float64)
    rises = np.isfinite(steps) & (steps > 0)
    if n == 1 or rises.mean() < 1 - MOST_DISORDER:
        return Clock()
    usual = float(np.median(steps[rises]))
    is_stray = _are_stray(np.where(np.isfinite(steps), steps, usual), usual)
    steps = np.where((rises | (steps == 0)) & ~is_stray[1:] & ~is_stray[:-1], steps, usual)
    # Rows with one stamp share the step that follows, since the stamps are coarser than the rows.
    ticks = np.r_[0, steps.cumsum()]
    firsts, ends = ticks.searchsorted(ticks), ticks.searchsorted(ticks, "right")
    room = np.minimum(np.r_[steps, usual][ends - 1], usual)
    steps = np.diff(ticks + room * (np.arange(n) - firsts) / (ends - firsts))
    ticks = np.r_[0, steps.clip(1e-15 * steps.sum()).cumsum()]  # so that no step is rounded away
    if not is_dated:
        return Clock(ticks, None, int(is_stray.sum()))
    unit = next((name for name, size in SECONDS_IN.items() if size <= 1.05 * usual), "nanosecond")
    return Clock(ticks / SECONDS_IN[unit], unit, int(is_stray.sum()))


def _are_stray(steps: np.ndarray, usual: float) -> np.ndarray:
    """Rising times equal their running median. At an end, only a huge gap is taken for an error."""
    times = np.r_[0, steps.cumsum()]
    medians = times.copy()
    if steps.min() < 0:
        medians = np.median(sliding_window_view(np.pad(times, 3, "edge"), 7), axis=1)
    is_stray = np.abs(times - medians) > STRAY * usual
    is_stray[[0, -1]] |= np.abs(steps[[0, -1]]) > STRAY * usual * len(times)
    return is_stray


def as_times(times: ArrayLike, n: int) -> np.ndarray:
    array = _as_array(times)
    if array.shape != (n,) or array.dtype.kind not in "Mmiuf":
        raise ValueError(
            f"times must hold a date, duration or number for each of the {n:,} samples, "
            f"got shape {array.shape} and dtype {array.dtype}"
        )
    return array


def _as_array(times: ArrayLike) -> np.ndarray:
    dtype = getattr(times, "dtype", None)
    if dtype is not None and hasattr(dtype, "tz"):
        return np.asarray(times, dtype.base)  # in one zone, so summer time leaves no gap
    array = np.asarray(times)
    if array.dtype.kind != "O" or array.ndim != 1:
        return array
    import pandas as pd  # only for dates that come as Python objects

    objects = array.tolist()
    if isinstance(objects[0], pd.Period):
        return np.asarray(pd.PeriodIndex(objects).to_timestamp())
    if isinstance(objects[0], date):
        return np.asarray(pd.to_datetime(objects, utc=True).tz_convert(None))
    return np.asarray(pd.Index(objects))
