"""Which columns are features, and which are clocks, labels, text or too full of holes."""

import re
from dataclasses import dataclass, field

import numpy as np

from kcsr._readers import clocks, dates, names, times
from kcsr._readers.table import Options, Table, is_numeric, listing, plain

TIME, ROW_NUMBERS, COUNTER = "time", "row numbers", "counter"
LABELS, GROUPS, TEXT, EMPTY = "labels", "groups", "text", "empty"
JUDGED_ROWS = 1 << 16
MOST_LABELS = 50


@dataclass
class Roles:
    features: list[int]
    times: list[int]  # a date and a time of day are shown together
    label: int | None
    ignored: dict[int, str]  # with the reason
    calendar: dict[str, int] = field(default_factory=dict)  # the columns of year, month, …


def assign_roles(table: Table, options: Options) -> Roles:
    clock = None if options.time_column is None else table.find(options.time_column)
    n_whole = table.matrix.shape[1] if table.all_features and table.matrix is not None else 0
    days = _days(table)
    _read_durations(table, options, clock, days)
    calendar = {} if n_whole else times.calendar_columns(table, days)
    found = dict.fromkeys(calendar.values(), TIME)
    for index in range(n_whole, len(table.names)):
        if index not in found and (role := _role(table, index)):
            found[index] = role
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
        features = [index for index in range(len(table.names)) if index not in found]
        found |= (flawed := _flawed(table, features, options.missing))
        features = [index for index in features if index not in flawed]
        features = features or _last_resort(table, found, [clock, label, *calendar.values()])
        if clock != 0 and found.get(0) == TIME and 0 not in [*features, *calendar.values()]:
            _doubt_first_column(table)
        judged = [index for index in features if index >= n_whole and index not in found]
        if rising := [table.title(i) for i in judged if clocks.runs_one_way(table.columns[i])]:
            table.notes.append(
                f"used, though running one way like a time: {listing(rising)} (see `columns`)"
            )
    ignored = {index: found[index] for index in sorted(found.keys() - set(features))}
    shown = _times(table, ignored, calendar) if clock is None else [clock]
    ignored = {index: role for index, role in ignored.items() if index not in shown}
    return Roles(features, shown, label, ignored, calendar if clock is None else {})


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


def _days(table: Table) -> np.ndarray | None:
    """A column of dates that leaves the time of day to another."""
    for column in table.columns:
        if is_numeric(column):
            if 1e7 < column[0] < 1e8 and dates.from_compact(column) is not None:
                return column
        elif times.is_written_time(column) and ":" not in "".join(times.filled_cells(column)):
            return column
    return None


def _read_durations(
    table: Table, options: Options, clock: int | None, days: np.ndarray | None
) -> None:
    for index, column in enumerate(table.columns):
        is_asked = table.title(index) in (options.columns or []) and times.is_duration(column)
        if index != clock and (is_asked or times.is_measured_duration(table, index, days)):
            example = times.filled_cells(column)[0]
            table.columns[index] = times.durations(column)
            table.measured.add(index)
            table.notes.append(f"column {table.title(index)} is read as seconds, from {example!r}")


def _role(table: Table, index: int) -> str | None:
    """None for a feature."""
    column, name = table.columns[index], plain(table.names[index])
    if name in names.LABELS or index in table.nominal:
        return LABELS
    if not is_numeric(column):
        return TIME if name in names.TIMES or times.is_written_time(column) else TEXT
    if table.matrix is None and np.isnan(column[0]) and np.isnan(column).all():
        return EMPTY
    if index in table.measured:
        return None
    if role := _clock_role(column, table.names[index], index == 0):
        return role
    last_word = "".join(names.words(table.names[index])[-1:])
    is_stage = last_word in names.STAGES
    return (
        LABELS
        if (is_stage or last_word in names.CATEGORIES) and has_few_values(column, is_stage)
        else None
    )


def _clock_role(column: np.ndarray, name: str, is_first: bool) -> str | None:
    words = set(names.words(name))
    is_timed, is_counted = bool(words & names.TIMES), bool(words & names.COUNTERS)
    if names.is_clock(name) and (clocks.advances(column) or _is_dated(column, words)):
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
        return TIME if is_timed or _is_dated(column, words) else ROW_NUMBERS
    if clocks.goes_up_and_down(column):
        return None
    head = column[:JUDGED_ROWS]
    if len(head) > 2 and head[0] in (0, 1) and (np.diff(head.astype(np.float64)) == 1).all():
        return ROW_NUMBERS
    if clocks.keeps_pace(column):
        return TIME if is_timed or not clocks.ticks_of(head).wraps.any() else COUNTER
    if (seconds := dates.from_digits(column)) is not None and clocks.keeps_pace(seconds):
        return TIME
    # Unlike a population or a turnover of that size, Unix times hardly grow.
    is_unix = 0 < abs(float(column[-1]) / (float(column[0]) or np.nan) - 1) < 0.05
    if is_unix and _is_dated(column, words) and clocks.advances(column):
        return TIME
    return TIME if is_first and clocks.runs_one_way(column) else None


