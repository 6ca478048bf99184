"""Whether the rows are one sequence, and how to make them one."""

from dataclasses import replace

import numpy as np

from kcsr._readers import clocks, limits, names, times
from kcsr._readers.roles import COUNTER, TIME, Roles, has_few_values
from kcsr._readers.table import Table, absent, is_numeric, plain_value

CHECKED_ROWS, CHECKED_TEXTS = 10_000_000, 20_000  # the latter for dates that are slow to read
LONG_GAP = 10  # times the usual step
MOST_GROUPS, JUDGED_COLUMNS = 10_000, 50


def check_rows(table: Table, roles: Roles) -> str | None:
    """Add to the table's warnings and notes, and return the warning on gaps."""
    if not roles.times or table.n_rows < 3:
        return None
    head = replace(table, columns=[column[:CHECKED_ROWS] for column in table.columns])
    instants, is_dated = times.instants(head, roles.times, roles.calendar, CHECKED_TEXTS)
    rows = np.flatnonzero(np.isfinite(instants))
    if len(rows) < 3:
        return None
    instants = instants[rows]
    steps = np.diff(instants)
    title = " ".join(map(table.title, roles.times))
    clock = f"the times in column {title}"
    if 0 < steps.max() < LONG_GAP * steps.min():
        return None  # nothing can be amiss
    if not ((steps > 0).all() or (steps < 0).all()):
        _, moments = np.unique(instants, return_inverse=True)
        n_repeats = len(rows) - 1 - int(moments.max())
        if 4 * n_repeats >= len(rows) and (key := _key(table, roles, rows, moments)) is not None:
            name = table.title(key)
            table.warnings.append(
                f"{clock} repeat for each value of {name}, so the rows are several sequences; set "
                f"`pivot` {name} to cut them as one signal, or `split` {name} to cut each alone"
            )
            return None
        if n_repeats and (steps == 0).any():
            table.notes.append(f"{clock} repeat in {n_repeats:,} rows")

    ticks = clocks.ticks_of(instants)
    if not len(ticks.steps):
        return None
    is_wrapping = not is_dated and ticks.wraps.any() and 10 * ticks.n_back <= len(ticks.steps)
    back = np.flatnonzero(ticks.steps < 0)
    if is_wrapping:
        table.notes.append(f"{clock} start over at row {rows[ticks.rows[ticks.wraps][0]]}")
    elif len(back):
        table.warnings.append(
            f"{clock} are out of order in {len(back):,} of {len(rows):,} rows, first at row "
            f"{rows[ticks.rows[back[0]]]}; rows are cut in file order unless you set `sort`"
        )
        return None
    elif instants[0] > instants[-1] and (is_dated or names.TIMES.intersection(names.words(title))):
        table.warnings.append(f"{clock} run newest first; set `sort` to cut from the oldest")
    forward = ticks.steps[ticks.steps > 0]
    usual, long = np.quantile(forward, [0.5, 0.9], method="lower")
    # Where steps vary, as between random events, a gap must also stand out from the long ones.
    if n_gaps := np.count_nonzero(forward >= LONG_GAP * max(usual, 0.6 * long)):
        return (
            f"{clock} have {n_gaps:,} long gap{'' if n_gaps == 1 else 's'}, up to "
            f"{forward.max() / usual:,.0f} usual steps before row "
            f"{rows[ticks.rows[ticks.steps.argmax()]]}; rows are cut as if evenly spaced"
        )
    return None


def _key(table: Table, roles: Roles, rows: np.ndarray, moments: np.ndarray) -> int | None:
    """The column whose few values tell apart the rows that share a time."""
    others = [index for index, role in roles.ignored.items() if role != TIME]
    judged = np.argsort(moments, kind="stable")[:CHECKED_TEXTS]
    rows, moments = rows[judged], moments[judged]
    n_moments = len(np.unique(moments))
    for index in [*others, *roles.features][:JUDGED_COLUMNS]:
        column = table.columns[index][rows]
        if index in roles.features and not has_few_values(column):
            continue
        values = column.astype(str).tolist()
        if roles.ignored.get(index) == COUNTER and len(set(values)) > 20:
            continue  # hours or minutes rather than sensors
        n_pairs = len(set(zip(moments.tolist(), values, strict=True)))
        is_complete = 2 * len(rows) >= n_moments * len(set(values))
        if n_pairs >= 0.98 * len(rows) > n_moments and is_complete:
            return index
    return None


