"""A file's clock, which may be written as text or spread over several columns."""

import re

import numpy as np

from kcsr._readers import dates, names
from kcsr._readers.profile import (
    DAY,
    FEWEST_ROWS,
    FIRST_ROWS,
    TIME_OF_DAY,
    Profile,
    offsets,
    ticks_of,
)
from kcsr._readers.table import Options, Table

Clock = dict[int, str | None]  # the columns that tell the time; "year" and so on for parts of it
DURATION = re.compile(r"(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)")
# The orders in which the parts of a date are written without names.
LAYOUTS = ["year,quarter", "year,month", "year,week", "year,day of year,hhmm"] + [
    f"{day},hour,minute,second"
    for day in ("year,month,day", "day,month,year", "month,day,year", "year,day of year")
]


def read_durations(table: Table, columns: dict[int, Profile], options: Options) -> list[int]:
    """Turn the columns of measured durations, like 5:01 or 1:05:01, into seconds."""
    found, days = [], _first(columns, DAY)
    clock = None if options.time_column is None else table.find(options.time_column)
    for index, column in columns.items():
        cells, title = column.cells if column.column.dtype.kind == "O" else [], table.title(index)
        hours = [cell.partition(":")[0] for cell in cells if DURATION.fullmatch(cell)]
        if index == clock or 2 * len(hours) <= len(cells):
            continue
        if title in (options.columns or []) or not _is_clock(column, hours, days):
            table.notes.append(f"column {title} is read as seconds, from {cells[0]!r}")
            table.put(index, _seconds(column.column.tolist()))
            found.append(index)
    return found


def _seconds(cells: list[object]) -> np.ndarray:
    matches = (DURATION.fullmatch(str(cell).strip().replace(",", ".")) for cell in cells)
    parts = [[*map(float, match.groups("0"))] if match else [np.nan] * 3 for match in matches]
    return np.array([3600 * hours + 60 * minutes + seconds for hours, minutes, seconds in parts])


def _is_clock(column: Profile, hours: list[str], days: Profile | None) -> bool:
    """Whether durations are a stopwatch or the time of day of `days`, not a pace or lap times."""
    seconds = Profile(_seconds(column.column.iloc[:FIRST_ROWS].tolist()))
    if (runs := seconds.advances() or seconds.is_shuffled_clock()) or days is None:
        return runs
    days_repeat = 2 * days.column.iloc[:FIRST_ROWS].nunique() <= len(seconds.values) + 1
    signs = all(len(hour) == 2 for hour in hours) + column.is_timed + days_repeat
    return signs >= 2 and max(map(float, hours)) <= 24


def _first(columns: dict[int, Profile], spelling: str) -> Profile | None:
    return next((column for column in columns.values() if column.spelling == spelling), None)


def calendar_columns(columns: dict[int, Profile]) -> dict[int, str]:
    """The columns of year, month and so on, by their names or else by their order."""
    found: dict[str, int] = {}
    days, titles = _first(columns, DAY), {i: c.name.lstrip("#") for i, c in columns.items()}
    for part, spellings in names.CALENDAR.items():
        has_day = days is not None or any("day" in known for known in found)
        is_due = {
            "quarter": "year" in found and names.CALENDAR["month"].isdisjoint(titles.values()),
            "day": "month" in found,
            "day of year": "year" in found and "day" not in found,
            "day number": not found and not has_day,
            "week": list(found) == ["year"],
            "hour": has_day,
            "hhmm": has_day and "hour" not in found,
            "minute": "hour" in found,
            "second": "minute" in found,
        }.get(part, True)
        for index in (i for i in columns if is_due and titles[i] in spellings):
            values = dates.as_part(columns[index].column)
            if part in found or index in found.values() or not dates.fits(part, values):
                continue
            # Beside dates that all differ, hours that go up and down are hours of something.
            coarser = filter(None, [days, *map(columns.get, found.values())])
            moments = list(zip(*(c.column.iloc[:FIRST_ROWS] for c in coarser), strict=True))
            repeat = part != "day number" and len(set(moments)) <= 0.99 * len(moments)
            if repeat or Profile(values).advances():
                found[part] = index
    is_joined = "day number" in found and _first(columns, TIME_OF_DAY)
    if len(found) < 2 and not is_joined and found.keys().isdisjoint(["hour", "hhmm"]):
        years = [i for i in list(columns)[:18] if dates.are_years(columns[i].values)]
        readings = (
            _calendar_at(columns, i, layout.split(",")) for i in years for layout in LAYOUTS
        )
        found = max(readings, key=len, default={})
    return {index: part for part, index in found.items()}


def _calendar_at(columns: dict[int, Profile], year: int, layout: list[str]) -> dict[str, int]:
    """Take finer parts until every row has its own date, so long as the dates run on."""
    places = {part: year + at - layout.index("year") for at, part in enumerate(layout)}
    parts, best = {}, {}
    for part in (part for part in dates.PARTS if part in places):
        column = columns.get(places[part])
        if not column or not dates.fits(part, values := dates.as_part(column.column)):
            break
        parts[part] = values[:FIRST_ROWS]
        steps = ticks_of(seconds := dates.from_parts(parts)).steps
        if 40 * np.count_nonzero(steps < 0) > len(seconds):
            break
        if len(parts) > 1 and len(steps) >= FEWEST_ROWS - 1:
            best = {part: places[part] for part in parts}
        if len(steps) >= 0.9 * (len(seconds) - 1):
            break
    return best


def best_clock(clocks: dict[int, Profile], calendar: dict[int, str]) -> Clock:
    """Of the columns that tell a time, those that tell it best."""
    parts: Clock = {index: part for index, part in calendar.items() if index in clocks}
    others = sorted(clocks.keys() - parts, key=lambda i: (clocks[i].is_numeric, i))
    of_day = dict.fromkeys([i for i in others if clocks[i].spelling == TIME_OF_DAY][:1])
    hours = {i: part for i, part in parts.items() if part in ("hhmm", *dates.CLOCK_PARTS)}
    if dated := [i for i in others if clocks[i].spelling not in (None, TIME_OF_DAY)]:
        return {dated[0]: None} | ((of_day or hours) if clocks[dated[0]].spelling == DAY else {})
    if parts or of_day:
        return parts if hours else parts | of_day

    def rank(index: int) -> tuple[bool, ...]:
        c = clocks[index]
        return c.is_numeric, c.is_timed, c.runs_one_way(2), c.is_named_clock, not c.is_counted

    return dict.fromkeys(sorted(others, key=rank, reverse=True)[:1])


def instants(table: Table, clock: Clock) -> np.ndarray:
    """Each row's time: a date, a duration or the file's own number; NaT or NaN if it has none."""
    parts = {part: dates.as_part(table.columns[i]) for i, part in clock.items() if part}
    terms = [dates.from_column(table.columns[index]) for index, part in clock.items() if not part]
    if len(terms) < 2 and not parts:
        return terms[0] if terms else np.broadcast_to(np.nan, table.n_rows)
    return dates.typed(sum(map(dates.in_seconds, terms), dates.from_parts(parts)))


def are_events(table: Table, clock: Clock) -> bool:
    """Whether the times are too uneven to be those of a logger or a calendar."""
    told = instants(table, clock)
    waits = np.diff(np.sort(offsets(told[np.isfinite(told)])))
    return (
        len(waits) >= FEWEST_ROWS
        and np.ptp(np.quantile(waits, [0.25, 0.75])) > np.median(waits) / 4
    )
