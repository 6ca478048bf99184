"""Making the rows one sequence of values: `sort`, `split`, `pivot`, and the waits of events."""

from dataclasses import replace

import numpy as np
import pandas as pd

from kcsr._readers import limits, times
from kcsr._readers.roles import Roles
from kcsr._readers.table import Table, named, plain_value

MOST_GROUPS = 10_000


def sort(table: Table, roles: Roles) -> Table:
    order = np.argsort(_instants(table, roles, "sort"), kind="stable")
    if (np.diff(order) > 0).all():
        return table
    table.notes.append("the rows are sorted by time, and count in that order")
    return table.take(order)


def split(table: Table, keys: list[int]) -> dict[str | None, Table]:
    if not keys:
        return {None: table}
    groups, members = _groups(table, keys)
    names = [",".join(map("{}={}".format, map(table.title, keys), group)) for group in groups]
    return {names[i]: table.take(rows) for i, rows in table.frame.groupby(members).indices.items()}


def pivot(table: Table, roles: Roles, keys: list[int]) -> tuple[Table, Roles]:
    """One row for each time, and a column for each feature of each group."""
    groups, members = _groups(table, keys)
    instants = _instants(table, roles, "pivot")
    _, firsts, moments = np.unique(instants, return_index=True, return_inverse=True)
    width = len(groups) * len(roles.features)
    limits.check_size("pivoted, it", 8 * len(firsts) * width, limits.ARRAY_BYTES)
    if (repeats := pd.MultiIndex.from_arrays([moments, members]).duplicated()).any():
        raise ValueError(
            f"{table.describe(int(repeats.argmax()), keys[0])} again at the same time; give "
            "`pivot` all the columns that tell such rows apart, as A,B, or set `split` instead"
        )
    values = np.full((len(roles.features), len(groups), len(firsts)), np.nan)
    values[:, members, moments] = [table.values(feature) for feature in roles.features]
    starts = [f"{table.title(i)} " * (len(roles.features) > 1) for i in roles.features]
    kept = [*roles.times, *([] if roles.label is None else [roles.label])]
    parts = (
        pd.DataFrame(values.reshape(width, -1).T),
        table.frame.iloc[firsts, kept].reset_index(drop=True),
    )
    titles = [start + " ".join(group) for start in starts for group in groups]
    frame = named(pd.concat(parts, axis=1), [*titles, *map(table.title, kept)])
    table.notes.append(f"pivoted by {table.titles(keys)}: rows count the times, in order")
    if ignored := {index: why for index, why in roles.ignored.items() if index not in keys}:
        table.notes.insert(0, f"columns left out: {table.explain(ignored)}")
    clock = dict(enumerate(roles.times.values(), width))
    label = None if roles.label is None else width + len(clock)
    return Table(frame, table.notes, table.warnings), Roles(list(range(width)), clock, label, {})


def waits(table: Table, roles: Roles) -> tuple[Table, Roles]:
    """The time since the event before, which shows their rate."""
    steps, title = np.abs(np.diff(times.instants(table, roles.times))), "wait"
    if steps.dtype.kind == "m":
        steps = steps / np.timedelta64(1, "s")
        steps, title = (
            (steps / 86_400, "wait (days)") if np.nanmean(steps) > 86_400 else (steps, "wait (s)")
        )
    table.frame.insert(len(table.names), title, np.r_[steps[:1], steps], allow_duplicates=True)
    table.notes.append("it holds only times, so the signal is each row's wait since the one before")
    return replace(table, source=None), replace(roles, features=[len(table.names) - 1])


def _instants(table: Table, roles: Roles, option: str) -> np.ndarray:
    if not roles.times:
        raise ValueError(f"`{option}` needs times, and none were found; set `time_column`")
    instants = times.instants(table, roles.times)
    if not (known := np.isfinite(instants)).all():
        cell = table.describe(int(np.argmin(known)), next(iter(roles.times)))
        raise ValueError(f"`{option}` needs a time in every row, but {cell}")
    return instants


def _groups(table: Table, keys: list[int]) -> tuple[list[tuple[str, ...]], np.ndarray]:
    """The keys' values in the order in which they appear, and each row's among them."""
    spelled = []
    for key in keys:
        codes, distinct = pd.factorize(table.values(key))
        if codes.min() < 0:
            raise ValueError(f"{table.cell(int(codes.argmin()), key)[0]} names no group")
        spelled.append(np.array([str(plain_value(value)) for value in distinct], object)[codes])
    members, groups = pd.MultiIndex.from_arrays(spelled).factorize()
    if len(groups) > min(MOST_GROUPS, table.n_rows / 2):
        raise ValueError(
            f"column {table.titles(keys)} has {len(groups):,} values in {table.n_rows:,} rows, "
            "too many for groups; name the column that tells the sensors or subjects apart"
        )
    return groups.tolist(), members