def _is_dated(column: np.ndarray, words: set[str]) -> bool:
    """Whether it holds dates in any order: compact ones, years, or Unix times since 2001."""
    low, high = float(np.fmin.reduce(column)), float(np.fmax.reduce(column))
    if any(1e9 * unit <= low and high < 2.2e9 * unit for unit in (1, 1e3, 1e6, 1e9)):
        return True
    return ("year" in words and dates.are_years(column)) or dates.from_compact(column) is not None


def _doubt_first_column(table: Table) -> None:
    """A running total looks like an uneven clock, and only its place speaks for the clock."""
    column, words = table.columns[0], set(names.words(table.names[0]))
    if not is_numeric(column) or words & names.TIMES or _is_dated(column, words):
        return
    if not clocks.keeps_pace(column):
        table.warnings.append(
            f"column {table.title(0)} is left out as a clock, since it comes first and runs one "
            "way, but its pace is uneven; if it is a measurement, name it in `columns`"
        )


def _flawed(table: Table, features: list[int], missing: str) -> dict[int, str]:
    """The columns that would cost many rows, if there are good ones to go on with."""
    flaws = {}
    for index in features if table.matrix is None else []:
        column = table.columns[index]
        empty, text = np.isnan(column).mean(), table.text_shares.get(index, 0)
        is_wordy = round(text * len(column)) >= 3
        if is_wordy and text >= 0.05 and has_few_values(column):
            flaws[index] = f"{text:.0%} text"
        elif missing != "interpolate" or empty == 1:
            if is_wordy and text >= 0.2:
                flaws[index] = f"{text:.0%} text"
            elif empty > 0.5:
                flaws[index] = f"{empty:.0%} empty"
    others = (table.columns[index] for index in features if index not in flaws)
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
            example = str(table.columns[index][0])
            raise ValueError(f"{table.place(0, index)} holds {example!r}, which is no number")
    if not chosen:
        raise ValueError(f"`columns` selects no feature: {listing(options.columns or [])}")
    return list(dict.fromkeys(chosen))


def _last_resort(table: Table, found: dict[int, str], taken: list[int | None]) -> list[int]:
    """A ramp looks like a time, and steps like labels; with nothing else, they are the signal."""
    left = [
        index
        for index, role in sorted(found.items())
        if role not in (EMPTY, GROUPS) and index not in taken and is_numeric(table.columns[index])
        if plain(table.names[index]) not in (names.CLOCKS | names.COUNTERS) - {"time"}
    ]
    if not left:
        described = [f"{table.title(index)} ({role})" for index, role in sorted(found.items())]
        raise ValueError(f"no column holds numbers to segment: {listing(described)}; see `columns`")
    index = left[-1]
    table.notes.append(
        f"column {table.title(index)} looks like {found[index]}, but is all there is"
    )
    return [index]


def _times(table: Table, ignored: dict[int, str], calendar: dict[str, int]) -> list[int]:
    """Of the clocks, those that tell a row's time best."""
    found = [index for index, role in ignored.items() if role == TIME]
    parts = {part: index for part, index in calendar.items() if index in found}
    others = [index for index in found if index not in parts.values()]
    written = [index for index in others if not is_numeric(table.columns[index])]
    of_day = [index for index in written if ":" in str(table.columns[index][0])[:3]]
    days = [i for i in written if i not in of_day and times.is_written_time(table.columns[i])]
    days += [
        index
        for index in others
        if index not in written and dates.from_compact(table.columns[index]) is not None
    ]
    if days and ":" in str(table.columns[days[0]][0]):
        return days[:1]
    if days:
        return days[:1] + (of_day[:1] or [parts[p] for p in dates.CLOCK_PARTS if p in parts])
    if parts or of_day:
        return [*parts.values(), *(of_day[:1] if "hour" not in parts else [])]

    def rank(index: int) -> tuple[bool, ...]:
        name, column = table.names[index], table.columns[index]
        words = set(names.words(name))
        runs = clocks.runs_one_way(column, 2)
        return (
            not words & names.TIMES,
            not runs,
            not names.is_clock(name),
            bool(words & names.COUNTERS),
        )

    return (sorted(set(others) - set(written), key=rank) or written)[:1]
