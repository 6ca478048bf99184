"""Clocks that are written as text or spread over several columns."""

import re

import numpy as np

from kcsr._readers import clocks, dates, names
from kcsr._readers.cells import is_missing, is_time
from kcsr._readers.table import Table, absent, is_numeric, plain

JUDGED_CELLS, JUDGED_ROWS = 64, 2000
DURATION = re.compile(r"(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)")
# Where nameless parts of a date lie, counted from the year.
_DAYS = [
    {"year": 0, "month": 1, "day": 2},
    {"year": 0, "month": -1, "day": -2},
    {"year": 0, "month": -2, "day": -1},
    {"year": 0, "day of year": 1},
]
LAYOUTS = [{"year": 0, "quarter": 1}, {"year": 0, "month": 1}, {"year": 0, "week": 1}] + [
    day | {part: max(day.values()) + 1 + place for place, part in enumerate(dates.CLOCK_PARTS)}
    for day in _DAYS
]


def filled_cells(column: np.ndarray) -> list[str]:
    head = column[:JUDGED_ROWS]
    cells = (str(cell).strip() for cell in head[~absent(head)][:JUDGED_CELLS])
    return [cell for cell in cells if not is_missing(cell)]


def is_written_time(column: np.ndarray) -> bool:
    if column.dtype.kind in "mM":
        return True
    cells = [] if is_numeric(column) else filled_cells(column)
    return 2 * sum(map(is_time, cells)) > len(cells)


def is_duration(column: np.ndarray) -> bool:
    """Whether it is spelled like one, as 5:01 or 1:05:01. So is a time of day."""
    cells = [] if column.dtype.kind not in "OU" else filled_cells(column)
    return 2 * sum(bool(DURATION.fullmatch(cell)) for cell in cells) > len(cells)


def durations(column: np.ndarray) -> np.ndarray:
    matches = (DURATION.fullmatch(str(cell).strip()) for cell in column)
    parts = [match.groups("0") if match else ("nan",) * 3 for match in matches]
    return np.array(
        [3600 * float(h) + 60 * float(m) + float(s.replace(",", ".")) for h, m, s in parts]
    )


def is_measured_duration(table: Table, index: int, days: np.ndarray | None) -> bool:
    """A pace or a lap time, as against a stopwatch or the time of day beside `days`."""
    column, name = table.columns[index], table.names[index]
    if not is_duration(column):
        return False
    seconds = durations(column[:JUDGED_ROWS])
    if clocks.advances(seconds) or clocks.is_shuffled_clock(seconds):
        return False
    hours = [cell.partition(":")[0] for cell in filled_cells(column) if DURATION.fullmatch(cell)]
    if days is None or max(map(float, hours)) > 24:
        return True
    signs_of_a_clock = [
        all(len(hour) == 2 for hour in hours),
        bool(names.TIMES.intersection(names.words(name))),
        2 * len(set(days[:JUDGED_ROWS].tolist())) <= len(days[:JUDGED_ROWS]) + 1,
    ]
    return sum(signs_of_a_clock) < 2


def calendar_columns(table: Table, days: np.ndarray | None) -> dict[str, int]:
    """The columns of year, month and so on, by their names or else by their order."""
    found: dict[str, int] = {}
    titles = [plain(name).lstrip("#") for name in table.names]
    for part, spellings in names.CALENDAR.items():
        is_due = {
            "day": "month" in found,
            "day of year": "year" in found and "day" not in found,
            "quarter": "year" in found and not names.CALENDAR["month"].intersection(titles),
            "week": list(found) == ["year"],
            "hour": days is not None or "day" in found or "day of year" in found,
            "minute": "hour" in found,
            "second": "minute" in found,
        }.get(part, True)
        for index in (i for i, title in enumerate(titles) if is_due and title in spellings):
            values = dates.as_part(table.columns[index])
            if part in found or index in found.values() or not dates.fits(part, values):
                continue
            # Beside dates that all differ, hours that go up and down are hours of something.
            coarser = [table.columns[i] for i in found.values()] + ([] if days is None else [days])
            moments = list(zip(*(column[:JUDGED_ROWS].tolist() for column in coarser), strict=True))
            if len(set(moments)) <= 0.99 * len(moments) or clocks.advances(values):
                found[part] = index
    if len(found) > 1 or (days is not None and "hour" in found):
        return found
    years = [
        index
        for index, column in enumerate(table.columns[: 2 * len(dates.PARTS)])
        if is_numeric(column) and dates.are_years(column)
    ]
    readings = (_calendar_at(table, year, layout) for year in years for layout in LAYOUTS)
    return max(readings, key=len, default={})


def _calendar_at(table: Table, year: int, layout: dict[str, int]) -> dict[str, int]:
    """Take finer parts until every row has its own date, so long as the dates run on."""
    found: dict[str, int] = {}
    best: dict[str, int] = {}
    for part, offset in layout.items():
        index = year + offset
        if not 0 <= index < len(table.columns) or not dates.fits(part, table.columns[index]):
            break
        found[part] = index
        seconds = dates.from_parts({p: table.columns[i][:JUDGED_ROWS] for p, i in found.items()})
        ticks = clocks.ticks_of(seconds)
        if 40 * np.count_nonzero(ticks.steps < 0) > len(seconds):
            break
        if len(found) > 1 and len(ticks.steps) >= clocks.FEWEST_ROWS - 1:
            best = dict(found)
        if len(ticks.steps) >= 0.9 * (len(seconds) - 1):
            break
    return best


def instants(
    table: Table, times: list[int], calendar: dict[str, int], most: int | None = None
) -> tuple[np.ndarray, bool]:
    """A number for each row that orders it in time, and whether the numbers come from dates."""
    parts = {
        part: dates.as_part(table.columns[index])
        for part, index in calendar.items()
        if index in times
    }
    terms, is_dated = [], "year" in parts
    if parts:
        terms.append(dates.from_parts(parts))
    for column in (table.columns[index] for index in times if index not in calendar.values()):
        if not is_numeric(column):
            is_text = column.dtype.kind not in "mM"
            terms.append(dates.from_text(column, most) if is_text else dates.from_datetimes(column))
            is_dated |= bool((np.abs(terms[-1]) > 2 * dates.DAY).any())
        elif (compact := dates.from_digits(column)) is not None:
            terms.append(compact)
            is_dated |= bool(abs(compact[0]) > dates.DAY)
        else:
            terms.append(column.astype(np.float64))
    n_rows = min(map(len, terms))
    return np.sum([term[:n_rows] for term in terms], axis=0), is_dated
