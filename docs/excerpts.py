"""Writes the results into the README and the manual, between the markers in their pages.

    python docs/excerpts.py

Run it in the checkout after `publish`. A benchmark without scores in results/ keeps its text.
"""

import math
import re
from collections import ChainMap
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import product
from pathlib import Path
from typing import TypeVar

from kcsr.harness._present.leaderboard import figures, in_time, tables, verdict_wording, wording
from kcsr.harness._present.leaderboard.focus import choose_focus
from kcsr.harness._present.leaderboard.standings import TITLES, Comparison
from kcsr.harness._present.leaderboard.verdict import verdicts_of
from kcsr.harness._present.tables import markdown
from kcsr.harness._present.tables.beside_paper import estimate, findings, judged, status
from kcsr.harness._present.tables.results import BASELINES, EQUAL, Cell, Results, entry, place
from kcsr.harness._present.tables.table import NONE, Column, Entry, Number, Panel, duration, score
from kcsr.harness._store.files import write_text

RESULTS = Path("results")
PUBLISHED = RESULTS / "published"
PAGES = [Path("README.md"), Path("docs/reproduction.md"), Path("docs/comparison.md")]
OWN_PAGES = [Path("docs/learning.md"), Path("docs/live.md")]
MARKED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)

Excerpt = Panel | list[str] | str  # a grid, sentences, or Markdown
Run = TypeVar("Run")

N_LEADERS = 3
FIGURES = "../figures/published"  # as seen from docs/
ON_ALL_DATA = ["SKCSR", "AKS"]  # the only two that the paper scores on every data set
HEADLINE = [*ON_ALL_DATA, "Auto", "Exact", EQUAL]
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
    rows: list[list[Entry]] = []
    for method in HEADLINE:
        if method in ON_ALL_DATA:
            theirs = (score(paper["single", one.header, method, "acc"][0]) for one in ours)
            rows.append([f"{method} in the paper", *theirs])
        if method in results.methods:
            name = method + " here" * (method in ON_ALL_DATA)
            rows.append([name, *(one.entries.get(method, "not run") for one in ours)])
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
        rival = f"{best['method']} {entry(best)}"
        rows.append([protocol, dataset, rival, *(entry(cell(name)) for name in ours)])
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
        [
            dataset,
            method,
            entry(cell),
            duration(cell["seconds"], cell["reused"]),
            Number(cell["peak_mb"], 0),
        ]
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
        apart = score(alone.get(method.replace("MKCSR", "SKCSR"), math.nan))
        joined = (results.cell(name, "joint", "weizmann", method) for name in ("paper", "default"))
        rows.append([results.name(method), apart, *map(entry, joined)])
    return Panel("", ["Method", "One at a time", "Joined", "Joined, default protocol"], rows)


def _equal(results: Results) -> Panel:
    rows = [
        [place(one), one["method"], score(one["equal"])]
        + [f"{one['equal'] / one[whole]:.0%}" for whole in ("mean", "paper_mean")]
        for one in judged(results)
        if one["method"] in ("SKCSR", "MKCSR") and (one["status"], one["metric"]) == ("ok", "acc")
    ]
    return Panel("", ["Data", "Method", "Equal's ACC", "Share of ours", "Of the paper's"], rows)


