"""Whether the times say that the rows are one sequence."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from kcsr._readers import clocks, names
from kcsr._readers.roles import COUNTER, TIME, Roles, has_few_values
from kcsr._readers.table import Table

CHECKED_ROWS, JUDGED_ROWS, JUDGED_COLUMNS = 10_000_000, 20_000, 50
LONG_GAP = 10  # times the usual step


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    gaps: str | None = None


def check(table: Table, roles: Roles, instants: np.ndarray, is_split: bool) -> Remarks:
    found = Remarks()
    rows = np.flatnonzero(np.isfinite(instants[:CHECKED_ROWS]))
    elapsed = clocks.offsets(instants[rows])
    steps = np.diff(elapsed)
    if len(rows) < 3 or 0 < steps.max() < LONG_GAP * steps.min():
        return found
    title = " ".join(map(table.title, roles.times))
    clock = f"the times in column {title}"
    is_whole = np.isfinite(instants).all()  # `sort` and `pivot` need that
    n_repeats = len(rows) - len(pd.unique(elapsed))
    if 4 * n_repeats >= len(rows) and (key := _key(table, roles, rows, elapsed)) is not None:
        name, groups = table.title(key), table.values(key)[rows]
        remedies = [f"`split` {name} to cut each alone"]
        if is_whole and pd.MultiIndex.from_arrays([elapsed, groups]).is_unique:
            remedies.insert(0, f"`pivot` {name} to cut them as one signal")
        advice = "" if is_split or pd.isna(groups).any() else f"; set {', or '.join(remedies)}"
        problem = f"{clock} repeat for each value of {name}, so the rows are several sequences"
        return Remarks(warnings=[problem + advice])
    if (steps == 0).any():
        found.notes.append(f"{clock} repeat in {n_repeats:,} rows")

    ticks, is_dated = clocks.ticks_of(elapsed), instants.dtype.kind == "M"
    if not len(ticks.steps):
        return found
    back = np.flatnonzero(ticks.steps < 0)
    if not is_dated and ticks.wraps.any() and 10 * ticks.n_back <= len(ticks.steps):
        found.notes.append(f"{clock} start over at row {rows[ticks.rows[ticks.wraps][0]]}")
    elif len(back):
        advice = " unless you set `sort`" if is_whole else ""
        found.warnings.append(
            f"{clock} are out of order in {len(back):,} of {len(rows):,} rows, first at row "
            f"{rows[ticks.rows[back[0]]]}; rows are cut in file order{advice}"
        )
        return found
    elif elapsed[0] > elapsed[-1] and (is_dated or names.is_timed(title)):
        advice = "; set `sort` to cut from the oldest" if is_whole else ""
        found.warnings.append(f"{clock} run newest first{advice}")
    forward = ticks.steps[ticks.steps > 0]
    usual, long = np.quantile(forward, [0.5, 0.9], method="lower")
    # Where steps vary, as between random events, a gap must also stand out from the long ones.
    if n_gaps := np.count_nonzero(forward >= LONG_GAP * max(usual, 0.6 * long)):
        found.gaps = (
            f"{clock} have {n_gaps:,} long gap{'' if n_gaps == 1 else 's'}, up to "
            f"{forward.max() / usual:,.0f} usual steps before row "
            f"{rows[ticks.rows[ticks.steps.argmax()]]}; rows are cut as if evenly spaced"
        )
    return found


def _key(table: Table, roles: Roles, rows: np.ndarray, elapsed: np.ndarray) -> int | None:
    """The column whose few values tell apart the rows that share a time."""
    others = [index for index, role in roles.ignored.items() if role != TIME]
    judged = np.argsort(elapsed, kind="stable")[:JUDGED_ROWS]
    moments = elapsed[judged].tolist()
    n_moments = len(set(moments))
    for index in [*others, *roles.features][:JUDGED_COLUMNS]:
        values = table.values(index)[rows[judged]]
        if index in roles.features and not has_few_values(values):
            continue
        groups = list(map(str, values))
        if roles.ignored.get(index) == COUNTER and len(set(groups)) > 20:
            continue  # hours or minutes rather than sensors
        n_pairs = len(set(zip(moments, groups, strict=True)))
        is_complete = 2 * len(judged) >= n_moments * len(set(groups))
        if n_pairs >= 0.98 * len(judged) > n_moments and is_complete:
            return index
    return None
