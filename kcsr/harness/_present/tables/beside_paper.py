"""The paper's Tables 2 and 3, ours beside its own, and Table 2's further methods."""

import math

import pandas as pd

from kcsr.harness._present.stored import Record
from kcsr.harness._present.tables.cells import AVERAGING, KEYS, METRIC_NAMES, Cell, cell_text
from kcsr.harness._present.tables.results import Results
from kcsr.harness._present.tables.table import NONE, Panel, Table, mark_best, score_text

METRICS = ("acc", "nmi")
JOINT_METHODS = ["SSC", "TSC", "ACA", "MKCSR", "MKCSR-annealed", "Exact", "Fast"]
COLUMNS = [*KEYS, "metric", "status", "reason", "oracle"]
COLUMNS += ["mean", "sd", "paper_mean", "paper_spread"]
DASH_NOTE = f"A dash ({NONE}) is a cell that the paper leaves empty for lack of memory."
JOINT_NOTE = (
    "Clusterers get the concatenation. A method that cuts contiguous segments and has no joint "
    "form cuts each sequence separately."
)

Grid = dict[str, list[Cell]]  # by data set


def table2(results: Results) -> Table:
    methods = results.in_groups("paper", "reference", "user")
    return _table(results, "table2", "Table 2: one sequence at a time", "single", methods)


def table2_further(results: Results) -> Table:
    further = results.in_groups("further", "peer")
    # Without one of those, this would only repeat columns of Table 2.
    methods = further + results.in_groups("reference", "user") if further else []
    title = "Table 2, continued: methods beyond the paper"
    return _table(results, "table2_further", title, "single", methods)


def table3(results: Results) -> Table:
    methods = JOINT_METHODS + results.in_groups("reference", "user")
    return _table(results, "table3", "Table 3: joined sequences", "joint", methods)


def with_paper(results: Results, cell: Cell, metric: str) -> Record:
    """One score of a cell, ours and the paper's, as numbers and as text."""
    printed = results.paper.get((cell["task"], cell["dataset"], cell["method"], metric))
    mean, spread = printed or (math.nan, math.nan)
    ours = {"mean": cell[metric], "sd": cell[f"{metric}_sd"], "ours": cell_text(cell, metric)}
    theirs = {"paper_mean": mean, "paper_spread": spread}
    return (
        cell | ours | theirs | {"metric": metric, "paper": score_text(*printed) if printed else ""}
    )


def _table(results: Results, name: str, title: str, task: str, methods: list[str]) -> Table:
    grid = {
        dataset: row
        for dataset, own in results.grid(results.protocol, task).items()
        if (row := [own[method] for method in methods if method in own])
    }
    cells = [cell for row in grid.values() for cell in row]
    records = [with_paper(results, cell, metric) for cell in cells for metric in METRICS]
    sides = ["ours", "paper"] if any(one["paper"] for one in records) else ["ours"]
    notes = [DASH_NOTE] * any(one["paper"] == NONE for one in records) + results.notes(cells)
    return Table(
        name,
        title,
        f"{results.protocol_text()} {AVERAGING}",
        [_wide(results, grid, metric, sides) for metric in METRICS if cells],
        notes + [JOINT_NOTE] * (task == "joint" and bool(cells)),
        pd.DataFrame(records, columns=COLUMNS),
        [_narrow(results, grid, sides)] if cells else [],
    )


def _wide(results: Results, grid: Grid, metric: str, sides: list[str]) -> Panel:
    """The paper's layout: a row for each data set, a column for each method."""
    labels, rows = ["Data", ""][: len(sides)], []
    for dataset, cells in grid.items():
        for side in sides:
            texts = mark_best(with_paper(results, cell, metric)[side] for cell in cells)
            if any(texts):
                rows.append([dataset, side][: len(sides)] + texts)
    names = [results.name(cell["method"]) for cell in cells]
    return Panel(METRIC_NAMES[metric], labels + names, rows, len(labels))


def _narrow(results: Results, grid: Grid, sides: list[str]) -> Panel:
    """A row for each cell, which fits a terminal however many methods there are, if unmarked."""
    columns = [(metric, side) for metric in METRICS for side in sides]
    header = ["Paper's " * (side == "paper") + METRIC_NAMES[metric] for metric, side in columns]
    rows = []
    for dataset, cells in grid.items():
        if all(cell["status"] == "no-data" for cell in cells):
            rows.append([dataset, "all", cells[0]["why_empty"], *[""] * (len(header) - 1)])
            continue
        rows += [
            [dataset, results.name(cell["method"])]
            + [with_paper(results, cell, metric)[side] for metric, side in columns]
            for cell in cells
            if cell["status"] != "not run"
        ]
    return Panel("", ["Data", "Method", *header], rows, n_labels=2)
