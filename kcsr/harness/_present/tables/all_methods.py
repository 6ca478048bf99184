"""Every method under one protocol: scores, costs and mean ranks."""

import math

import pandas as pd

from kcsr.harness._present.tables.cells import COLUMNS
from kcsr.harness._present.tables.results import PROTOCOLS, Cell, Results
from kcsr.harness._present.tables.table import Panel, Table, from_columns, mark_best
from kcsr.harness._present.tables.wording import (
    AVERAGING,
    METRIC_NAMES,
    NONE,
    cell_notes,
    cell_text,
    method_text,
    seconds_text,
    why_empty,
)

HEADER = ["Method", *METRIC_NAMES.values(), "Gap", "Time (s)", "Peak (MB)"]
RANKS = [f"{metric}_rank_{scope}" for scope in ("common", "all") for metric in METRIC_NAMES]
MEASURES = (
    "F1 scores boundaries, with a margin of 1% of the length. Gap is (J − J*)/J*, where J* is the "
    "least objective under the sequence's median σ and λ = 0, whatever the method itself "
    f"minimises; it is {NONE} for clusterings, joined sequences and where J* was not computed. "
    "Time and peak memory are those of one run on one thread."
)


def all_methods(results: Results, protocol: str) -> Table:
    panels, cells = [], []
    for task, suffix in {"single": "", "joint": ", joined"}.items():
        methods = results.methods_of(protocol, task)
        for dataset in results.datasets_of(protocol, task):
            column = [results.cell(protocol, task, dataset, method) for method in methods]
            cells += column
            if any(cell["status"] != "no-data" for cell in column):
                panels.append(_dataset_panel(results, dataset + suffix, column))

    data = pd.DataFrame(cells, columns=COLUMNS)
    ranks, common = mean_ranks(data[data["task"] == "single"])
    notes = cell_notes(results, cells)
    if len(ranks):
        panels.insert(0, _rank_panel(results, ranks))
        notes.insert(
            0,
            "Methods are ranked (1 is best) by their mean score on each data set, joined sequences "
            "apart, and the ranks are averaged over data sets. Common: the data sets that every "
            f"method with any score finished ({', '.join(common) or 'none'}). All: every data set "
            "with a score, where the methods that gave none share the last places.",
        )
    data = data.join(
        ranks.reindex(data["method"].where(data["task"] == "single")).set_axis(data.index)
    )
    caption = f"{PROTOCOLS[protocol]} {AVERAGING} {MEASURES}"
    return Table(
        f"all_{protocol}", f"All methods, {protocol} protocol", caption, panels, notes, data
    )


def mean_ranks(cells: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Each method's mean ranks, and the data sets that the `common` ranks cover.

    Averaging over whatever each method finished would reward skipping the hard data sets.
    """
    ranks = pd.DataFrame(index=cells["method"].unique(), columns=RANKS, dtype=float)
    if not (cells["status"] == "ok").any():
        return ranks.iloc[:0], []
    for metric in METRIC_NAMES:
        scores = cells.pivot(index="dataset", columns="method", values=metric)
        scores = scores.astype(float).round(9).dropna(how="all")  # rounding error breaks no tie
        common = scores.dropna(axis=1, how="all").dropna()
        for scope, part in {"common": common, "all": scores}.items():
            places = part.rank(axis=1, ascending=False, na_option="bottom")
            ranks[f"{metric}_rank_{scope}"] = places.mean()
    return ranks, [name for name in cells["dataset"].unique() if name in common.index]


def _rank_panel(results: Results, ranks: pd.DataFrame) -> Panel:
    header = [f"{name}, {scope}" for scope in ("common", "all") for name in METRIC_NAMES.values()]
    ordered = ranks.sort_values(["acc_rank_common", "acc_rank_all"], kind="stable")
    columns = [("Method", [method_text(results, method) for method in ordered.index])]
    for title, (_, values) in zip(header, ordered.items(), strict=True):
        texts = [NONE if math.isnan(value) else f"{value:.1f}" for value in values]
        columns.append((title, mark_best(texts, values.round(1), lowest=True)))
    return from_columns("Mean rank", columns)


def _dataset_panel(results: Results, heading: str, cells: list[Cell]) -> Panel:
    rows = [_row(results, cell) for cell in cells]
    columns = dict(zip(HEADER, map(list, zip(*rows, strict=True)), strict=True))
    for metric, name in METRIC_NAMES.items():
        columns[name] = mark_best(columns[name], (cell.get(metric, math.nan) for cell in cells))
    return from_columns(heading, columns.items())


def _row(results: Results, cell: Cell) -> list[str]:
    name = method_text(results, cell["method"])
    if cell["status"] != "ok":
        return [name, why_empty(results, cell), *[""] * (len(HEADER) - 2)]
    scores = [cell_text(results, cell, metric) for metric in METRIC_NAMES]
    gap = NONE if math.isnan(cell["gap"]) else f"{cell['gap']:z.3%}"
    return [name, *scores, gap, seconds_text(cell["seconds"]), f"{cell['peak_mb']:.0f}"]
