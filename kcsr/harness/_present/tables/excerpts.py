"""The tables that `publish` writes into the documentation, between its markers."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from itertools import product

from kcsr.harness._present.tables import writer
from kcsr.harness._present.tables.cells import Cell, cell_text, estimate, place
from kcsr.harness._present.tables.results import BASELINES, EQUAL, Results
from kcsr.harness._present.tables.status import counts, findings, judged, status
from kcsr.harness._present.tables.table import Panel, score_text, seconds_text

ON_ALL_DATA = ["SKCSR", "AKS"]  # the only two that the paper scores on every data set
HEADLINE = [*ON_ALL_DATA, "Auto", "Exact", EQUAL]
TUNED = [*BASELINES, "KCSR", "SKCSR", "Exact", "Fast", EQUAL]
DESCENTS = ["KCSR", "SKCSR", "KCSR-annealed", "SKCSR-annealed", "Fast", EQUAL]
LONG = ["mnist", "acceleration"]
AT_OPTIMUM = 1e-6  # the precision of the gap


def _headline(results: Results) -> Panel:
    """The paper's figures beside those that we get without tuning."""
    paper = results.paper
    ours = [
        one
        for one in results.accuracies("default")
        if ("single", one.header, "SKCSR", "acc") in paper
    ]
    rows = []
    for method in HEADLINE:
        if method in ON_ALL_DATA:
            theirs = (score_text(paper["single", one.header, method, "acc"][0]) for one in ours)
            rows.append([f"{method} in the paper", *theirs])
        if method in results.methods:
            name = method + " here" * (method in ON_ALL_DATA)
            rows.append([name, *(one.texts.get(method, "not run") for one in ours)])
    return Panel("", ["ACC", *(one.header for one in ours)], rows)


def _cells(results: Results, table: str) -> Panel:
    """The ACC and the NMI panel of one of the paper's tables, side by side."""
    both = [panel.rows for panel in status(results).panels if panel.heading.startswith(table)]
    rows = [
        [*acc[:2], acc[4], *acc[2:4], *acc[5:7], *nmi[2:4], *nmi[5:7]]
        for acc, nmi in zip(*both, strict=True)
    ]
    beside = ["Paper", "Difference", "Status"]
    return Panel("", ["Data", "Method", "Seeds", "ACC", *beside, "NMI", *beside], rows)


def _best(cells: Iterable[Cell]) -> Cell:
    return max(cells, key=lambda cell: cell["acc"] if cell["status"] == "ok" else -1)


def _rivals(results: Results) -> Panel:
    ours, rows = ["KCSR", "SKCSR", "Exact"], []
    for protocol, dataset in product(results.protocols, results.with_data):
        cell = partial(results.cell, protocol, "single", dataset)
        best = _best(map(cell, BASELINES))
        rival = f"{best['method']} {cell_text(best)}"
        rows.append([protocol, dataset, rival, *(cell_text(cell(name)) for name in ours)])
    return Panel("", ["Protocol", "Data", "Best baseline", *ours], rows)


def _leads(results: Results, methods: list[str], rivals: list[str]) -> Panel:
    """Where each method's ACC is clearly above or below that of the best of its rivals."""
    outcomes, rows = ["Ahead", "Behind", "Inconclusive"], []
    for protocol, method in product(results.protocols, methods):
        places: dict[str, list[str]] = {outcome: [] for outcome in outcomes}
        for dataset in results.with_data:
            cell = partial(results.cell_of_all_seeds, protocol, "single", dataset)
            lead = estimate(cell(method)).less(estimate(_best(map(cell, rivals))))
            if not math.isnan(lead.mean):
                clear = "Ahead" if lead.mean > 0 else "Behind"
                outcome = clear if abs(lead.mean) > lead.error else "Inconclusive"
                places[outcome].append(f"{dataset} {lead.text()}")
        rows.append([protocol, method, *map(", ".join, places.values())])
    return Panel("", ["Protocol", "Method", *outcomes], rows, n_labels=5)


def _gaps(results: Results) -> Panel:
    runs = results.scores.query("protocol == 'default' and task == 'single'").dropna(subset="gap")

    def text(method: str, dataset: str) -> str:
        gaps = runs.loc[(runs["method"] == method) & (runs["dataset"] == dataset), "gap"]
        if gaps.empty:
            return results.cell("default", "single", dataset, method)["status"]
        return f"{max(0.0, gaps.mean()):.3%} ({(gaps <= AT_OPTIMUM).sum()}/{len(gaps)})"

    rows = [[method, *(text(method, one) for one in results.with_data)] for method in DESCENTS]
    return Panel("", ["Method", *results.with_data], rows)


def _long(results: Results) -> Panel:
    rows = [
        [dataset, method, cell_text(cell), seconds_text(cell["seconds"]), f"{cell['peak_mb']:.0f}"]
        for dataset, method in product(LONG, results.methods)
        if (cell := results.cell("paper", "single", dataset, method))["status"] == "ok"
    ]
    return Panel("", ["Data", "Method", "ACC", "Seconds", "Peak MB"], rows)


def _joined(results: Results) -> Panel:
    """Weizmann's joined subjects, together and one at a time."""
    runs = results.scores.query("dataset == 'weizmann' and protocol == 'paper' and status == 'ok'")
    subjects = "+".join(runs.query("task == 'joint'")["sequence"]).split("+")
    alone = runs[runs["sequence"].isin(subjects)].groupby("method")["acc"].mean()
    rows = []
    for method in ["SSC", "TSC", "ACA", "MKCSR", "MKCSR-annealed", "Fast", "Exact", EQUAL]:
        apart = score_text(alone.get(method.replace("MKCSR", "SKCSR"), math.nan))
        joined = (results.cell(name, "joint", "weizmann", method) for name in ("paper", "default"))
        rows.append([results.name(method), apart, *map(cell_text, joined)])
    return Panel("", ["Method", "One at a time", "Joined", "Joined, default protocol"], rows)


def _equal(results: Results) -> Panel:
    rows = [
        [place(one), one["method"], one["metric"].upper(), score_text(one["equal"])]
        + [f"{one['equal'] / one[whole]:.0%}" for whole in ("mean", "paper_mean")]
        for one in judged(results)
        if one["method"] in ("SKCSR", "MKCSR") and one["status"] == "ok"
    ]
    return Panel("", ["Data", "Method", "Score", EQUAL, "Share of ours", "Of the paper's"], rows)


EXCERPTS: dict[str, Callable[[Results], writer.Excerpt]] = {
    "headline": _headline,
    "findings": findings,
    "tuned": lambda results: results.panel("", TUNED, results.accuracies("paper"), "ACC"),
    "counts": counts,
    "table2": partial(_cells, table="Table 2"),
    "table3": partial(_cells, table="Table 3"),
    "rivals": _rivals,
    "ranking": partial(_leads, methods=["KCSR", "SKCSR"], rivals=BASELINES),
    "minibatches": partial(_leads, methods=["SKCSR"], rivals=["KCSR"]),
    "gaps": _gaps,
    "long": _long,
    "joined": _joined,
    "equal": _equal,
}
