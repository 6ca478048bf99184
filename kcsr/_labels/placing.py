"""From the intervals of a file to the rows of a recording."""

import warnings
from typing import Any

import numpy as np

from kcsr._labels.spans import Interval, Listing, Spans
from kcsr._labels.spellings import Reading, readings
from kcsr._labels.timeline import Timeline, rows_after, rows_from

LEEWAY = 3  # steps beyond a recording's ends; a sound goes on after its last frame begins


def place(listing: Listing, timeline: Timeline) -> Spans:
    if not listing.intervals:
        raise ValueError("it holds no labels")
    reading = _choose(listing, timeline)
    axis = timeline.axis(reading.unit)
    for index in np.flatnonzero(_sticks_out(reading, axis))[:1]:
        problem = _outside(listing.intervals[index], "reaches beyond", reading, timeline)
        warnings.warn(f"{problem}, and is cut short", stacklevel=2)
    order = np.lexsort(reading.places.T[::-1])
    intervals, places = [listing.intervals[index] for index in order], reading.places[order]
    starts = rows_from(axis, places[:, 0])
    is_point = places[:, 0] == places[:, 1]
    if is_point.all() and not listing.holds_end:  # each lasts until the next
        return _joined(intervals, starts, np.r_[starts[1:], timeline.n_rows], timeline.n_rows)

    ends, with_last = rows_from(axis, places[:, 1]), rows_after(axis, places[:, 1])
    # A table like 0-9, 10-19 shows that its ends are last samples.
    seem_last = (with_last > ends).all() and np.array_equal(with_last[:-1], starts[1:])
    if listing.holds_end or (listing.holds_end is None and len(starts) > 1 and seem_last):
        # A sample at which one ends and the next begins belongs to the next.
        ends = np.where(np.r_[ends[:-1] == starts[1:], False], ends, with_last)
    if empty := [one for one, is_empty in zip(intervals, starts >= ends, strict=True) if is_empty]:
        more = f", as are {len(empty) - 1} more" if len(empty) > 1 else ""
        warnings.warn(f"{_named(empty[0])} holds no sample and is left out{more}", stacklevel=2)
    return _joined(intervals, starts, ends, timeline.n_rows)


def _choose(listing: Listing, timeline: Timeline) -> Reading:
    """The one meaning of the times under which the intervals lie in the recording."""
    possible = readings(listing, timeline)
    axes = {one.unit: timeline.axis(one.unit) for one in possible}
    forward = [one for one in possible if (np.diff(one.places) >= 0).all()]
    if not forward:
        backward = listing.intervals[np.diff(possible[0].places).argmin()]
        raise ValueError(f"{_named(backward)} ends before it starts")
    touching = [one for one in forward if not _lies_outside(one, axes[one.unit]).any()]
    if not touching:
        nearest = min(forward, key=lambda one: _lies_outside(one, axes[one.unit]).sum())
        interval = listing.intervals[_lies_outside(nearest, axes[nearest.unit]).argmax()]
        advice = "" if "dates" in nearest.title else "; see `unit` and `rate`"
        raise ValueError(_outside(interval, "lies outside", nearest, timeline) + advice)
    within = [one for one in touching if not _sticks_out(one, axes[one.unit]).any()]
    first, *others = within or touching
    rows = rows_from(axes[first.unit], first.places)
    for other in [] if listing.prefers_first else others:
        if not np.array_equal(rows, rows_from(axes[other.unit], other.places)):
            advice = "write them like 2024-01-31" if "dates" in first.title else "set `unit`"
            raise ValueError(
                f"{_named(listing.intervals[0])} may be in {first.title} or in {other.title}; "
                + advice
            )
    return first


def _leeway(reading: Reading, axis: np.ndarray) -> float:
    return 0 if reading.unit == "rows" else LEEWAY * (axis[-1] - axis[-2])


def _lies_outside(reading: Reading, axis: np.ndarray) -> np.ndarray:
    (starts, ends), leeway = reading.places.T, _leeway(reading, axis)
    return (ends < -leeway) | (starts > axis[-1] + leeway)


def _sticks_out(reading: Reading, axis: np.ndarray) -> np.ndarray:
    (starts, ends), leeway = reading.places.T, _leeway(reading, axis)
    return (starts < -leeway) | (ends > axis[-1] + leeway)


def _outside(interval: Interval, how: str, reading: Reading, timeline: Timeline) -> str:
    extent = f"has {timeline.axis(reading.unit)[-1]:,.10g} {reading.unit}"
    if reading.unit == "times":
        extent = f"runs from {timeline.time(0)} to {timeline.time(timeline.n_rows - 1)}"
    return f"{_named(interval)} {how} the recording, which {extent}"


def _named(interval: Interval) -> str:
    name = f"{interval.name!r}, " if interval.name else ""
    return f"{interval.place} ({name}{interval.start} to {interval.end})"


def _joined(intervals: list[Interval], starts: np.ndarray, ends: np.ndarray, n_rows: int) -> Spans:
    """Sorted intervals, with the gaps between them."""
    edges = [0]
    names: list[Any] = []
    is_named = any(interval.name for interval in intervals)
    last = intervals[0]
    for interval, start, end in zip(intervals, starts.tolist(), ends.tolist(), strict=True):
        if start >= end or (is_named and not interval.name):
            continue
        if start < edges[-1]:
            if interval.name != last.name or (not is_named and interval[1:] != last[1:]):
                raise ValueError(
                    f"{_named(last)} and {_named(interval)} overlap in rows {start:,} to "
                    f"{min(end, edges[-1]) - 1:,}, but a sample has one label"
                )
            if end > edges[-1]:  # Raven lists a selection once for each view and channel
                edges[-1], last = end, interval
            continue
        if start > edges[-1]:
            edges.append(start)
            names.append(None)
        edges.append(end)
        names.append(interval.name)
        last = interval
    if not names:
        raise ValueError("none of its labels holds a sample; see `unit` and `rate`")
    if edges[-1] < n_rows:
        edges.append(n_rows)
        names.append(None)
    return Spans(np.array(edges), names if is_named else list(range(len(names))), is_named)
