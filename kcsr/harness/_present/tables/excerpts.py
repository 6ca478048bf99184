"""The tables that `publish` writes into the documentation, between its markers."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from kcsr.harness._present.tables import markdown
from kcsr.harness._present.tables.results import BASELINES, EQUAL, Cell, Results
from kcsr.harness._present.tables.status import counts, findings, judged, status
from kcsr.harness._present.tables.table import Panel, grouped
from kcsr.harness._present.tables.verdicts import Estimate
from kcsr.harness._present.tables.wording import cell_text, method_text, score_text, seconds_text

MARKED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
ON_ALL_DATA = ["SKCSR", "AKS"]  # the only two that the paper scores on every data set
HEADLINE = [*ON_ALL_DATA, "Auto", "Exact", EQUAL]
TUNED = [*BASELINES, "KCSR", "SKCSR", "Exact", "Fast", EQUAL]
DESCENTS = ["KCSR", "SKCSR", "KCSR-annealed", "SKCSR-annealed", "Fast", EQUAL]
LONG = ["mnist", "acceleration"]
AT_OPTIMUM = 1e-6  # the precision of the gap


def fill_in(text: str, results: Results) -> str:
    """Markers with other names are left as they are."""

    def filled(found: re.Match[str]) -> str:
        if found[2] not in EXCERPTS:
            return found[0]
        excerpt = EXCERPTS[found[2]](results)
        if isinstance(excerpt, Panel):
            content = markdown.grid(excerpt)
        else:
            content = "\n".join(f"- {markdown.escape(sentence)}" for sentence in excerpt)
        return f"{found[1]}\n{content}\n\n{found[3]}"

    return MARKED.sub(filled, text)


def _with_data(results: Results) -> list[str]:
    return [name for name, manifest in results.datasets.items() if manifest["status"] == "ok"]


def _acc(results: Results, protocol: str, task: str, dataset: str, method: str) -> str:
    return cell_text(results, results.cell(protocol, task, dataset, method), "acc")


def _mean_acc(results: Results, protocol: str, dataset: str, method: str) -> str:
    return re.sub("±[0-9.]+", "", _acc(results, protocol, "single", dataset, method))


def _headline(results: Results) -> Panel:
    """The paper's figures beside those that we get without tuning."""
    paper = {
        (dataset, method): score_text(mean)
        for (task, dataset, method, metric), (mean, _) in results.paper.items()
        if (task, metric) == ("single", "acc")
    }
    datasets = [name for name in _with_data(results) if (name, ON_ALL_DATA[0]) in paper]
    rows = []
    for method in HEADLINE:
        if method in ON_ALL_DATA:
            rows.append([f"{method} in the paper", *(paper[name, method] for name in datasets)])
        if method in results.methods:
            ours = (_mean_acc(results, "default", name, method) for name in datasets)
            rows.append([method + " here" * (method in ON_ALL_DATA), *ours])
    return Panel("", ["ACC", *datasets], rows)


def _tuned(results: Results) -> Panel:
    datasets = _with_data(results)
    rows = [
        [method_text(results, method), *(_mean_acc(results, "paper", d, method) for d in datasets)]
        for method in TUNED
    ]
    return Panel("", ["ACC", *datasets], rows)


def _cells(results: Results, table: str) -> Panel:
    """The ACC and the NMI panel of one of the paper's tables, side by side."""
    both = [panel.rows for panel in status(results).panels if panel.heading.startswith(table)]
    rows = [
        [*acc[:2], acc[4], *acc[2:4], *acc[5:7], *nmi[2:4], *nmi[5:7]]
        for acc, nmi in zip(*both, strict=True)
    ]
    beside = ["Paper", "Difference", "Status"]
    return Panel("", ["Data", "Method", "Seeds", "ACC", *beside, "NMI", *beside], rows)


def _best(cells: list[Cell]) -> Cell:
    return max(cells, key=lambda cell: cell["acc"] if cell["status"] == "ok" else -1)


def _rivals(results: Results) -> Panel:
    rows = []
    for protocol in results.protocols:
        block = []
        for dataset in _with_data(results):
            acc = partial(_acc, results, protocol, "single", dataset)
            best = _best([results.cell(protocol, "single", dataset, name) for name in BASELINES])
            rival = f"{best['method']} {acc(best['method'])}"
            block.append([dataset, rival, acc("KCSR"), acc("SKCSR"), acc("Exact")])
        rows += grouped(protocol, block)
    return Panel("", ["Protocol", "Data", "Best baseline", "KCSR", "SKCSR", "Exact"], rows)


