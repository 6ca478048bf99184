"""Dates in any spelling. They are worked out in seconds since 1970."""

import re
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from kcsr._readers.cells import MONTHS
from kcsr._readers.table import is_numeric

DAY = 86_400
PARTS = {  # the lowest and highest value of each
    "year": (0, 9999),
    "quarter": (1, 4),
    "month": (1, 12),
    "week": (0, 53),
    "day": (1, 31),
    "day of year": (0, 367),
    "day number": (0, 100_000),
    "hour": (0, 24),
    "hhmm": (0, 2400),
    "minute": (0, 59),
    "second": (0, 61),
}
CLOCK_PARTS = ["hour", "minute", "second"]
YEARS = (1700, 2200)  # of numbers that nothing else marks as years
ORDERS: dict[int, list[tuple[str, ...]]] = {
    3: [("year", "month", "day"), ("day", "month", "year"), ("month", "day", "year")],
    2: [("year", "month"), ("month", "year"), ("month", "day"), ("day", "month")],
}
_CLOCK = re.compile(
    r"(\d+):(\d\d)(?::(\d\d))?(?:[.,:](\d+))? ?([ap]m)?(?: ?[a-z]{1,4})?(?: ?([-+]\d\d):?(\d\d)?)?"
    r"|(?<=\d)t(\d\d)(\d\d)?(\d\d)?(?![\d:])"
)
_FIELD = re.compile(r"[qw]?\d{1,8}|[^\W\d]{3,}")


def from_column(column: pd.Series) -> np.ndarray:
    """As datetime64 or timedelta64. Numbers that spell no time stay as they are."""
    if is_numeric(column):
        seconds = from_digits(values := column.to_numpy())
        if seconds is None:
            return values.astype(np.float64 if values.dtype.kind == "f" else np.int64)
        return typed(seconds)
    if column.dtype.kind in "mM":
        return (column.dt.tz_convert(None) if hasattr(column.dtype, "tz") else column).to_numpy()
    if re.match(r"\d{4}-\d\d", str(column.iloc[0])):
        iso = pd.to_datetime(column, format="ISO8601", errors="coerce", utc=True, cache=False)
        if 2 * iso.count() > column.count():
            return iso.dt.tz_localize(None).to_numpy()
    return typed(from_text(column.to_numpy()))


def typed(seconds: np.ndarray) -> np.ndarray:
    """As dates, or within a year of zero as durations."""
    if (np.abs(seconds) > 367 * DAY).any():
        return np.rint(1e6 * seconds).astype("M8[us]")
    return np.rint(1e9 * seconds).astype("m8[ns]")


def in_seconds(times: np.ndarray) -> np.ndarray:
    elapsed = times - np.datetime64(0, "s") if times.dtype.kind == "M" else times
    return elapsed / np.timedelta64(1, "s") if elapsed.dtype.kind == "m" else elapsed


def fits(part: str, values: np.ndarray) -> bool:
    low, high = PARTS[part]
    if values.dtype.kind not in "iuf" or not low <= values.min() <= values.max() <= high:
        return False
    if part == "hhmm" and not (values.max() >= 100 and (values % 100 < 60).all()):
        return False
    return part in ("second", "day of year") or bool((values == np.floor(values)).all())


def are_years(values: np.ndarray) -> bool:
    first, last = YEARS
    is_likely = first <= values[0] <= last and fits("year", values)
    return bool(is_likely and first <= values.min() <= values.max() <= last)


def as_part(column: pd.Series) -> np.ndarray:
    """With the names of months as their numbers, and other text as NaN."""
    if column.dtype.kind != "O":
        return column.to_numpy()
    fields = {cell: _fields(str(cell).lower()) for cell in set(column) if str(cell).isalpha()}
    return np.array([fields[cell][0] if fields.get(cell) else np.nan for cell in column])


def from_parts(parts: dict[str, np.ndarray]) -> np.ndarray:
    """Without a year, from the start of a leap year."""
    get = {part: values.astype(np.float64) for part, values in parts.items()}.get
    year = np.asarray(get("year", 1972))
    year = np.where(year.max() > 99, year, year + np.where(year > 50, 1900, 2000))
    month = get("month", 3 * get("quarter", 1) - 2)
    day = get("day", get("day of year", get("day number", 7 * get("week", 1) - 6)))
    months = (12 * (year - 1970) + month - 1).astype(np.int64).astype("M8[M]")
    days = months.astype("M8[D]").astype(np.int64) + day - 1 - (0 if "year" in parts else 730)
    hour, minute = np.divmod(get("hhmm", 100 * get("hour", 0) + get("minute", 0)), 100)
    return DAY * days + 3600 * hour + 60 * minute + get("second", 0)


