"""The paper's run on one self-contained page, with the findings first."""

from pathlib import Path

from kcsr.harness._plan.jobs import Folders
from kcsr.harness._present.tables import BESIDE_PAPER, beside_paper
from kcsr.harness._present.tables.results import PROTOCOLS, Results
from kcsr.harness._present.tables.table import listed, score
from kcsr.harness._present.writer import read_figures, write_page
from kcsr.harness._steps.tables import build_tables

MOST_NAMES = 3
PLACE = "{text} on {dataset} (number {place:.0f} of {n_methods})"
OPENING_FIGURES = ["against_paper", "accuracy_against_time"]  # the first that was drawn


def main(job: Folders) -> None:
    stored = Results(Path(job["results"]))
    drawn, skipped = read_figures(Path(job["figures"]))
    write_page(
        stored,
        "paper.html",
        ["protocol", "task"],
        findings=findings(stored),
        opening_figure=next((drawn[name] for name in OPENING_FIGURES if name in drawn), None),
        tables=build_tables(stored),
        leading=BESIDE_PAPER,
        figures=drawn,
        skipped_figures=skipped,
        protocols=[PROTOCOLS[name] for name in stored.protocols],
    )


def findings(results: Results) -> list[str]:
    sentences = beside_paper.findings(results)
    cells = results.finished(results.untuned)
    cells = cells.assign(text=cells["acc"].map(score).map(str))
    rivals = cells["text"].astype(float).groupby(cells["dataset"])
    cells = cells.assign(place=rivals.rank("min", False), n_methods=rivals.transform("size"))
    best = []
    for dataset, own in cells.query("place == 1").groupby("dataset", sort=False):
        names = listed(own["method"]) if len(own) <= MOST_NAMES else f"{len(own)} methods"
        best.append(f"{dataset}, {own['text'].iloc[0]} ({names})")
    if best:
        sentences.append(f"The best ACC under the {results.untuned} protocol: {'; '.join(best)}.")
    for method, own in cells[cells["method"].isin(results.in_groups("user"))].groupby("method"):
        places = (PLACE.format(**cell) for cell in own.to_dict("records"))
        sentences.append(f"{method} has an ACC of {listed(places)}.")
    if failed := list(results.cells.loc[results.cells["status"] == "failed", "method"].unique()):
        sentences.append(f"Runs of {listed(failed)} failed; the tables' notes say why.")
    sentences += results.reuse_notes
    return sentences or ["No run gave a score on a single sequence."]
