"""The paper's Tables 2 and 3, ours beside its own, and which of their cells reproduce."""

import math
from collections import Counter
from itertools import product

import pandas as pd

from kcsr.harness._present.statistics import Estimate
from kcsr.harness._present.stored import Record
from kcsr.harness._present.tables.results import (
    AVERAGING,
    BASELINES,
    EQUAL,
    KEYS,
    METRIC_NAMES,
    Cell,
    Results,
    entry,
    place,
)
from kcsr.harness._present.tables.table import NONE, Entry, Number, Panel, Table, mark_best, score

METRICS = ("acc", "nmi")
TABLES = {"single": "Table 2", "joint": "Table 3"}
PARTS = {key: f"{TABLES[key[0]]}, {METRIC_NAMES[key[1]]}" for key in product(TABLES, METRICS)}
JOINT_METHODS = ["SSC", "TSC", "ACA", "MKCSR", "MKCSR-annealed", "Exact", "Fast"]
COLUMNS = [*KEYS, "metric", "status", "reason", "oracle"]
COLUMNS += ["mean", "sd", "paper_mean", "paper_spread"]
DASH_NOTE = f"A dash ({NONE}) is a cell that the paper leaves empty for lack of memory."
JOINT_NOTE = (
    "Clusterers get the concatenation. A method that cuts contiguous segments and has no joint "
    "form cuts each sequence separately."
)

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
JUDGED = ["seeds", "difference", "low", "high", "tolerance", "verdict", "equal", "equal_share"]
HEADER = ["Data", "Method", "Ours", "Paper", "Seeds", "Difference", "Status", "Equal", "Share"]
NOTES = [
    f"“Only ours” has a score where the paper has none ({NONE}). Cells that were not run are "
    "counted, and have no row.",
    "Share is the equal split's score as a part of ours: above 100%, ignoring the data does "
    "better.",
]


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


def status(results: Results) -> Table:
    records = judged(results)
    scored = [one for one in records if one["status"] == "ok"]
    panels = [
        Panel(part, HEADER, rows, n_labels=2)
        for part in PARTS.values()
        if (rows := [_status_row(results, one) for one in scored if one["part"] == part])
    ]
    notes = NOTES + results.notes([one for one in records if one["status"] != "not run"])
    panels, notes = ([counts(records), *panels], notes) if panels else ([], [])
    data = pd.DataFrame(records, columns=COLUMNS + JUDGED)
    caption = f"{results.protocol_text} {RULE}"
    return Table("status", "What reproduces", caption, panels, notes, data)


def judged(results: Results) -> list[Record]:
    """A record for each score that the paper prints or leaves empty."""
    records = []
    for task, dataset, method, metric in results.paper:
        key = (results.protocol, task, dataset, method)
        row = _with_paper(results, results.cell(*key), metric)
        cell = results.cell_of_all_seeds(*key)
        ours = estimate(cell, metric)
        paper = Estimate.of_runs(row["paper_mean"], row["paper_spread"], PAPER_RUNS)
        difference, error = row["lead"] = ours.less(paper)
        equal = results.cell(*key[:3], EQUAL)[metric]
        row |= {"difference": difference, "low": difference - error, "high": difference + error}
        row |= {"seeds": cell["n_seeds"], "tolerance": MARGIN, "verdict": verdict(ours, paper)}
        row |= {"equal": equal, "equal_share": equal / (row["mean"] or math.nan)}
        records.append(row | {"part": PARTS[task, metric]})
    return records


def estimate(cell: Cell, metric: str = "acc") -> Estimate:
    if not cell["seeded"]:
        return Estimate(cell[metric], 0.0)
    return Estimate.of_runs(cell[metric], cell[f"{metric}_sd"], cell["n_seeds"])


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