def _leads(results: Results, methods: list[str], rivals: list[str]) -> Panel:
    """Where each method's ACC is clearly above or below that of the best of its rivals."""
    outcomes = ["Ahead", "Behind", "Inconclusive"]
    rows = []
    for protocol in results.protocols:
        block = []
        for method in methods:
            places = defaultdict(list)
            for dataset in _with_data(results):
                cell = partial(results.cell_of_all_seeds, protocol, "single", dataset)
                rival = Estimate.of_cell(_best([cell(name) for name in rivals]), "acc")
                lead = Estimate.of_cell(cell(method), "acc").less(rival)
                if not math.isnan(lead.mean):
                    clear = "Ahead" if lead.mean > 0 else "Behind"
                    outcome = clear if abs(lead.mean) > lead.error else "Inconclusive"
                    places[outcome].append(f"{dataset} {lead.text()}")
            block.append([method, *(", ".join(places[name]) for name in outcomes)])
        rows += grouped(protocol, block)
    return Panel("", ["Protocol", "Method", *outcomes], rows, n_labels=5)


def _gaps(results: Results) -> Panel:
    datasets = _with_data(results)
    runs = results.scores.query("protocol == 'default' and task == 'single'").dropna(subset="gap")

    def text(method: str, dataset: str) -> str:
        gaps = runs.loc[(runs["method"] == method) & (runs["dataset"] == dataset), "gap"]
        if gaps.empty:
            return results.cell("default", "single", dataset, method)["status"]
        return f"{max(0.0, gaps.mean()):.3%} ({(gaps <= AT_OPTIMUM).sum()}/{len(gaps)})"

    rows = [[method, *(text(method, dataset) for dataset in datasets)] for method in DESCENTS]
    return Panel("", ["Method", *datasets], rows)


def _long(results: Results) -> Panel:
    rows = []
    for dataset in LONG:
        cells = [results.cell("paper", "single", dataset, method) for method in results.methods]
        block = [
            [
                cell["method"],
                cell_text(results, cell, "acc"),
                seconds_text(cell["seconds"]),
                f"{cell['peak_mb']:.0f}",
            ]
            for cell in cells
            if cell["status"] == "ok"
        ]
        rows += grouped(dataset, block)
    return Panel("", ["Data", "Method", "ACC", "Seconds", "Peak MB"], rows)


def _joined(results: Results) -> Panel:
    """Weizmann's joined subjects, together and one at a time."""
    runs = results.scores.query("dataset == 'weizmann' and protocol == 'paper' and status == 'ok'")
    subjects = {
        name for one in runs.query("task == 'joint'")["sequence"] for name in one.split("+")
    }
    alone = runs[runs["sequence"].isin(subjects)].groupby("method")["acc"].mean()
    rows = []
    for method in ["SSC", "TSC", "ACA", "MKCSR", "MKCSR-annealed", "Fast", "Exact", EQUAL]:
        apart = score_text(alone.get(method.replace("MKCSR", "SKCSR"), float("nan")))
        joined = (_acc(results, name, "joint", "weizmann", method) for name in ("paper", "default"))
        rows.append([method_text(results, method), apart, *joined])
    return Panel("", ["Method", "One at a time", "Joined", "Joined, default protocol"], rows)


def _equal(results: Results) -> Panel:
    cells = status(results).data.query("method in ['SKCSR', 'MKCSR'] and status == 'ok'")
    rows = [
        [
            row.dataset + " joined" * (row.task == "joint"),
            row.method,
            row.metric.upper(),
            score_text(row.equal),
            f"{row.equal_share:.0%}",
            f"{row.equal / row.paper_mean:.0%}",
        ]
        for row in cells.itertuples()
    ]
    return Panel("", ["Data", "Method", "Score", EQUAL, "Share of ours", "Of the paper's"], rows)


EXCERPTS: dict[str, Callable[[Results], Panel | list[str]]] = {
    "headline": _headline,
    "findings": findings,
    "tuned": _tuned,
    "counts": lambda results: counts(judged(results)),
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
