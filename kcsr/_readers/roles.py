"""Which columns are features, and which are clocks, labels, text or too full of holes."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kcsr._readers import names, times
from kcsr._readers.profile import FIRST_ROWS, Profile
from kcsr._readers.table import Options, Table, is_numeric, listing

TIME, ROW_NUMBERS, COUNTER = "time", "row numbers", "counter"
LABELS, GROUPS, TEXT, EMPTY = "labels", "groups", "text", "empty"
TIME_OR_TOTAL = "time or running total"  # the file's clock will tell

# The first rule that fits gives a column its role, and one that fits none is a feature.
# The more its name or place suggests a clock, the less is asked of its values.
RULES: list[tuple[str | None, Callable[[Profile], object]]] = [
    (LABELS, lambda c: c.name in names.LABELS),
    (TIME, lambda c: not c.is_numeric and (c.name in names.TIMES or c.spelling)),
    (TEXT, lambda c: not c.is_numeric),
    (EMPTY, lambda c: np.isnan(c.values[0]) and np.isnan(c.values).all()),
    (TIME, lambda c: c.is_named_clock and (c.advances() or c.is_dated())),
    (ROW_NUMBERS, lambda c: c.name in names.ROWS and c.is_whole()),
    (TIME, Profile.has_long_dates),
    (TIME, lambda c: (c.is_timed or (c.is_counted and c.is_dated())) and c.is_in_any_order()),
    (ROW_NUMBERS, lambda c: c.is_counted and c.is_in_any_order()),
    (LABELS, lambda c: not names.CATEGORIES.isdisjoint(c.words[-1:]) and c.has_few_values()),
    (LABELS, lambda c: not names.STAGES.isdisjoint(c.words[-1:]) and c.has_few_values(True)),
    (None, lambda c: c.goes_up_and_down),
    (ROW_NUMBERS, Profile.counts_rows),
    (COUNTER, lambda c: not c.is_timed and c.keeps_pace() and c.ticks.wraps.any()),
    (TIME, lambda c: c.is_first and c.runs_one_way()),
    (None, lambda c: c.is_metered and not c.is_timed),
    (TIME, lambda c: c.keeps_pace_as_digits() or c.is_unix_clock()),
    (TIME, lambda c: (c.is_timed or c.is_first) and c.keeps_pace()),
    (TIME_OR_TOTAL, Profile.keeps_pace),
]


@dataclass
class Roles:
    features: list[int]  # none, if the rows are events that have only their times
    times: times.Clock
    label: int | None
    ignored: dict[int, str]  # with the reason


def assign_roles(table: Table, options: Options) -> Roles:
    first = table.matrix_width if table.all_features else 0
    columns = {i: Profile(x, i == 0) for i, x in enumerate(table.columns) if i >= first}
    for index in times.read_durations(table, columns, options):
        del columns[index]
    calendar = {} if table.all_features else times.calendar_columns(columns)
    found = {i: next((role for role, fits in RULES if fits(c)), None) for i, c in columns.items()}
    found |= table.declared | dict.fromkeys(calendar, TIME)
    label = next((i for i, column in columns.items() if column.name in names.LABELS), None)
    if options.label_column is not None:
        found[label := table.find(options.label_column)] = LABELS
    found |= dict.fromkeys(table.find_all(options.split or options.pivot), GROUPS)
    given: times.Clock = (
        {} if options.time_column is None else {table.find(options.time_column): None}
    )
    found |= dict.fromkeys(given, TIME)

    def clock_without(features: list[int]) -> times.Clock:
        clocks = [i for i in columns if found[i] in (TIME, TIME_OR_TOTAL) and i not in features]
        return given or times.best_clock({i: columns[i] for i in clocks}, calendar)

    clock = clock_without([])
    for index in [i for i in columns if found[i] == TIME_OR_TOTAL]:
        told = times.instants(table.take(slice(FIRST_ROWS)), clock)
        is_time = index in clock or any(map(columns[index].follows, [np.arange(len(told)), told]))
        found[index] = TIME if is_time else None
    ignored = {index: role for index, role in sorted(found.items()) if role}
    if options.columns is not None:
        features = _selected(table, options, label)
    else:
        features = [index for index in range(len(table.names)) if index not in ignored]
        ignored |= _flawed(table, features, options.missing)
        features = [index for index in features if index not in ignored]
        if rising := [
            table.title(i) for i in features if i in columns and columns[i].runs_one_way()
        ]:
            table.notes.append(
                f"used, though running one way like a time: {listing(rising)} (see `columns`)"
            )
        spare = {i: c for i, c in columns.items() if i not in {label, *given, *calendar}}
        features = features or _last_resort(table, spare, ignored, clock)
        if ignored.get(0) == TIME and 0 in spare and 0 not in features:
            _doubt_first_column(table, columns[0])
    clock = clock_without(features)
    used = {*features, *clock}
    ignored = {index: ignored[index] for index in sorted(ignored.keys() - used)}
    lost = {i: why for i, why in ignored.items() if why not in (EMPTY, GROUPS) and i != label}
    lost = {i: why for i, why in lost.items() if is_numeric(table.columns[i])}
    if options.columns is None and len(lost) > max(1, len(features)):
        table.warn_of_loss("columns", table.explain(lost), "columns")
    return Roles(features, clock, label, ignored)


def _doubt_first_column(table: Table, column: Profile) -> None:
    """A running total looks like an uneven clock, and only its place speaks for the clock."""
    is_sure = not column.is_numeric or column.is_timed or column.is_dated()
    if not is_sure and (column.is_metered or not column.keeps_pace()):
        table.warnings.append(
            f"column {table.title(0)} is left out as a clock, only since it comes first and runs "
            "one way; if it is a measurement, name it in `columns`"
        )


def _flawed(table: Table, features: list[int], missing: str | None) -> dict[int, str]:
    """The columns that would cost many rows, if there are good ones to go on with."""
    flaws, is_costly = {}, missing != "interpolate"
    for index in [] if table.matrix_width else features:
        column, text = table.values(index), table.text_shares.get(index, 0)
        is_wordy = round(text * len(column)) >= 3 and text >= 0.05
        if is_wordy and ((text >= 0.2 and is_costly) or Profile(column).has_few_values()):
            flaws[index] = f"{text:.0%} text"
        elif is_costly and (empty := np.isnan(column).mean()) > 0.5:
            flaws[index] = f"{empty:.0%} empty"
    others = (table.values(index) for index in features if index not in flaws)
    return flaws if flaws and any(np.fmin.reduce(x) < np.fmax.reduce(x) for x in others) else {}


def _selected(table: Table, options: Options, label: int | None) -> list[int]:
    """The columns asked for: names, indices, and ranges like 2:5, which leave out their end."""
    chosen: list[int] = []
    for item in options.columns or []:
        if (span := re.fullmatch(r"(-?\d+)?:(-?\d+)?", item)) and item not in table.names:
            start, stop = (int(end) if end else None for end in span.groups())
            chosen += range(len(table.names))[start:stop]
        else:
            chosen.append(table.find(item))
    chosen = [i for i in dict.fromkeys(chosen) if i != label or options.label_column is None]
    if texts := [index for index in chosen if not is_numeric(table.columns[index])]:
        raise ValueError(f"{table.describe(0, texts[0])}, which is no number")
    if not chosen:
        raise ValueError(f"`columns` selects no feature: {listing(options.columns or [])}")
    return chosen


def _last_resort(
    table: Table, columns: dict[int, Profile], roles: dict[int, str], clock: times.Clock
) -> list[int]:
    """A ramp looks like a time, and steps like labels; with nothing else, they are the signal."""
    numeric = [i for i, c in columns.items() if c.is_numeric and roles[i] not in (EMPTY, GROUPS)]
    spare = [
        i for i in numeric if columns[i].name not in (names.CLOCKS | names.COUNTERS) - {"time"}
    ]
    values = [i for i in spare if roles[i] != ROW_NUMBERS and not columns[i].is_named_clock]
    if all(columns[i].is_unix_clock() for i in values) and times.are_events(table, clock):
        return []
    if not spare:
        advice = "; to use one of them anyway, name it in `columns`" if numeric else ""
        raise ValueError(f"no column holds numbers to segment: {table.explain(roles)}{advice}")
    last = spare[-1]
    table.notes.append(f"column {table.title(last)} looks like {roles[last]}, but is all there is")
    return [last]
