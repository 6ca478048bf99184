"""The paper's Tables 2 and 3, ours beside its own, and Table 2's further methods."""

import math
from typing import Any

import pandas as pd

from kcsr.harness._present.tables.results import Cell, Results
from kcsr.harness._present.tables.table import Panel, Table, grouped, mark_best
from kcsr.harness._present.tables.wording import (
    AVERAGING,
    METRIC_NAMES,
    NONE,
    cell_notes,
    cell_text,
    method_text,
    score_text,
    why_empty,
)

METRICS = ("acc", "nmi")
JOINT_METHODS = ["SSC", "TSC", "ACA", "MKCSR", "MKCSR-annealed", "Exact", "Fast"]
COLUMNS = ["protocol", "task", "dataset", "method", "metric", "status", "reason", "oracle"]
COLUMNS += ["mean", "sd", "paper_mean", "paper_spread"]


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


def tidy_row(results: Results, cell: Cell, metric: str) -> dict[str, Any]:
    mean, spread = results.paper.get(_paper_key(cell, metric), (math.nan, math.nan))
    return cell | {
        "metric": metric,
        "mean": cell.get(metric, math.nan),
        "sd": cell.get(f"{metric}_sd", math.nan),
        "paper_mean": mean,
        "paper_spread": spread,
    }


def _table(results: Results, name: str, title: str, task: str, methods: list[str]) -> Table:
    protocol = results.protocol
    methods = [method for method in methods if method in results.methods_of(protocol, task)]
    grid = {
        dataset: [results.cell(protocol, task, dataset, method) for method in methods]
        for dataset in results.datasets_of(protocol, task)
        if methods
    }
    cells = [cell for row in grid.values() for cell in row]
    beside = any(_paper_text(results, cell, "acc") for cell in cells)
    notes = cell_notes(results, cells)
    if any(_paper_text(results, cell, "acc") == NONE for cell in cells):
        notes.insert(
            0, f"A dash ({NONE}) is a cell that the paper leaves empty for lack of memory."
        )
    if task == "joint" and cells:
        notes.append(
            "Clusterers get the concatenation. A method that cuts contiguous segments and has no "
            "joint form cuts each sequence separately."
        )
    return Table(
        name,
        title,
        f"{results.protocol_text()} {AVERAGING}",
        [_wide(results, grid, methods, metric, beside) for metric in METRICS if cells],
        notes,
        pd.DataFrame(
            [tidy_row(results, cell, metric) for cell in cells for metric in METRICS],
            columns=COLUMNS,
        ),
        [_narrow(results, grid, beside)] if cells else [],
    )


def _paper_key(cell: Cell, metric: str) -> tuple[str, str, str, str]:
    return cell["task"], cell["dataset"], cell["method"], metric


def _paper_text(results: Results, cell: Cell, metric: str) -> str:
    value = results.paper.get(_paper_key(cell, metric))
    return score_text(*value) if value else ""


def _wide(
    results: Results, grid: dict[str, list[Cell]], methods: list[str], metric: str, beside: bool
) -> Panel:
    """The paper's layout: a row for each data set, a column for each method."""
    labels = ["Data", ""] if beside else ["Data"]
    rows = []
    for dataset, cells in grid.items():
        tidy = [tidy_row(results, cell, metric) for cell in cells]
        ours, theirs = (
            mark_best([text(results, one, metric) for one in tidy], [one[mean] for one in tidy])
            for text, mean in [(cell_text, "mean"), (_paper_text, "paper_mean")]
        )
        rows.append([dataset, "ours", *ours] if beside else [dataset, *ours])
        if any(theirs):
            rows.append(["", "paper", *theirs])
    header = [*labels, *(method_text(results, method) for method in methods)]
    return Panel(METRIC_NAMES[metric], header, rows, len(labels))


def _narrow(results: Results, grid: dict[str, list[Cell]], beside: bool) -> Panel:
    """A row for each cell, which fits a terminal however many methods there are, if unmarked."""
    header = ["ACC", "Paper's ACC", "NMI", "Paper's NMI"] if beside else ["ACC", "NMI"]
    rows = []
    for dataset, cells in grid.items():
        if all(cell["status"] == "no-data" for cell in cells):
            rows.append([dataset, "all", why_empty(results, cells[0]), *[""] * (len(header) - 1)])
            continue
        texts = (cell_text, _paper_text) if beside else (cell_text,)
        rows += grouped(
            dataset,
            [
                [method_text(results, cell["method"])]
                + [text(results, cell, metric) for metric in METRICS for text in texts]
                for cell in cells
                if cell["status"] != "not run"
            ],
        )
    return Panel("", ["Data", "Method", *header], rows, n_labels=2)
