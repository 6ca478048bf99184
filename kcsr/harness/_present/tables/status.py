"""Which cells of the paper's Tables 2 and 3 reproduce."""

import math
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from kcsr.harness._present.tables import beside_paper
from kcsr.harness._present.tables.results import EQUAL, Results
from kcsr.harness._present.tables.table import Panel, Table, grouped
from kcsr.harness._present.tables.wording import (
    METRIC_NAMES,
    NONE,
    cell_notes,
    cell_text,
    method_text,
    score_text,
)

LEAST_TOLERANCE = 0.02
TABLES = {"single": "Table 2", "joint": "Table 3"}
VERDICTS = ["reproduced", "higher", "lower", "not run", "only ours"]
COLUMNS = [*beside_paper.COLUMNS, "tolerance", "verdict", "equal", "equal_share"]
HEADER = ["Data", "Method", "Ours", "Paper", "Status", "Equal", "Share"]
RULE = (
    f"A cell is reproduced when |ours − paper| ≤ max({LEAST_TOLERANCE}, 2√(e² + p²)), where e is "
    "the standard error of our mean over seeds (0 for a single run) and p the paper's ±; "
    "otherwise ours is higher or lower. "
    f"“Only ours” has a score where the paper has none ({NONE}). Share is the equal "
    "split's score as a part of ours: above 100%, ignoring the data does better."
)


def status(results: Results) -> Table:
    records = [_judge(results, *key) for key in results.paper]
    panels, counts = [], []
    for task, table in TABLES.items():
        for metric in beside_paper.METRICS:
            heading = f"{table}, {METRIC_NAMES[metric]}"
            part = [one for one in records if (one["task"], one["metric"]) == (task, metric)]
            rows = []
            for dataset in dict.fromkeys(one["dataset"] for one in part):
                rows += grouped(
                    dataset, [_row(results, one) for one in part if one["dataset"] == dataset]
                )
            panels.append(Panel(heading, HEADER, rows, n_labels=2))
            count = Counter(one["verdict"] for one in part)
            counts.append([heading, *(str(count[name]) for name in VERDICTS)])
    return Table(
        "status",
        "What reproduces",
        f"{results.protocol_text()} {RULE}",
        [Panel("Number of cells", ["Cells of", *VERDICTS], counts), *panels],
        cell_notes(results, records),
        pd.DataFrame(records, columns=COLUMNS),
    )


def verdict(ours: float, paper: float, tolerance: float) -> str:
    if math.isnan(ours):
        return "not run"
    if math.isnan(paper):
        return "only ours"
    if round(abs(ours - paper) - tolerance, 9) <= 0:
        return "reproduced"
    return "higher" if ours > paper else "lower"


def _judge(results: Results, task: str, dataset: str, method: str, metric: str) -> dict[str, Any]:
    row = beside_paper.tidy_row(
        results, results.cell(results.protocol, task, dataset, method), metric
    )
    error = 0.0 if math.isnan(row["sd"]) else row["sd"] / math.sqrt(row["n_seeds"])
    tolerance = np.maximum(LEAST_TOLERANCE, 2 * math.hypot(error, row["paper_spread"]))
    equal = results.cell(results.protocol, task, dataset, EQUAL).get(metric, math.nan)
    return row | {
        "tolerance": tolerance,
        "verdict": verdict(row["mean"], row["paper_mean"], tolerance),
        "equal": equal,
        "equal_share": equal / row["mean"] if row["mean"] else math.nan,
    }


def _row(results: Results, record: dict[str, Any]) -> list[str]:
    return [
        method_text(results, record["method"]),
        cell_text(results, record, record["metric"]),
        score_text(record["paper_mean"], record["paper_spread"]),
        record["verdict"],
        "" if math.isnan(record["equal"]) else score_text(record["equal"]),
        "" if math.isnan(record["equal_share"]) else f"{record['equal_share']:.0%}",
    ]
