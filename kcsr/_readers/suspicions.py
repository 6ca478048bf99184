"""Columns and values that are used, but may be no measurements."""

import re

import numpy as np

from kcsr._readers import clocks
from kcsr._readers.roles import has_few_values
from kcsr._readers.table import Options, Table

JUDGED_VALUES, JUDGED_COLUMNS = 1 << 21, 1000
# Rows of nines, the well loggers' -999.25, the ends of 16 and 32 bits, and huge fill values.
CODE = re.compile(
    r"-?(99+(\.9+|\.25)?|9\.99+|[678]{4}|3276[78]|6553[45]|214748364[78]|[\d.]+e\+[2-9]\d|\S+e\+\d{3})"
)


def suspicions(table: Table, features: list[int], options: Options) -> dict[str, str]:
    """For each doubtful column, a phrase that continues its name."""
    if table.all_features or len(features) > JUDGED_COLUMNS:
        return {}
    step = table.n_rows * len(features) // JUDGED_VALUES + 1
    columns = {table.title(index): table.values(index)[::step] for index in features}
    found = {name: why for name, column in columns.items() if (why := _as_no_measurement(column))}
    if options.columns or len(found) == len(columns):  # the user knows, or there is nothing else
        found = {}
    drop = " and `missing` drop" if options.missing in (None, "error") else ""
    return found | {name: why + drop for name, x in columns.items() if (why := _as_coded(x))}


def _as_no_measurement(column: np.ndarray) -> str | None:
    advice = "if it is one, name the others in `columns`"
    if not clocks.goes_up_and_down(column):
        steps = clocks.ticks_of(column).steps
        if len(steps) >= clocks.FEWEST_ROWS and (steps > 0).mean() >= 0.85:
            return f"mostly runs one way, like a clock or a counter; {advice}"
    if has_few_values(column, in_runs=True) and np.fmin.reduce(column) < np.fmax.reduce(column):
        return f"holds a few whole numbers in long runs, like a label; {advice}"
    return None


def _as_coded(column: np.ndarray) -> str | None:
    """A code is an extreme value, far from the rest, that is spelled like one or recurs exactly."""
    codes = {}
    for extreme in (np.fmin.reduce(column), np.fmax.reduce(column)):
        spelled, count = str(extreme).removesuffix(".0"), np.count_nonzero(column == extreme)
        is_spelled = CODE.fullmatch(spelled)
        if not is_spelled and not 2 < count <= len(column) / 4:
            continue
        rest = column[(column != extreme) & np.isfinite(column)].astype(np.float64)
        if not len(rest) or not np.isfinite(extreme):
            continue
        spread = np.ptp(np.quantile(rest[:: len(rest) // 10_000 + 1], [0.05, 0.95]))
        distance = np.abs(rest - float(extreme)).min()
        if (
            distance > spread / 2
            if is_spelled
            else distance > 3 * spread > 0 and not has_few_values(rest)
        ):
            codes[spelled] = count
    if not codes:
        return None
    return (
        f"holds {' and '.join(codes)} in {sum(codes.values()) / len(column):.1%} of the rows, far "
        "from its other values; if that is a code for missing values, set `missing_codes` "
        f"{','.join(codes)}"
    )


def check_first_rows(table: Table, features: list[int]) -> None:
    """Some devices write the start time and the rate above the samples."""
    if table.source is None or table.n_rows < 20 or any(table.names):
        return
    for index in features[:JUDGED_COLUMNS]:
        first, rest = float(table.values(index)[0]), table.values(index)[2:10_000]
        low, high = float(np.fmin.reduce(rest)), float(np.fmax.reduce(rest))
        if max(low - first, first - high) > 100 * (high - low) > 0:
            table.warnings.append(
                f"{table.describe(0, index)}, far from all later values; if the first lines are "
                "no samples, set `header` to the last of them"
            )
            return
