"""The outcome of the paper's run in a few sentences."""

import pandas as pd

from kcsr.harness._present.tables import status
from kcsr.harness._present.tables.results import Results
from kcsr.harness._present.tables.wording import listed, score_text

MOST_NAMES = 3


def findings(results: Results) -> list[str]:
    sentences = status.findings(results)
    # What a user gets without tuning leads.
    protocol = results.protocols[-1] if results.protocols else results.protocol
    cells = results.cells
    cells = cells[(cells["protocol"] == protocol) & (cells["task"] == "single")]
    finished = cells[cells["status"] == "ok"]
    if len(finished):
        best = (f"{name}, {_best(own)}" for name, own in finished.groupby("dataset", sort=False))
        sentences.append(f"The best ACC under the {protocol} protocol: {'; '.join(best)}.")
    for method in results.in_groups("user"):
        if places := _places(finished, method):
            sentences.append(f"{method} has an ACC of {listed(places)}.")
    if failed := list(results.cells.loc[results.cells["status"] == "failed", "method"].unique()):
        sentences.append(f"Runs of {listed(failed)} failed; the tables' notes say why.")
    return sentences or ["No run gave a score on a single sequence."]


def _best(cells: pd.DataFrame) -> str:
    best = score_text(cells["acc"].max())
    names = list(cells.loc[cells["acc"].map(score_text) == best, "method"])
    return f"{best} ({listed(names) if len(names) <= MOST_NAMES else f'{len(names)} methods'})"


def _places(cells: pd.DataFrame, method: str) -> list[str]:
    rivals = cells["acc"].round(3).groupby(cells["dataset"])
    cells = cells.assign(place=rivals.rank("min", False), n_methods=rivals.transform("size"))
    return [
        f"{score_text(cell.acc)} on {cell.dataset} (number {cell.place:.0f} of {cell.n_methods})"
        for cell in cells[cells["method"] == method].itertuples()
    ]
