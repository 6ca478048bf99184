"""Clocks that are written as text or spread over several columns."""

import re

import numpy as np
import pandas as pd

from kcsr._readers import clocks, dates, names
from kcsr._readers.cells import is_missing, is_time
from kcsr._readers.table import Table, is_numeric, plain, plain_value

JUDGED_CELLS, JUDGED_ROWS = 64, 2000
DAY, TIME_OF_DAY, MOMENT = "day", "time of day", "moment"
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


def filled_cells(column: pd.Series) -> list[str]:
    head = column.iloc[:JUDGED_ROWS].dropna().iloc[:JUDGED_CELLS]
    return [cell for cell in map(str, map(plain_value, head)) if not is_missing(cell)]


def spelling(column: pd.Series) -> str | None:
    """Whether its cells spell a DAY, a TIME_OF_DAY, or both in a MOMENT."""
    if is_numeric(column):
        values = column.to_numpy()
        return None if dates.from_compact(values) is None else DAY if values[0] < 1e8 else MOMENT
    cells = filled_cells(column)
    if column.dtype.kind == "m" or 2 * sum(map(is_time, cells)) > len(cells):
        return DAY if ":" not in "".join(cells) else TIME_OF_DAY if ":" in cells[0][:3] else MOMENT
    return None


def is_duration(column: pd.Series) -> bool:
    """Whether it is spelled like one, as 5:01 or 1:05:01. So is a time of day."""
    cells = filled_cells(column) if column.dtype.kind == "O" else []
    return 2 * sum(bool(DURATION.fullmatch(cell)) for cell in cells) > len(cells)


def durations(column: pd.Series) -> np.ndarray:
    matches = (DURATION.fullmatch(str(cell).strip()) for cell in column.tolist())
    parts = [match.groups("0") if match else ("nan",) * 3 for match in matches]
    return np.array(
        [3600 * float(h) + 60 * float(m) + float(s.replace(",", ".")) for h, m, s in parts]
    )


def is_measured(column: pd.Series, days: pd.Series | None) -> bool:
    """Whether durations are a pace or lap times, not a stopwatch or the time of day of `days`."""
    seconds = durations(column.iloc[:JUDGED_ROWS])
    if clocks.advances(seconds) or clocks.is_shuffled_clock(seconds):
        return False
    hours = [cell.partition(":")[0] for cell in filled_cells(column) if DURATION.fullmatch(cell)]
    if days is None or max(map(float, hours)) > 24:
        return True
    signs_of_a_clock = [
        all(len(hour) == 2 for hour in hours),
        names.is_timed(str(column.name)),
        2 * days.iloc[:JUDGED_ROWS].nunique() <= len(seconds) + 1,
    ]
    return sum(signs_of_a_clock) < 2


def calendar_columns(table: Table, days: pd.Series | None) -> dict[str, int]:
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
            values = dates.as_part(table.values(index))
            if part in found or index in found.values() or not dates.fits(part, values):
                continue
            # Beside dates that all differ, hours that go up and down are hours of something.
            coarser = [table.columns[i] for i in found.values()] + ([] if days is None else [days])
            moments = list(zip(*(column.iloc[:JUDGED_ROWS] for column in coarser), strict=True))
            if len(set(moments)) <= 0.99 * len(moments) or clocks.advances(values):
                found[part] = index
    if len(found) > 1 or (days is not None and "hour" in found):
        return found
    first = range(min(len(titles), 2 * len(dates.PARTS)))
    years = [i for i in first if is_numeric(table.columns[i]) and dates.are_years(table.values(i))]
    readings = (_calendar_at(table, year, layout) for year in years for layout in LAYOUTS)
    return max(readings, key=len, default={})


def _calendar_at(table: Table, year: int, layout: dict[str, int]) -> dict[str, int]:
    """Take finer parts until every row has its own date, so long as the dates run on."""
    found: dict[str, int] = {}
    best: dict[str, int] = {}
    for part, offset in layout.items():
        index = year + offset
        if not 0 <= index < len(table.names) or not dates.fits(part, table.values(index)):
            break
        found[part] = index
        seconds = dates.from_parts({p: table.values(i)[:JUDGED_ROWS] for p, i in found.items()})
        ticks = clocks.ticks_of(seconds)
        if 40 * np.count_nonzero(ticks.steps < 0) > len(seconds):
            break
        if len(found) > 1 and len(ticks.steps) >= clocks.FEWEST_ROWS - 1:
            best = dict(found)
        if len(ticks.steps) >= 0.9 * (len(seconds) - 1):
            break
    return best


def instants(table: Table, times: dict[int, str | None]) -> np.ndarray:
    """Each row's time: a date, a duration or the file's own number; NaT or NaN if it has none."""
    if not times:
        return np.broadcast_to(np.nan, table.n_rows)
    parts = {part: dates.as_part(table.values(index)) for index, part in times.items() if part}
    terms = [dates.from_column(table.columns[index]) for index, part in times.items() if not part]
    if len(terms) == 1 and not parts:
        return terms[0]
    return dates.typed(sum(map(dates.in_seconds, terms), dates.from_parts(parts)))
