"""Making the rows one sequence: `sort`, `split` and `pivot`."""

import numpy as np
import pandas as pd

from kcsr._readers import limits, times
from kcsr._readers.roles import Roles
from kcsr._readers.table import Table, frame_of, plain_value

MOST_GROUPS = 10_000


def sort(table: Table, roles: Roles) -> Table:
    order = np.argsort(_instants(table, roles, "sort"), kind="stable")
    if (np.diff(order) > 0).all():
        return table
    table.notes.append("the rows are sorted by time, and count in that order")
    return table.take(order)


def split(table: Table, name: str | None) -> dict[str | None, Table]:
    if name is None:
        return {None: table}
    index = table.find(name)
    groups, members = _groups(table, index)
    return {
        f"{table.title(index)}={groups[member]}": table.take(rows)
        for member, rows in table.frame.groupby(members).indices.items()
    }


def pivot(table: Table, roles: Roles, name: str) -> tuple[Table, Roles]:
    """One row for each time, and a column for each feature of each group."""
    index = table.find(name)
    groups, members = _groups(table, index)
    instants = _instants(table, roles, "pivot")
    _, firsts, moments = np.unique(instants, return_index=True, return_inverse=True)
    width = len(groups) * len(roles.features)
    limits.check_size("pivoted, it", 8 * len(firsts) * width, limits.ARRAY_BYTES)
    if (repeats := pd.MultiIndex.from_arrays([moments, members]).duplicated()).any():
        raise ValueError(
            f"{table.describe(int(repeats.argmax()), index)} again at the same time, so `pivot` "
            "cannot place it; set `split` instead to cut each group alone"
        )
    values = np.full((len(roles.features), len(groups), len(firsts)), np.nan)
    values[:, members, moments] = [table.values(feature) for feature in roles.features]
    titles = [f"{table.title(feature)} {group}" for feature in roles.features for group in groups]
    kept = [*roles.times, *([] if roles.label is None else [roles.label])]
    frame = frame_of(
        [*(groups if len(roles.features) == 1 else titles), *map(table.title, kept)],
        [*values.reshape(width, -1), *(table.values(old)[firsts] for old in kept)],
    )
    notes = [*table.notes, f"pivoted by {table.title(index)}: rows count the times, in order"]
    roles.ignored.pop(index, None)
    if roles.ignored:
        notes.insert(0, f"columns left out: {roles.left_out(table)}")
    clock = dict(enumerate(roles.times.values(), width))
    label = None if roles.label is None else width + len(clock)
    return Table(frame, notes, table.warnings), Roles(list(range(width)), clock, label, {})


def _instants(table: Table, roles: Roles, option: str) -> np.ndarray:
    if not roles.times:
        raise ValueError(f"`{option}` needs times, and none were found; set `time_column`")
    instants = times.instants(table, roles.times)
    if not (known := np.isfinite(instants)).all():
        cell = table.describe(int(np.argmin(known)), next(iter(roles.times)))
        raise ValueError(f"`{option}` needs a time in every row, but {cell}")
    return instants


def _groups(table: Table, index: int) -> tuple[list[str], np.ndarray]:
    """The column's values in the order in which they appear, and each row's among them."""
    written, distinct = pd.factorize(table.values(index))
    if written.min() < 0:
        raise ValueError(f"{table.cell(int(written.argmin()), index)[0]} names no group")
    if len(distinct) > min(MOST_GROUPS, table.n_rows / 2):
        raise ValueError(
            f"column {table.title(index)} has {len(distinct):,} values in {table.n_rows:,} rows, "
            "too many for groups; name the column that tells the sensors or subjects apart"
        )
    members, groups = pd.factorize(np.array([str(plain_value(value)) for value in distinct]))
    return groups.tolist(), members[written]
