"""The tables that `publish` writes into the documentation, between its markers."""

import re
from collections.abc import Callable
from functools import partial

from kcsr.harness._present.tables import markdown
from kcsr.harness._present.tables.results import EQUAL, Results
from kcsr.harness._present.tables.status import status
from kcsr.harness._present.tables.table import Panel, grouped
from kcsr.harness._present.tables.wording import cell_text, method_text, score_text, seconds_text

MARKED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
BASELINES = ["SSC", "TSC", "ACA", "AKS", "GKS"]
HEADLINE = [*BASELINES, "KCSR", "SKCSR", "Exact", "Fast", EQUAL]
DESCENTS = ["KCSR", "SKCSR", "KCSR-annealed", "SKCSR-annealed", "Fast", EQUAL]
LONG = ["mnist", "acceleration"]
AT_OPTIMUM = 1e-6  # the precision of the gap


def fill_in(text: str, results: Results) -> str:
    return MARKED.sub(
        lambda found: f"{found[1]}\n{markdown.grid(EXCERPTS[found[2]](results))}\n\n{found[3]}",
        text,
    )


def _with_data(results: Results) -> list[str]:
    return [name for name, manifest in results.datasets.items() if manifest["status"] == "ok"]


def _acc(results: Results, protocol: str, task: str, dataset: str, method: str) -> str:
    return cell_text(results, results.cell(protocol, task, dataset, method), "acc")


def _headline(results: Results) -> Panel:
    datasets = _with_data(results)
    rows = [
        [method_text(results, method)]
        + [re.sub("±[0-9.]+", "", _acc(results, "paper", "single", d, method)) for d in datasets]
        for method in HEADLINE
    ]
    return Panel("", ["ACC", *datasets], rows)


def _counts(results: Results) -> Panel:
    return status(results).panels[0]


def _cells(results: Results, first_panel: int) -> Panel:
    """The ACC and the NMI panel of one of the paper's tables, side by side."""
    acc, nmi = status(results).panels[first_panel : first_panel + 2]
    rows = [left[:5] + right[2:5] for left, right in zip(acc.rows, nmi.rows, strict=True)]
    return Panel("", ["Data", "Method", "ACC", "Paper", "Status", "NMI", "Paper", "Status"], rows)


def _rivals(results: Results) -> Panel:
    rows = []
    for protocol in results.protocols:
        block = []
        for dataset in _with_data(results):
            acc = partial(_acc, results, protocol, "single", dataset)
            cells = [results.cell(protocol, "single", dataset, method) for method in BASELINES]
            best = max(cells, key=lambda cell: cell["acc"] if cell["status"] == "ok" else -1)
            rival = f"{best['method']} {acc(best['method'])}"
            block.append([dataset, rival, acc("KCSR"), acc("SKCSR"), acc("Exact")])
        rows += grouped(protocol, block)
    return Panel("", ["Protocol", "Data", "Best baseline", "KCSR", "SKCSR", "Exact"], rows)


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
    judged = status(results).data.query("method in ['SKCSR', 'MKCSR'] and status == 'ok'")
    rows = [
        [
            row.dataset + " joined" * (row.task == "joint"),
            row.method,
            row.metric.upper(),
            score_text(row.equal),
            f"{row.equal_share:.0%}",
            f"{row.equal / row.paper_mean:.0%}",
        ]
        for row in judged.itertuples()
    ]
    return Panel("", ["Data", "Method", "Score", EQUAL, "Share of ours", "Of the paper's"], rows)


EXCERPTS: dict[str, Callable[[Results], Panel]] = {
    "headline": _headline,
    "counts": _counts,
    "table2": partial(_cells, first_panel=1),
    "table3": partial(_cells, first_panel=3),
    "rivals": _rivals,
    "gaps": _gaps,
    "long": _long,
    "joined": _joined,
    "equal": _equal,
}