OF_PAPER: dict[str, Callable[[Results], Excerpt]] = {
    "headline": _headline,
    "findings": findings,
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


def _short(comparison: Comparison) -> str:
    """Both tasks side by side on the leading half, for the best methods and the references."""
    if not comparison.tasks:
        return "No method was ranked."
    lead, peers, chosen = comparison.leading, comparison.in_groups("peer"), {"Auto"}
    for standings in lead:
        chosen.update(standings.ranked[:N_LEADERS])
        chosen.update([name for name in standings.ranked if name in peers][:N_LEADERS])
    ranked = dict.fromkeys(name for standings in lead for name in standings.ranked)
    methods = [name for name in ranked if name in chosen and name not in wording.REFERENCES]
    methods += [name for name in wording.REFERENCES if name in ranked]
    columns = [one.scores(TITLES[one.count].capitalize()) for one in lead]
    for panel in tables.false_alarms(comparison).panels:
        shares = {row[0]: row[1] for row in panel.rows}
        columns.append(
            Column("False alarms", {m: shares.get(comparison.name(m), NONE) for m in methods})
        )
    times = ChainMap(*(dict(one.scores("", "seconds").entries) for one in lead))
    columns.append(Column("Time (s)", times))
    notes = [
        f"Mean covering on the {lead[0].split} half ({lead[0].votes}), with the number of "
        f"segments unknown or given. {wording.COVERING} Shown are Auto, the {N_LEADERS} best "
        f"methods of each column, the {N_LEADERS} best from other libraries, and references that "
        "ignore the data. False alarms: the share of generated series without a change that a "
        "method cuts. Time is per series.",
        *comparison.mark_notes(lead, methods),
    ]
    for verdict in verdicts_of(comparison)[:1]:
        notes += verdict_wording.sentences(verdict)
    if (focus := choose_focus(comparison)) and focus.is_flattered:
        notes.append(f"{focus.method} was picked as the leader, which flatters it.")
    if "reused" in map(times.get, methods):
        notes.append("A reused run's time is left out, as it may be another machine's.")
    panel = comparison.panel("", methods, columns)
    return f"{markdown.grid(panel)}\n\n{markdown.paragraph(' '.join(notes))}"


def _full(count: str, comparison: Comparison) -> str:
    """A task's scores on the leading half, and its figures. The table's own file has the rest."""
    if not (halves := comparison.tasks.get(count)):
        return "No method entered this task."
    half = halves[0]
    shown = [f"{half.heading}: {name}" for name in ("covering", "named states")]
    panels = [one for one in tables.leaderboard(comparison, count).panels if one.heading in shown]
    verdicts = [one for one in verdicts_of(comparison) if one.half is half and one.rivals]
    pictures = [
        f"![{title}]({FIGURES}/{comparison.root.name}/{name}.png)"
        for name, title, _ in figures.figure_jobs(comparison, verdicts)
        if name.endswith(half.suffix)
    ]
    return markdown.joined(markdown.grids(panels), "\n".join(pictures)).strip()


def _findings(comparison: Comparison) -> str:
    """The verdicts, and what the marks in the page's tables mean."""
    verdicts = [" ".join(verdict_wording.sentences(one)) for one in verdicts_of(comparison)]
    marks = comparison.mark_notes(comparison.standings)
    return markdown.joined(markdown.bullets(verdicts), markdown.paragraph(" ".join(marks))).strip()


def _false_alarms(comparison: Comparison) -> Excerpt:
    return next(iter(tables.false_alarms(comparison).panels), "Not measured.")


def _in_time(comparison: Comparison) -> str:
    halves = comparison.standings
    blocks = [markdown.grids([in_time.overview(comparison, half) for half in halves])]
    blocks.append(markdown.paragraph(" ".join(comparison.mark_notes(halves))))
    picture = f"{FIGURES}/{comparison.root.name}/delay_against_false_alarms_live.png"
    return markdown.joined(*blocks, f"![Delay against false alarms]({picture})").strip()


OF_COMPARISON: dict[str, Callable[[Comparison], Excerpt]] = {
    "leaderboard": _short,
    "leaderboard_findings": _findings,
    "false_alarms": _false_alarms,
    **{f"leaderboard_{count}": partial(_full, count) for count in TITLES},
}
OF_LEARNING: dict[str, Callable[[Comparison], Excerpt]] = {
    "learning_findings": _findings,
    "learning": partial(_full, "unknown"),
}


def fill_in(excerpts: Mapping[str, Callable[[Run], Excerpt]], run: Run, text: str) -> str:
    """Replace what stands between each excerpt's markers. Other markers are left as they are."""

    def filled(found: re.Match[str]) -> str:
        if found[2] not in excerpts:
            return found[0]
        excerpt = excerpts[found[2]](run)
        if not isinstance(excerpt, str):
            excerpt = (
                markdown.grid(excerpt) if isinstance(excerpt, Panel) else markdown.bullets(excerpt)
            )
        return f"{found[1]}\n{excerpt}\n\n{found[3]}"

    return MARKED.sub(filled, text)


def fill_pages(excerpts: Mapping[str, Callable[[Run], Excerpt]], run: Run) -> None:
    for page in filter(Path.exists, [*PAGES, *OWN_PAGES]):
        text = page.read_text(encoding="utf-8")
        if (filled := fill_in(excerpts, run, text)) != text:
            write_text(page, filled)


def main() -> None:
    has_paper = (RESULTS / "scores.csv").exists()
    has_comparison = (RESULTS / "compare" / "scores.csv").exists()
    further = {
        folder: excerpts
        for folder, excerpts in {"learn": OF_LEARNING, "live": {"live": _in_time}}.items()
        if all((one / folder / "scores.csv").exists() for one in (RESULTS, PUBLISHED))
    }
    if not (has_paper or has_comparison or further):
        raise SystemExit(f"{RESULTS}/ has no scores here: run a benchmark in this folder first")
    if has_paper:
        fill_pages(OF_PAPER, Results(RESULTS))
    if has_comparison:
        fill_pages(OF_COMPARISON, Comparison(RESULTS / "compare"))
    for folder, excerpts in further.items():
        fill_pages(excerpts, Comparison(RESULTS / folder))


if __name__ == "__main__":
    main()
