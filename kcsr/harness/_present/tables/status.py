"""Which cells of the paper's Tables 2 and 3 reproduce."""

import math
from collections import Counter

import pandas as pd

from kcsr.harness._present.statistics import Estimate
from kcsr.harness._present.stored import Record
from kcsr.harness._present.tables import beside_paper
from kcsr.harness._present.tables.cells import METRIC_NAMES, estimate, place
from kcsr.harness._present.tables.results import BASELINES, EQUAL, Results
from kcsr.harness._present.tables.table import NONE, Panel, Table, number_text

# The same for every cell: a margin that grew with a spread would reward noise.
MARGIN = 0.05
PAPER_RUNS = 5
VERDICTS = ["reproduced", "higher", "lower", "inconclusive", "not run", "only ours"]
RULE = (
    "The difference is ours − paper, from all the seeds that ran, with its 95% interval; that "
    f"counts our spread over seeds and the paper's ± over its {PAPER_RUNS} runs. A cell is "
    f"reproduced if the whole interval lies within ±{MARGIN}, higher or lower if the difference "
    "is beyond that and the interval excludes zero, and otherwise inconclusive. A single seed of a "
    "random method gives no interval."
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


def verdict(ours: Estimate, paper: Estimate) -> str:
    if math.isnan(ours.mean):
        return "not run"
    if math.isnan(paper.mean):
        return "only ours"
    difference, error = ours.less(paper)
    if abs(difference) + error <= MARGIN:
        return "reproduced"
    if abs(difference) > max(MARGIN, error):
        return "higher" if difference > 0 else "lower"
    return "inconclusive"


def status(results: Results) -> Table:
    records = judged(results)
    panels = [
        Panel(heading, HEADER, rows, n_labels=2)
        for heading, part in _parts(records).items()
        if (rows := [_row(results, one) for one in part if one["status"] == "ok"])
    ]
    tried = [one for one in records if one["status"] != "not run"]
    return Table(
        "status",
        "What reproduces",
        f"{results.protocol_text()} {RULE}",
        [counts(results), *panels] if panels else [],
        NOTES + results.notes(tried) if panels else [],
        pd.DataFrame(records, columns=COLUMNS),
    )


def judged(results: Results) -> list[Record]:
    """A record for each score that the paper prints or leaves empty."""
    return [_judge(results, *key) for key in results.paper]


def counts(results: Results) -> Panel:
    rows = [
        [heading, *map(str, _tally(part).values())]
        for heading, part in _parts(judged(results)).items()
    ]
    return Panel("Number of cells", ["Cells of", *VERDICTS], rows)


def findings(results: Results) -> list[str]:
    """The verdicts in a few sentences; none if no cell of the paper ran."""
    records = [one for one in judged(results) if not math.isnan(one["difference"])]
    if not records:
        return []
    sentences = [
        f"{len(records)} of the paper's scores (ACC and NMI) could be checked. Reproduced means "
        f"within {MARGIN} of its figure, with 95% confidence."
    ]
    for subject, is_baseline in {"The paper's own methods": False, "Its baselines": True}.items():
        tally = _tally([one for one in records if (one["method"] in BASELINES) == is_baseline])
        if parts := [f"{count} {name}" for name, count in tally.items() if count]:
            sentences.append(f"{subject}: {', '.join(parts)}.")
    if lower := [
        f"{one['method']} on {place(one)}" for one in records if one["verdict"] == "lower"
    ]:
        sentences.append(f"Lower in ACC or NMI: {', '.join(dict.fromkeys(lower))}.")
    return sentences


def _tally(records: list[Record]) -> dict[str, int]:
    return dict.fromkeys(VERDICTS, 0) | Counter(one["verdict"] for one in records)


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
    row = beside_paper.with_paper(results, results.cell(*key), metric)
    cell = results.cell_of_all_seeds(*key)
    ours = estimate(cell, metric)
    paper = Estimate.of_runs(row["paper_mean"], row["paper_spread"], PAPER_RUNS)
    difference, error = ours.less(paper)
    equal = results.cell(results.protocol, task, dataset, EQUAL)[metric]
    return row | {
        "seeds": cell["n_seeds"],
        "difference": difference,
        "error": error,
        "low": difference - error,
        "high": difference + error,
        "tolerance": MARGIN,
        "verdict": verdict(ours, paper),
        "equal": equal,
        "equal_share": equal / row["mean"] if row["mean"] else math.nan,
    }


def _row(results: Results, record: Record) -> list[str]:
    return [
        record["dataset"],
        results.name(record["method"]),
        record["ours"],
        record["paper"],
        f"{record['seeds']:.0f}" if record["seeded"] else "",
        Estimate(record["difference"], record["error"]).text(),
        record["verdict"],
        number_text(record["equal"], ".3f", missing=""),
        number_text(record["equal_share"], ".0%", missing=""),
    ]
