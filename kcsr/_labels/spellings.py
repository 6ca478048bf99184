"""What the times in a label file can mean."""

import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from kcsr._labels.spans import Listing
from kcsr._labels.timeline import SECOND, Timeline

NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d{1,2})?")
CLOCK = re.compile(r"(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)")
DATE = re.compile(r"\d{4}-\d\d|\d+[-/.]\d+[-/.]\d+|.*[A-Za-z]{3}.*\b\d{4}\b")


class Reading(NamedTuple):
    title: str
    unit: str
    places: np.ndarray  # (intervals, 2), on the timeline's axis of that unit


def is_time(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or CLOCK.fullmatch(cell) or DATE.match(cell))


def number(cell: str) -> float:
    """Of a number, or the seconds of a time like 1:02:03.5."""
    if clock := CLOCK.fullmatch(cell):
        hours, minutes, seconds = map(number, clock.groups("0"))
        return 3600 * hours + 60 * minutes + seconds
    return int(cell) if cell.isdecimal() and len(cell) < 20 else float(cell.replace(",", "."))


def readings(listing: Listing, timeline: Timeline) -> list[Reading]:
    cells = [cell for one in listing.intervals for cell in (one.start, one.end)]
    are_dates = bool(DATE.match(cells[0]))
    for index, cell in enumerate(cells):
        if not (DATE.match(cell) if are_dates else NUMBER.fullmatch(cell) or CLOCK.fullmatch(cell)):
            place = listing.intervals[index // 2].place
            raise ValueError(f"{place} has {cell!r} for a {'date' if are_dates else 'time'}")
    found = _as_dates(cells, timeline) if are_dates else _as_numbers(cells, listing, timeline)
    return [Reading(title, unit, np.reshape(places, (-1, 2))) for title, unit, places in found]


def _as_numbers(
    cells: list[str], listing: Listing, timeline: Timeline
) -> Iterator[tuple[str, str, np.ndarray]]:
    values = pd.Index(list(map(number, cells)))
    units = list(listing.units)
    if (values.to_numpy() % 1).any() or any(":" in cell for cell in cells):
        if units == ["rows"]:
            odd = next(cell for cell in cells if ":" in cell or number(cell) % 1)
            raise ValueError(f"it counts in rows, but {odd} is no whole number; see `unit`")
        units = [unit for unit in units if unit != "rows"]
    elif timeline.rate is not None and "seconds" in units:  # a rate is given for its seconds
        units = ["seconds"]
    for unit in list(filter(timeline.has, units)) or units[:1]:
        if unit != "times" or timeline.times is None:
            yield unit, unit, values.to_numpy(np.float64) / listing.per_second
        elif timeline.kind == "dates":  # as Label Studio has them
            since = values.to_numpy(np.float64) / 1000 - timeline.times[0].timestamp()
            yield "milliseconds since 1970", unit, since
        elif timeline.kind == "durations":
            yield unit, unit, values.to_numpy(np.float64) - timeline.times[0] / SECOND
        else:
            yield unit, unit, timeline.since_start(values)


def _as_dates(cells: list[str], timeline: Timeline) -> Iterator[tuple[str, str, np.ndarray]]:
    if timeline.times is None or timeline.kind != "dates":
        raise ValueError(f"it has dates, such as {cells[0]}, but the recording has none")
    forms: dict[str, str | None] = {"dates": "ISO8601"}
    if not re.match(r"\d{4}\D", cells[0]):
        with warnings.catch_warnings(action="ignore"):  # pandas objects to the order that fails
            forms = {
                f"dates with the {first} first": guess_datetime_format(cells[0], first == "day")
                for first in ("day", "month")
            }
    is_zoned = bool(re.search(r":\d\d(\.\d+)? ?(Z|UTC|[-+]\d\d:?\d\d)$", cells[0]))
    parsed = {
        title: pd.to_datetime(cells, format=form or "ISO8601", errors="coerce", utc=is_zoned)
        for title, form in forms.items()
    }
    if all(dates.hasnans for dates in parsed.values()):
        odd = cells[max(int(dates.isna().argmax()) for dates in parsed.values())]
        raise ValueError(f"{odd!r} is no date, or unlike the others; write 2024-01-31 23:59:00")
    zone = timeline.times.tz
    for title, dates in parsed.items():
        if not dates.hasnans:
            local = dates.tz_convert(zone) if is_zoned else dates.tz_localize(zone, "NaT", "NaT")
            if local.hasnans:
                odd = cells[local.isna().argmax()]
                raise ValueError(f"the clocks change at {odd}; add its offset, such as +01:00")
            yield title, "times", timeline.since_start(local)
