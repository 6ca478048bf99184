"""The paper's run on one self-contained page, with the findings first."""

from pathlib import Path

from kcsr.harness._present.findings import findings
from kcsr.harness._present.page import read_figures, render
from kcsr.harness._present.provenance import provenance
from kcsr.harness._present.tables.build import build_tables
from kcsr.harness._present.tables.results import PROTOCOLS, Results
from kcsr.harness._store.files import write_text

LEADING_TABLES = ["table2", "table2_further", "table3"]
OPENING_FIGURES = ["against_paper", "accuracy_against_time"]  # the first that was drawn


def write_report(results: Path, figures: Path) -> None:
    stored = Results(results)
    tables = {table.name: table for table in build_tables(stored) if table.panels}
    leading = [tables.pop(name) for name in LEADING_TABLES if name in tables]
    drawn, skipped = read_figures(figures)
    opening = next((drawn.pop(name) for name in OPENING_FIGURES if name in drawn), None)
    runs = {
        (dataset, method): [run for run in stored.runs(dataset, method) if run["status"] == "ok"]
        for dataset in stored.datasets
        for method in stored.methods
    }
    page = render(
        "paper.html",
        findings=findings(stored),
        opening_figure=opening,
        leading_tables=leading,
        other_tables=list(tables.values()),
        figures=list(drawn.values()),
        skipped_figures=skipped,
        protocols=[PROTOCOLS[name] for name in stored.protocols],
        outcomes=stored.scores["status"].value_counts().to_dict(),
        seeds=sorted(stored.scores["seed"].dropna().unique()),
        **provenance(stored, runs, ["protocol", "task"]),
    )
    write_text(results / "report.html", page)
