"""What may be wrong with a reading: rows that are not one sequence, values that measure nothing."""

import re
from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from kcsr._readers import names
from kcsr._readers.profile import FEWEST_ROWS, Profile, offsets, ticks_of
from kcsr._readers.roles import COUNTER, TIME, Roles
from kcsr._readers.table import Options, Table

NOTE, WARNING, GAPS = "note", "warning", "gaps"
CHECKED_ROWS, JUDGED_ROWS, JUDGED_VALUES, JUDGED_COLUMNS = 10_000_000, 20_000, 1 << 21, 1000
LONG_GAP = 10  # times the usual step
# Rows of nines, the well loggers' -999.25, the ends of 16 and 32 bits, and huge fill values.
CODE = re.compile(
    r"-?(99+(\.9+|\.25)?|9\.99+|[678]{4}|3276[78]|6553[45]|214748364[78]|[\d.]+e\+[2-9]\d|\S+e\+\d{3})"
)


def of_order(
    table: Table, roles: Roles, instants: np.ndarray, is_split: bool
) -> Iterator[tuple[str, str]]:
    """Remarks on the times, each a NOTE, a WARNING, or of GAPS."""
    rows = np.flatnonzero(np.isfinite(instants[:CHECKED_ROWS]))
    steps = np.diff(elapsed := offsets(instants[rows]))
    if len(rows) < 3 or 0 < steps.max() < LONG_GAP * steps.min():
        return
    title = " ".join(map(table.title, roles.times))
    clock, is_dated = f"the times in column {title}", instants.dtype.kind == "M"
    is_whole = bool(np.isfinite(instants).all())  # `sort` and `pivot` need that
    n_repeats = len(rows) - len(pd.unique(elapsed))
    if 4 * n_repeats >= len(rows) and (keys := _keys(table, roles, rows, elapsed)):
        name, groups = table.titles(keys), table.frame.iloc[rows, keys]
        fits = is_whole and not groups.set_axis(keys, axis=1).assign(at=elapsed).duplicated().any()
        pivot = f"`pivot` {name} to cut them as one signal, or " if fits else ""
        advice = f"; set {pivot}`split` {name} to cut each alone"
        problem = f"{clock} repeat for each value of {name}, so the rows are several sequences"
        yield WARNING, problem if is_split or groups.isna().any(axis=None) else problem + advice
        return
    if (steps == 0).any():
        yield NOTE, f"{clock} repeat in {n_repeats:,} rows"
    steps, at, wraps, n_back = ticks_of(elapsed)
    if not is_dated and wraps.any() and 10 * n_back <= len(steps):
        yield NOTE, f"{clock} start over at row {rows[at[wraps][0]]}"
    elif len(back := rows[at[steps < 0]]):
        problem = f"{clock} are out of order in {len(back):,} of {len(rows):,} rows, first at row"
        advice = " unless you set `sort`" if is_whole else ""
        yield WARNING, f"{problem} {back[0]}; rows are cut in file order{advice}"
        return
    elif elapsed[0] > elapsed[-1] and (is_dated or names.TIMES & set(names.words(title))):
        yield (
            WARNING,
            f"{clock} run newest first" + "; set `sort` to cut from the oldest" * is_whole,
        )
    usual, long = np.quantile(steps[steps > 0] if len(steps) else 1, [0.5, 0.9], method="lower")
    # Where steps vary, as between random events, a gap must also stand out from the long ones.
    if n_gaps := np.count_nonzero(steps >= LONG_GAP * max(usual, 0.6 * long)):
        longest = f"{steps.max() / usual:,.0f} usual steps before row {rows[at[steps.argmax()]]}"
        gaps = f"{n_gaps:,} long gap{'' if n_gaps == 1 else 's'}"
        yield GAPS, f"{clock} have {gaps}, up to {longest}; rows are cut as if evenly spaced"


