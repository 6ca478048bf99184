"""The paper's run on one self-contained page, with the findings first."""

from pathlib import Path

import pandas as pd

from kcsr.harness._plan.jobs import Folders
from kcsr.harness._present.tables import beside_paper
from kcsr.harness._present.tables.results import PROTOCOLS, Results
from kcsr.harness._present.tables.table import listed, score
from kcsr.harness._present.writer import read_figures, write_page
from kcsr.harness._steps.tables import build_tables

MOST_NAMES = 3
LEADING_TABLES = ["table2", "table2_further", "table3"]
OPENING_FIGURES = ["against_paper", "accuracy_against_time"]  # the first that was drawn


def main(job: Folders) -> None:
    stored = Results(Path(job["results"]))
    tables = {table.name: table for table in build_tables(stored) if table.panels}
    leading = [tables.pop(name) for name in LEADING_TABLES if name in tables]
    drawn, skipped = read_figures(Path(job["figures"]))
    opening = next((drawn.pop(name) for name in OPENING_FIGURES if name in drawn), None)
    write_page(
        stored,
        "paper.html",
        ["protocol", "task"],
        findings=findings(stored),
        opening_figure=opening,
        leading_tables=leading,
        other_tables=list(tables.values()),
        figures=list(drawn.values()),
        skipped_figures=skipped,
        protocols=[PROTOCOLS[name] for name in stored.protocols],
        outcomes=stored.scores["status"].value_counts().to_dict(),
        seeds=sorted(stored.scores["seed"].dropna().unique()),
    )


def findings(results: Results) -> list[str]:
    sentences = beside_paper.findings(results)
    protocol = results.untuned
    finished = results.finished(protocol)
    if len(finished):
        best = (f"{name}, {_best(own)}" for name, own in finished.groupby("dataset", sort=False))
        sentences.append(f"The best ACC under the {protocol} protocol: {'; '.join(best)}.")
    for method in results.in_groups("user"):
        if places := _places(finished, method):
            sentences.append(f"{method} has an ACC of {listed(places)}.")
    if failed := list(results.cells.loc[results.cells["status"] == "failed", "method"].unique()):
        sentences.append(f"Runs of {listed(failed)} failed; the tables' notes say why.")
    sentences += results.reuse_notes
    return sentences or ["No run gave a score on a single sequence."]


def _best(cells: pd.DataFrame) -> str:
    best = str(score(cells["acc"].max()))
    names = list(cells.loc[cells["acc"].map(score).map(str) == best, "method"])
    return f"{best} ({listed(names) if len(names) <= MOST_NAMES else f'{len(names)} methods'})"


def _places(cells: pd.DataFrame, method: str) -> list[str]:
    rivals = cells["acc"].round(3).groupby(cells["dataset"])
    cells = cells.assign(place=rivals.rank("min", False), n_methods=rivals.transform("size"))
    return [
        f"{score(cell.acc)} on {cell.dataset} (number {cell.place:.0f} of {cell.n_methods})"
        for cell in cells[cells["method"] == method].itertuples()
    ]
