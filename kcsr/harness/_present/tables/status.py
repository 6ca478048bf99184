"""Which cells of the paper's Tables 2 and 3 reproduce."""

import math
from collections import Counter
from typing import Any

import pandas as pd

from kcsr.harness._present.tables import beside_paper
from kcsr.harness._present.tables.results import BASELINES, EQUAL, Results
from kcsr.harness._present.tables.table import Panel, Table, grouped
from kcsr.harness._present.tables.verdicts import (
    MARGIN,
    PAPER_RUNS,
    RULE,
    VERDICTS,
    Estimate,
    verdict,
)
from kcsr.harness._present.tables.wording import (
    METRIC_NAMES,
    NONE,
    cell_notes,
    cell_text,
    method_text,
    score_text,
)

TABLES = {"single": "Table 2", "joint": "Table 3"}
COLUMNS = [*beside_paper.COLUMNS, "seeds", "difference", "low", "high", "tolerance", "verdict"]
COLUMNS += ["equal", "equal_share"]
HEADER = ["Data", "Method", "Ours", "Paper", "Seeds", "Difference", "Status", "Equal", "Share"]
NOTES = [
    f"“Only ours” has a score where the paper has none ({NONE}). Cells that were not run are "
    "counted, and have no row.",
    "Share is the equal split's score as a part of ours: above 100%, ignoring the data does "
    "better.",
]

Record = dict[str, Any]


def status(results: Results) -> Table:
    records = judged(results)
    panels = [
        Panel(heading, HEADER, rows, n_labels=2)
        for heading, part in _parts(records).items()
        if (rows := _rows(results, part))
    ]
    tried = [one for one in records if one["status"] != "not run"]
    return Table(
        "status",
        "What reproduces",
        f"{results.protocol_text()} {RULE}",
        [counts(records), *panels] if panels else [],
        NOTES + cell_notes(results, tried) if panels else [],
        pd.DataFrame(records, columns=COLUMNS),
    )


def judged(results: Results) -> list[Record]:
    """A record for each score that the paper prints or leaves empty."""
    return [_judge(results, *key) for key in results.paper]


def counts(records: list[Record]) -> Panel:
    rows = []
    for heading, part in _parts(records).items():
        count = Counter(one["verdict"] for one in part)
        rows.append([heading, *(str(count[name]) for name in VERDICTS)])
    return Panel("Number of cells", ["Cells of", *VERDICTS], rows)


def findings(results: Results) -> list[str]:
    """The verdicts in a few sentences; none if no cell of the paper ran."""
    records = [one for one in judged(results) if not math.isnan(one["difference"])]
    if not records:
        return []
    own = [one for one in records if one["method"] not in BASELINES]
    baselines = [one for one in records if one["method"] in BASELINES]
    sentences = [
        f"{len(records)} of the paper's scores (ACC and NMI) could be checked. Reproduced means "
        f"within {MARGIN} of its figure, with 95% confidence.",
        *(
            f"{subject}: {_tally(part)}."
            for subject, part in [("The paper's own methods", own), ("Its baselines", baselines)]
            if part
        ),
    ]
    if lower := dict.fromkeys(_place(one) for one in records if one["verdict"] == "lower"):
        sentences.append(f"Lower in ACC or NMI: {', '.join(lower)}.")
    return sentences


def _tally(records: list[Record]) -> str:
    count = Counter(one["verdict"] for one in records)
    return ", ".join(f"{count[name]} {name}" for name in VERDICTS if count[name])


def _place(record: Record) -> str:
    return f"{record['method']} on {record['dataset']}" + " joined" * (record["task"] == "joint")


def _parts(records: list[Record]) -> dict[str, list[Record]]:
    return {
        f"{table}, {METRIC_NAMES[metric]}": [
            one for one in records if (one["task"], one["metric"]) == (task, metric)
        ]
        for task, table in TABLES.items()
        for metric in beside_paper.METRICS
    }


def _judge(results: Results, task: str, dataset: str, method: str, metric: str) -> Record:
    key = (results.protocol, task, dataset, method)
    row = beside_paper.tidy_row(results, results.cell(*key), metric)
    cell = results.cell_of_all_seeds(*key)
    ours = Estimate.of_cell(cell, metric)
    paper = Estimate.of_runs(row["paper_mean"], row["paper_spread"], PAPER_RUNS)
    difference, error = ours.less(paper)
    equal = results.cell(results.protocol, task, dataset, EQUAL).get(metric, math.nan)
    return row | {
        "seeds": cell.get("n_seeds", math.nan),
        "difference": difference,
        "error": error,
        "low": difference - error,
        "high": difference + error,
        "tolerance": MARGIN,
        "verdict": verdict(ours, paper),
        "equal": equal,
        "equal_share": equal / row["mean"] if row["mean"] else math.nan,
    }


def _rows(results: Results, records: list[Record]) -> list[list[str]]:
    ran = [one for one in records if one["status"] == "ok"]
    return [
        row
        for dataset in dict.fromkeys(one["dataset"] for one in ran)
        for row in grouped(
            dataset, [_row(results, one) for one in ran if one["dataset"] == dataset]
        )
    ]


def _row(results: Results, record: Record) -> list[str]:
    return [
        method_text(results, record["method"]),
        cell_text(results, record, record["metric"]),
        score_text(record["paper_mean"], record["paper_spread"]),
        f"{record['seeds']:.0f}" if record["seeded"] else "",
        Estimate(record["difference"], record["error"]).text(),
        record["verdict"],
        "" if math.isnan(record["equal"]) else score_text(record["equal"]),
        "" if math.isnan(record["equal_share"]) else f"{record['equal_share']:.0%}",
    ]