def _keys(table: Table, roles: Roles, rows: np.ndarray, elapsed: np.ndarray) -> list[int]:
    """The fewest columns whose values tell apart the rows that share a time."""
    judged = np.argsort(elapsed, kind="stable")[:JUDGED_ROWS]
    codes, n_moments = pd.DataFrame({"at": elapsed[judged]}), len(np.unique(elapsed[judged]))
    for index in [*(i for i, role in roles.ignored.items() if role != TIME), *roles.features][:50]:
        column = table.columns[index].iloc[rows[judged]]
        # A counter with more than 20 values holds hours or minutes rather than sensors.
        most = 20 if roles.ignored.get(index) == COUNTER else len(judged) / 2
        is_key = index in roles.ignored or Profile(column).has_few_values()
        if is_key and 1 < column.nunique(dropna=False) <= most:
            codes[index] = pd.factorize(column)[0]
    for size, n_tried in ((1, 50), (2, 10), (3, 6)):
        for keys in combinations(codes.columns[1 : 1 + n_tried], size):
            n_groups, n_pairs = (len(codes[[*keys, *at]].drop_duplicates()) for at in ([], ["at"]))
            if (
                n_pairs >= 0.98 * len(judged) > n_moments
                and 2 * len(judged) >= n_moments * n_groups
            ):
                return list(keys)
    return []


def of_columns(table: Table, features: list[int], options: Options) -> dict[str, str]:
    """For each doubtful column, a phrase that continues its name."""
    if table.all_features or len(features) > JUDGED_COLUMNS:
        return {}
    step = table.n_rows * len(features) // JUDGED_VALUES + 1
    columns = {table.title(index): Profile(table.values(index)[::step]) for index in features}
    advice = "; if it is one, name the others in `columns`"
    found = {name: why + advice for name, x in columns.items() if (why := _as_no_measurement(x))}
    if options.columns or len(found) == len(columns):  # the user knows, or there is nothing else
        found = {}
    drop = " and `missing` drop" if options.missing in (None, "error") else ""
    return found | {name: why + drop for name, x in columns.items() if (why := _as_coded(x))}


def _as_no_measurement(column: Profile) -> str | None:
    steps = np.zeros(0) if column.goes_up_and_down or column.is_metered else column.ticks.steps
    if len(steps) >= FEWEST_ROWS and (steps > 0).mean() >= 0.85:
        return "mostly runs one way, like a clock or a counter"
    is_label = column.has_few_values(in_runs=True) and len(column.ticks.steps)
    return "holds a few whole numbers in long runs, like a label" if is_label else None


def _as_coded(column: Profile) -> str | None:
    """A code is an extreme value, far from the rest, that is spelled like one or recurs exactly."""
    codes, values = {}, column.values
    for extreme in filter(np.isfinite, column.extremes()):
        spelled, count = str(extreme).removesuffix(".0"), np.count_nonzero(values == extreme)
        if not (is_spelled := CODE.fullmatch(spelled)) and not 2 < count <= len(values) / 4:
            continue
        if len(rest := values[(values != extreme) & np.isfinite(values)].astype(float)):
            spread = np.ptp(np.quantile(rest[:: len(rest) // 10_000 + 1], [0.05, 0.95]))
            distance = np.abs(rest - float(extreme)).min()
            is_apart = distance > 3 * spread > 0 and not Profile(rest).has_few_values()
            if is_apart or (is_spelled and distance > spread / 2):
                codes[spelled] = count
    share = sum(codes.values()) / len(values)
    found = f"holds {' and '.join(codes)} in {share:.1%} of the rows, far from its other values"
    advice = f"if that is a code for missing values, set `missing_codes` {','.join(codes)}"
    return f"{found}; {advice}" if codes else None


def check_first_rows(table: Table, features: list[int]) -> None:
    """Some devices write the start time and the rate above the samples."""
    is_possible = table.source and table.n_rows >= 20 and not any(table.names)
    for index in features[:JUDGED_COLUMNS] if is_possible else []:
        first = float(table.values(index)[0])
        low, high = map(float, Profile(table.values(index)[2:10_000]).extremes())
        if max(low - first, first - high) > 100 * (high - low) > 0:
            advice = "if the first lines are no samples, set `header` to the last of them"
            table.warnings.append(
                f"{table.describe(0, index)}, far from all later values; {advice}"
            )
            return
