"""From a recording with holes and uneven times to the whole, even series that the network reads."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcsr._auto.clock import Clock
from kcsr._auto.filling import LONGEST_BRIDGE, filled
from kcsr._core.checks import row_blocks


class Series(NamedTuple):
    """The input with its times, and the `values` that stand for it."""

    input: np.ndarray
    clock: Clock
    values: np.ndarray
    notes: list[str]
    # The input's rows that hold a value, and their places in the series. For each place, marks of
    # how far its values are invented, and its time is warped. None if the series is the input.
    rows: NDArray[np.intp] | None = None
    places: NDArray[np.intp] | None = None
    marks: NDArray[np.float32] | None = None

    @property
    def recorded(self) -> np.ndarray:
        """Without the bridges."""
        return self.values if self.places is None else self.values[self.places]

    def rows_of_recorded(self, indices: NDArray[np.intp]) -> NDArray[np.intp]:
        return indices if self.rows is None else self.rows[indices]

    def rows_at(self, places: NDArray[np.intp]) -> NDArray[np.intp]:
        """A place on a bridge stands for the first row after it."""
        if self.places is None:
            return places
        return self.rows_of_recorded(self.places.searchsorted(places))

    def places_of(self, rows: NDArray[np.intp]) -> NDArray[np.intp]:
        if self.rows is None or self.places is None:
            return rows
        indices = self.rows.searchsorted(rows)
        return self.places.take(indices, mode="clip") + (indices == len(self.places))


def even_series(X: np.ndarray, clock: Clock) -> Series:
    missing = sum(int(np.isnan(block).sum()) for _, block in row_blocks(X))
    if missing == X.size:
        raise ValueError("X holds only NaN")
    notes = []
    if missing:
        notes.append(f"{missing:,} of {X.size:,} values are missing; a hole counts as no change")
    if clock.strays:
        notes.append(
            f"{clock.strays:,} of the times lie far from those around them, and are ignored"
        )
    if clock.ticks is not None and (np.rint(_in_steps(clock.ticks)) != 1).any():
        notes.append("the times are uneven; a gap or another sampling rate counts as no change")
    if not notes:
        return Series(X, clock, X, notes)

    rows = np.flatnonzero(~np.isnan(X).all(axis=1))
    steps = _in_steps(clock.at(rows))
    # A long gap in all channels is closed up, so that little is invented.
    taken = np.where(np.rint(steps) > LONGEST_BRIDGE, 1, np.rint(steps).clip(1))
    places = np.r_[0, taken.cumsum()].astype(np.intp)
    values = np.zeros((places[-1] + 1, X.shape[1]))
    for channel, column in enumerate(X.T):
        is_known = ~np.isnan(column[rows])
        if is_known.any():
            known = column[rows[is_known]].astype(np.float64)
            values[:, channel] = filled(places[is_known], known, len(values))
    marks, warps = np.tile(np.float32([1, 0]), (len(values), 1)), np.abs(np.log(steps / taken))  # type: ignore[arg-type]
    marks[places, 0] = np.sqrt(np.isnan(X).mean(axis=1)[rows])  # so that one of many shows
    marks[places, 1] = np.maximum(np.r_[0, warps], np.r_[warps, 0]).clip(0, 6)
    return Series(X, clock, values, notes, rows, places, marks)


def _in_steps(ticks: NDArray[np.float64]) -> NDArray[np.float64]:
    """The distances, as multiples of the usual one."""
    steps = np.diff(ticks)
    return steps / np.quantile(steps, 0.5, method="lower") if len(steps) else steps
