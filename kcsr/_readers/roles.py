"""Which columns are features, and which are clocks, labels, text or too full of holes."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from kcsr._readers import clocks, dates, names, times
from kcsr._readers.table import Options, Table, is_numeric, listing, plain

TIME, ROW_NUMBERS, COUNTER = "time", "row numbers", "counter"
LABELS, GROUPS, TEXT, EMPTY = "labels", "groups", "text", "empty"
JUDGED_ROWS = 1 << 16
MOST_LABELS = 50


@dataclass
class Roles:
    features: list[int]
    times: dict[int, str | None]  # that tell the time together; "year" and so on for parts of dates
    label: int | None
    ignored: dict[int, str]  # with the reason

    def left_out(self, table: Table) -> str:
        return listing([f"{table.title(index)} ({why})" for index, why in self.ignored.items()])


def assign_roles(table: Table, options: Options) -> Roles:
    clock = None if options.time_column is None else table.find(options.time_column)
    judged = range(table.matrix_width if table.all_features else 0, len(table.names))
    days = next((x for x in table.columns[judged.start :] if times.spelling(x) == times.DAY), None)
    measured = [i for i in judged if i != clock and _read_as_duration(table, i, options, days)]
    calendar = {} if table.all_features else times.calendar_columns(table, days)
    found = {i: role for i in judged if i not in measured and (role := _role(table, i))}
    found |= dict.fromkeys(calendar.values(), TIME)
    label = next((i for i in sorted(found) if plain(table.names[i]) in names.LABELS), None)
    if options.label_column is not None:
        label = table.find(options.label_column)
        found[label] = LABELS
    if (group := options.split or options.pivot) is not None:
        found[table.find(group)] = GROUPS
    if clock is not None:
        found[clock] = TIME

    if options.columns is not None:
        features = _selected(table, options, label)
    else:
        unclaimed = [index for index in range(len(table.names)) if index not in found]
        found |= _flawed(table, unclaimed, options.missing)
        features = [index for index in unclaimed if index not in found]
        if rising := [i for i in features if i in judged and clocks.runs_one_way(table.values(i))]:
            titles = listing(list(map(table.title, rising)))
            table.notes.append(
                f"used, though running one way like a time: {titles} (see `columns`)"
            )
        features = features or [_last_resort(table, found, [clock, label, *calendar.values()])]
        if found.get(0) == TIME and 0 not in [clock, *features, *calendar.values()]:
            _doubt_first_column(table)
    ignored = {index: found[index] for index in sorted(found.keys() - set(features))}
    shown = _times(table, ignored, calendar) if clock is None else dict.fromkeys([clock])
    return Roles(features, shown, label, {i: why for i, why in ignored.items() if i not in shown})


def has_few_values(column: np.ndarray, in_runs: bool = False) -> bool:
    """Whether it holds a few whole numbers, as labels do."""
    if len(set(column[: 2 * MOST_LABELS].tolist())) > MOST_LABELS and np.isfinite(column[0]):
        return False
    values = column[:: len(column) // JUDGED_ROWS + 1].astype(np.float64)
    values = values[np.isfinite(values)]
    if (values != np.floor(values)).any():
        return False
    if in_runs and 8 * np.count_nonzero(np.diff(values)) > len(values):
        return False
    return len(np.unique(values)) <= min(MOST_LABELS, len(values) // 3)


def _read_as_duration(table: Table, index: int, options: Options, days: pd.Series | None) -> bool:
    """Turn a column of measured durations into seconds."""
    column, title = table.columns[index], table.title(index)
    is_asked = title in (options.columns or [])
    if not times.is_duration(column) or not (is_asked or times.is_measured(column, days)):
        return False
    table.notes.append(f"column {title} is read as seconds, from {times.filled_cells(column)[0]!r}")
    table.put(index, times.durations(column))
    return True


def _role(table: Table, index: int) -> str | None:
    """None for a feature."""
    column, name = table.columns[index], table.names[index]
    if plain(name) in names.LABELS or index in table.nominal:
        return LABELS
    if not is_numeric(column):
        return TIME if plain(name) in names.TIMES or times.spelling(column) else TEXT
    values = column.to_numpy()
    if np.isnan(values[0]) and np.isnan(values).all():
        return EMPTY
    if role := _clock_role(values, name, index == 0):
        return role
    last_word = "".join(names.words(name)[-1:])
    is_stage = last_word in names.STAGES
    is_label = (is_stage or last_word in names.CATEGORIES) and has_few_values(values, is_stage)
    return LABELS if is_label else None


def _clock_role(column: np.ndarray, name: str, is_first: bool) -> str | None:
    is_timed, is_counted = names.is_timed(name), names.is_counted(name)
    if names.is_clock(name) and (clocks.advances(column) or _is_dated(column, name)):
        return TIME
    if plain(name) in ("id", "row", "unnamed: 0") and not (column[:JUDGED_ROWS] % 1 > 0).any():
        return ROW_NUMBERS
    if column[0] > 1e7 and (days := dates.from_compact(column)) is not None:
        # Eight digits or more do not spell many dates by chance.
        is_varied = len(np.unique(days[:JUDGED_ROWS])) >= clocks.FEWEST_ROWS
        if is_varied or is_first:
            return TIME
    if (is_timed or is_counted) and (
        clocks.runs_one_way(column, 2) or clocks.is_shuffled_clock(column)
    ):
        return TIME if is_timed or _is_dated(column, name) else ROW_NUMBERS
    if clocks.goes_up_and_down(column):
        return None
    head = column[:JUDGED_ROWS]
    if len(head) > 2 and head[0] in (0, 1) and (np.diff(clocks.offsets(head)) == 1).all():
        return ROW_NUMBERS
    if clocks.keeps_pace(column):
        return TIME if is_timed or not clocks.ticks_of(head).wraps.any() else COUNTER
    if (seconds := dates.from_digits(column)) is not None and clocks.keeps_pace(seconds):
        return TIME
    # Unlike a population or a turnover of that size, Unix times hardly grow.
    is_unix = 0 < np.ptp(clocks.offsets(column[[0, -1]])) < 0.05 * float(column[0])
    if is_unix and _is_dated(column, name) and clocks.advances(column):
        return TIME
    return TIME if is_first and clocks.runs_one_way(column) else None


def _is_dated(column: np.ndarray, name: str) -> bool:
    """Whether it holds dates in any order: compact ones, years, or Unix times since 2001."""
    low, high = float(np.fmin.reduce(column)), float(np.fmax.reduce(column))
    if any(1e9 * unit <= low and high < 2.2e9 * unit for unit in (1, 1e3, 1e6, 1e9)):
        return True
    are_years = "year" in names.words(name) and dates.are_years(column)
    return are_years or dates.from_compact(column) is not None


def _doubt_first_column(table: Table) -> None:
    """A running total looks like an uneven clock, and only its place speaks for the clock."""
    if not is_numeric(table.columns[0]) or names.is_timed(table.names[0]):
        return
    if not _is_dated(table.values(0), table.names[0]) and not clocks.keeps_pace(table.values(0)):
        table.warnings.append(
            f"column {table.title(0)} is left out as a clock, since it comes first and runs one "
            "way, but its pace is uneven; if it is a measurement, name it in `columns`"
        )


def _flawed(table: Table, features: list[int], missing: str | None) -> dict[int, str]:
    """The columns that would cost many rows, if there are good ones to go on with."""
    flaws = {}
    for index in [] if table.matrix_width else features:
        column = table.values(index)
        empty = np.count_nonzero(np.isnan(column)) / len(column)
        text = table.text_shares.get(index, 0)
        is_wordy, is_costly = round(text * len(column)) >= 3, missing != "interpolate"
        if is_wordy and ((text >= 0.2 and is_costly) or (text >= 0.05 and has_few_values(column))):
            flaws[index] = f"{text:.0%} text"
        elif empty > 0.5 and is_costly:
            flaws[index] = f"{empty:.0%} empty"
    others = (table.values(index) for index in features if index not in flaws)
    return flaws if flaws and any(np.fmin.reduce(x) < np.fmax.reduce(x) for x in others) else {}


def _selected(table: Table, options: Options, label: int | None) -> list[int]:
    """The columns asked for: names, indices, and ranges like 2:5, which leave out their end."""
    chosen: list[int] = []
    for item in options.columns or []:
        span = re.fullmatch(r"(-?\d+)?:(-?\d+)?", item)
        if span and item not in table.names:
            start, stop = (int(end) if end else None for end in span.groups())
            chosen += range(len(table.names))[start:stop]
        else:
            chosen.append(table.find(item))
    if options.label_column is not None:
        chosen = [index for index in chosen if index != label]
    for index in chosen:
        if not is_numeric(table.columns[index]):
            raise ValueError(f"{table.describe(0, index)}, which is no number")
    if not chosen:
        raise ValueError(f"`columns` selects no feature: {listing(options.columns or [])}")
    return list(dict.fromkeys(chosen))


def _last_resort(table: Table, found: dict[int, str], taken: list[int | None]) -> int:
    """A ramp looks like a time, and steps like labels; with nothing else, they are the signal."""
    numeric = [i for i in sorted(found) if found[i] != EMPTY and is_numeric(table.columns[i])]
    for index in reversed(numeric):
        is_named = plain(table.names[index]) in (names.CLOCKS | names.COUNTERS) - {"time"}
        if not is_named and index not in taken and found[index] != GROUPS:
            title = table.title(index)
            table.notes.append(f"column {title} looks like {found[index]}, but is all there is")
            return index
    described = listing([f"{table.title(index)} ({found[index]})" for index in sorted(found)])
    advice = "; to use one of them anyway, name it in `columns`" if numeric else ""
    raise ValueError(f"no column holds numbers to segment: {described}{advice}")


def _times(
    table: Table, ignored: dict[int, str], calendar: dict[str, int]
) -> dict[int, str | None]:
    """Of the clocks, those that tell a row's time best."""
    parts: dict[int, str | None] = {
        i: part for part, i in calendar.items() if ignored.get(i) == TIME
    }
    others = [index for index, role in ignored.items() if role == TIME and index not in parts]
    others.sort(key=lambda index: is_numeric(table.columns[index]))  # text comes first
    spellings = {index: times.spelling(table.columns[index]) for index in others}
    days = [index for index in others if spellings[index] in (times.DAY, times.MOMENT)]
    of_day = dict.fromkeys([i for i in others if spellings[i] == times.TIME_OF_DAY][:1])
    if days:
        hours = {index: part for index, part in parts.items() if part in dates.CLOCK_PARTS}
        return {days[0]: None} | ((of_day or hours) if spellings[days[0]] == times.DAY else {})
    if parts or of_day:
        return parts if "hour" in parts.values() else parts | of_day

    def rank(index: int) -> tuple[bool, ...]:
        name, runs = table.names[index], clocks.runs_one_way(table.values(index), 2)
        return not names.is_timed(name), not runs, not names.is_clock(name), names.is_counted(name)

    numeric = [index for index in others if is_numeric(table.columns[index])]
    return dict.fromkeys((sorted(numeric, key=rank) or others)[:1])