def from_compact(column: np.ndarray) -> np.ndarray | None:
    """Of numbers like 202401, 240131 or 20240131235900; None if any is no such date."""
    n_digits = len(f"{column[0]:.0f}")
    if n_digits not in (6, 8, 10, 12, 14):
        return None
    parts = _unpacked(column, ["year", "month", "day", *CLOCK_PARTS][: n_digits // 2 - 1])
    if not parts or not are_years(parts["year"]):
        parts = _unpacked(column, ["year", "month", "day"]) if n_digits == 6 else None
    return from_parts(parts) if parts else None


def from_digits(column: np.ndarray) -> np.ndarray | None:
    """Of compact dates, or of times of day like 2359 and 235900 if that makes them more even."""
    if (seconds := from_compact(column)) is not None or not 0 <= column[0] < 240_000:
        return seconds
    parts = _unpacked(column, CLOCK_PARTS[:2]) or _unpacked(column, CLOCK_PARTS)
    if parts and _irregularity(seconds := from_parts(parts)) < _irregularity(column):
        return seconds
    return None


def _unpacked(column: np.ndarray, order: list[str]) -> dict[str, np.ndarray] | None:
    """Two digits for each part but the first."""
    parts = {}
    for rows in (column[:64], column):  # most columns fail at a glance
        rest = rows.astype(np.float64)
        for part in reversed(order):
            rest, parts[part] = (rest, rest) if part == order[0] else np.divmod(rest, 100)
            if not fits(part, parts[part]):
                return None
    return parts


def from_text(cells: np.ndarray) -> np.ndarray:
    """NaN for a cell that is no time. Each date and each time of day is worked out once."""
    dates: dict[str, int] = {}
    clocks: dict[str, float] = {}
    members, seconds = [], []
    for cell in map(str.lower, map(str, cells)):
        match = _CLOCK.search(cell)
        clock = match[0] if match else ""
        if clock not in clocks:
            clocks[clock] = _time_of_day(match) if match else 0.0
        members.append(dates.setdefault(cell.replace(clock, " ") if match else cell, len(dates)))
        seconds.append(clocks[clock])
    return _from_dates(list(dates))[members] + seconds


def _time_of_day(match: re.Match[str]) -> float:
    fraction, half, zone_hours, zone_minutes = match.group(4, 5, 6, 7)
    written = match.group(1, 2, 3) if match[1] else match.group(8, 9, 10)
    if fraction and not match[3]:  # 59:30.5 has no hours
        written = ("0", *written[:2])
    hours, minutes, seconds = (float(part or 0) for part in written)
    if half:
        hours = hours % 12 + 12 * (half == "pm")
    if zone_hours:
        hours -= float(zone_hours)
        minutes -= float(zone_hours[0] + (zone_minutes or "0"))
    return 3600 * hours + 60 * minutes + seconds + float(f"0.{fraction or 0}")


def _from_dates(dates: list[str]) -> np.ndarray:
    """Day and month come in the order that is valid and gives the most regular dates."""
    fields = [_fields(date) for date in dates]
    if not any(fields):
        return np.array([0.0 if date.isspace() else np.nan for date in dates])
    width = int(np.bincount([len(found) for found in fields if found]).argmax())
    usual = np.array([len(found) == width for found in fields])
    numbers = np.array([found for found in fields if len(found) == width], np.float64).T
    orders = [order for order in ORDERS.get(width, []) if all(map(fits, order, numbers))]
    if len(orders) > 1 and orders[0][0] == "year" and not all("-" in date for date in dates):
        del orders[0]  # a year of two digits comes first only in ISO's spelling
    readings = [from_parts(dict(zip(order, numbers, strict=True))) for order in orders]
    if width == 1:  # 20240131, or the 3 of "3 days"
        compact = from_compact(numbers[0])
        readings.append(DAY * numbers[0] if compact is None else compact)
    seconds = np.full(len(dates), np.nan)
    if readings:
        seconds[usual] = min(readings, key=_irregularity)
    return seconds


def _fields(date: str) -> list[int]:
    """The numbers in a date. Where words settle their order, the year comes first."""
    fields = _FIELD.findall(date)
    numbers = [int(field) for field in fields if field.isdecimal()]
    for field in fields:
        if field[0] == "q" and field[1:].isdecimal():
            return [*numbers, 3 * int(field[1:]) - 2]
        if field[0] == "w" and field[1:].isdecimal():
            monday = datetime(2001, 1, 1) + timedelta(weeks=min(int(field[1:]) - 1, 52))
            return [*numbers, monday.month, monday.day]
    months = [i + 1 for field in fields for i, month in enumerate(MONTHS) if month.match(field)]
    if not months or len(numbers) != 2:
        return months[-1:] + numbers
    year, day = numbers if numbers[0] > 31 else numbers[::-1]
    return [year if year > 99 else year + (1900 if year > 50 else 2000), months[-1], day]


def _irregularity(seconds: np.ndarray) -> tuple[float, float]:
    seconds = seconds.astype(np.float64)
    steps, gaps = np.diff(seconds), np.diff(np.unique(seconds))
    if not len(gaps):
        return 0, 0
    disorder = min((steps < 0).mean(), (steps > 0).mean())
    return min(disorder, 0.02), gaps.max() / np.median(gaps)
