"""Comparison of a run with the published one, cell by cell."""

from pathlib import Path

import pandas as pd

from kcsr.harness._store.scores_file import read_scores

CELL = ["dataset", "task", "method", "protocol"]


def compare(ours: Path, published: Path, tolerance: float) -> tuple[bool, str]:
    """Whether every cell that both runs could compute agrees, and a text that says so."""
    cells = _cells(ours).join(_cells(published), how="outer", rsuffix="_published")
    statuses = cells[["status", "status_published"]]
    comparable = statuses.notna().all(axis=1) & (statuses != "no-data").all(axis=1)
    lines = []
    for name, cell in cells[comparable].iterrows():
        differences = [
            f"{score} {cell[score]:.4f}, published {cell[score + '_published']:.4f}"
            for score in ("acc", "nmi")
            if abs(cell[score] - cell[score + "_published"]) > tolerance
        ]
        if cell["status"] != cell["status_published"]:
            differences = [f"status {cell['status']}, published {cell['status_published']}"]
        if differences:
            lines.append(f"{' / '.join(name)}: {'; '.join(differences)}")
    agrees = bool(comparable.any()) and not lines
    lines.append(
        f"{len(lines)} of {comparable.sum()} cells differ from the published run by more than "
        f"{tolerance:g} in ACC or NMI, or in status. {(~comparable).sum()} were not compared: "
        "one of the two runs lacks their data or left them out."
    )
    return agrees, "\n".join(lines)


def _cells(path: Path) -> pd.DataFrame:
    scores = read_scores(path)
    cells = scores.groupby(CELL)[["acc", "nmi"]].mean()
    lost = scores[scores["status"] != "ok"].groupby(CELL)["status"].first()
    return cells.assign(status=lost.reindex(cells.index).fillna("ok"))