def counts(records: list[Record]) -> Panel:
    tally = Counter((one["part"], one["verdict"]) for one in records)
    rows = [[part, *(str(tally[part, name]) for name in VERDICTS)] for part in PARTS.values()]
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
    tally = Counter((one["method"] in BASELINES, one["verdict"]) for one in records)
    for is_baseline, subject in {False: "The paper's own methods", True: "Its baselines"}.items():
        if parts := [f"{n} {name}" for name in VERDICTS if (n := tally[is_baseline, name])]:
            sentences.append(f"{subject}: {', '.join(parts)}.")
    lower = [f"{one['method']} on {place(one)}" for one in records if one["verdict"] == "lower"]
    return sentences + [f"Lower in ACC or NMI: {', '.join(dict.fromkeys(lower))}."] * bool(lower)


def _with_paper(results: Results, cell: Cell, metric: str) -> Record:
    """One score of a cell, ours and the paper's."""
    printed = results.paper.get((cell["task"], cell["dataset"], cell["method"], metric))
    mean, spread = printed or (math.nan, math.nan)
    ours = {"mean": cell[metric], "sd": cell[f"{metric}_sd"], "ours": entry(cell, metric)}
    theirs = {"paper_mean": mean, "paper_spread": spread}
    return cell | ours | theirs | {"metric": metric, "paper": score(*printed) if printed else ""}


def _table(results: Results, name: str, title: str, task: str, methods: list[str]) -> Table:
    grid = results.grid(results.protocol, task)
    cells = [own[method] for own in grid.values() for method in methods if method in own]
    records = [_with_paper(results, cell, metric) for cell in cells for metric in METRICS]
    caption = f"{results.protocol_text} {AVERAGING}"
    data = pd.DataFrame(records, columns=[*COLUMNS, "ours", "paper"])
    if not cells:
        return Table(name, title, caption, [], [], data[COLUMNS])
    sides = ["ours", "paper"] if any(data["paper"]) else ["ours"]
    notes = [DASH_NOTE] * (NONE in map(str, data["paper"])) + results.notes(cells)
    notes += [JOINT_NOTE] * (task == "joint")
    shown = data.assign(method=data["method"].map(results.name))
    wide = [
        _wide(shown[shown["metric"] == metric], METRIC_NAMES[metric], sides) for metric in METRICS
    ]
    return Table(name, title, caption, wide, notes, data[COLUMNS], _narrow(shown, sides))


def _wide(scores: pd.DataFrame, heading: str, sides: list[str]) -> Panel:
    """The paper's layout: a row for each data set, a column for each method."""
    n, datasets = len(sides), scores.groupby("dataset", sort=False)
    rows = (
        [*[str(dataset), side][:n], *mark_best(own[side])]
        for (dataset, own), side in product(datasets, sides)
        if any(own[side])
    )
    return Panel(heading, [*["Data", ""][:n], *scores["method"].unique()], rows, n)


def _narrow(scores: pd.DataFrame, sides: list[str]) -> Panel:
    """A row for each cell, which fits a terminal however many methods there are, if unmarked."""
    header = ["Paper's " * (s == "paper") + METRIC_NAMES[m] for m, s in product(METRICS, sides)]
    rows = []
    for dataset, own in scores.groupby("dataset", sort=False):
        if (own["status"] == "no-data").all():
            rows.append([dataset, "all", own["ours"].iloc[0], *[""] * (len(header) - 1)])
        else:
            cells = own[own["status"] != "not run"].groupby("method", sort=False)
            rows += [[dataset, name, *cell[sides].to_numpy().flat] for name, cell in cells]
    return Panel("", ["Data", "Method", *header], rows, n_labels=2)


def _status_row(results: Results, record: Record) -> list[Entry]:
    equal = Number(record["equal"]), Number(record["equal_share"], 0, kind="%")
    return [
        *(record["dataset"], results.name(record["method"]), record["ours"], record["paper"]),
        f"{record['seeds']:.0f}" if record["seeded"] else "",
        record["lead"].text(),
        record["verdict"],
        *("" if math.isnan(one.value) else one for one in equal),
    ]