def sort(table: Table, roles: Roles) -> Table:
    order = np.argsort(_instants(table, roles, "sort"), kind="stable")
    table = table.take(order)
    if (np.diff(order) < 0).any():
        table.notes.append("the rows are sorted by time, and count in that order")
    return table


def split(table: Table, name: str) -> dict[str, Table]:
    index = table.find(name)
    groups, members = _groups(table, index)
    parts = np.split(np.argsort(members, kind="stable"), np.cumsum(np.bincount(members))[:-1])
    return {
        f"{table.title(index)}={group}": table.take(rows)
        for group, rows in zip(groups, parts, strict=True)
    }


def pivot(table: Table, roles: Roles, name: str) -> tuple[Table, Roles]:
    """One row for each time, and a column for each feature of each group."""
    index = table.find(name)
    groups, members = _groups(table, index)
    instants = _instants(table, roles, "pivot")
    _, firsts, moments = np.unique(instants, return_index=True, return_inverse=True)
    width = len(groups) * len(roles.features)
    limits.check_size("pivoted, it", 8 * len(firsts) * width, limits.ARRAY_BYTES)
    _, singles = np.unique(moments * len(groups) + members, return_index=True)
    if len(singles) < table.n_rows:
        row = int(np.setdiff1d(np.arange(table.n_rows), singles)[0])
        raise ValueError(
            f"{table.place(row, index)} repeats {groups[members[row]]!r} at the same time, so "
            "`pivot` cannot place it; set `split` to cut each group alone"
        )
    values = np.full((len(roles.features), len(groups), len(firsts)), np.nan)
    values[:, members, moments] = [table.columns[feature] for feature in roles.features]
    titles = [f"{table.title(feature)} {group}" for feature in roles.features for group in groups]
    kept = [*roles.times, *([] if roles.label is None else [roles.label])]
    place = {old: width + new for new, old in enumerate(kept)}
    wide = Table(
        [*(groups if len(roles.features) == 1 else titles), *map(table.title, kept)],
        [*values.reshape(width, -1), *(table.columns[old][firsts] for old in kept)],
        notes=[*table.notes, f"pivoted by {table.title(index)}: rows count the times, in order"],
        warnings=table.warnings,
    )
    if left_out := [f"{table.title(i)} ({why})" for i, why in roles.ignored.items() if i != index]:
        wide.notes.insert(0, f"columns left out: {', '.join(left_out)}")
    return wide, replace(
        roles,
        features=list(range(width)),
        times=[place[old] for old in roles.times],
        label=None if roles.label is None else place[roles.label],
        ignored={},
        calendar={part: place[old] for part, old in roles.calendar.items() if old in place},
    )


def _instants(table: Table, roles: Roles, option: str) -> np.ndarray:
    if not roles.times:
        raise ValueError(f"`{option}` needs times, and none were found; set `time_column`")
    instants, _ = times.instants(table, roles.times, roles.calendar)
    if not (known := np.isfinite(instants)).all():
        row, column = int(np.argmin(known)), roles.times[0]
        raise ValueError(
            f"`{option}` needs a time in every row, but {table.place(row, column)} holds "
            f"{str(table.columns[column][row])!r}; correct it, or set `time_column`"
        )
    return instants


def _groups(table: Table, index: int) -> tuple[list[str], np.ndarray]:
    """The column's values in the order in which they appear, and each row's among them."""
    column = table.columns[index]
    if (is_absent := absent(column)).any():
        raise ValueError(f"{table.place(int(is_absent.argmax()), index)} names no group")
    values = column if is_numeric(column) else np.char.strip(column.astype(str))
    _, firsts, members = np.unique(values, return_index=True, return_inverse=True)
    if len(firsts) > min(MOST_GROUPS, table.n_rows / 2):
        raise ValueError(
            f"column {table.title(index)} has {len(firsts):,} values in {table.n_rows:,} rows, too "
            "many for groups; name the column that tells the sensors or subjects apart"
        )
    groups = [str(plain_value(values[row])) for row in np.sort(firsts)]
    return groups, np.argsort(np.argsort(firsts))[members]
