"""What the workflow stored, as tables, figures and the report read it."""

from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from kcsr.harness._plan.locations import WORKFLOW
from kcsr.harness._plan.registry import PAPER_METHODS
from kcsr.harness._present.tables.cells import KEYS, summarise
from kcsr.harness._present.tables.paths import without_folders
from kcsr.harness._store.files import file_name, read_json
from kcsr.harness._store.prepared import load_manifest
from kcsr.harness._store.scores_file import read_scores

PROTOCOLS = {
    "paper": "Protocol: paper (the values of the paper or its authors' demos where there are any, "
    "otherwise a method's defaults, unless it is marked as tuned).",
    "default": "Protocol: default (one rule for all data sets, and no labels beyond the number "
    "of segments).",
}
GROUP_ORDER = ["paper", "further", "peer", "reference", "user"]
BASELINES = ["SSC", "TSC", "ACA", "AKS", "GKS"]
EQUAL = "Equal"

Cell = dict[str, Any]


class Results:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        index = read_json(folder / "methods.json")
        self.methods = {method["name"]: method for method in sorted(index["methods"], key=_place)}
        self.datasets = {
            name: load_manifest(folder / "data" / file_name(name)) for name in index["datasets"]
        }
        self.budget = index["budget"]
        self.all_scores = read_scores(folder / "scores.csv")
        # Seeds beyond the configured ones serve the verdicts alone. Format 1 has none.
        seeds = self.all_scores["seed"]
        self._extra_seeds = set(seeds.dropna()) - set(index.get("seeds", seeds.dropna()))
        self.scores = self.all_scores[~seeds.isin(self._extra_seeds)]
        self.cells = summarise(self.scores)
        self.cells["reason"] = [without_folders(text, folder) for text in self.cells["reason"]]
        self._by_key = _by_key(self.cells)
        self.protocols = [name for name in PROTOCOLS if name in set(self.scores["protocol"])]
        # The protocol of the paper's own tables and figures.
        self.protocol = self.protocols[0] if self.protocols else "paper"

    @cached_property
    def paper(self) -> dict[tuple[str, str, str, str], tuple[float, float]]:
        """The paper's mean and spread by task, data set, method and metric; NaN for its "--"."""
        tasks = {2: "single", 3: "joint"}
        return {
            (tasks[row.table], row.dataset, row.method, row.metric): (row.mean, row.spread)
            for row in pd.read_csv(WORKFLOW / "paper_tables.csv").itertuples()
        }

    def cell(self, protocol: str, task: str, dataset: str, method: str) -> Cell:
        key = (protocol, task, dataset, method)
        absent = dict(zip(KEYS, key, strict=True), status="not run", reason="", oracle=False)
        return self._by_key.get(key, absent)

    def cell_of_all_seeds(self, protocol: str, task: str, dataset: str, method: str) -> Cell:
        """The cell with its extra seeds, unless one of them gave no result."""
        key = (protocol, task, dataset, method)
        cell = self._by_key_of_all_seeds.get(key)
        return cell if cell and cell["status"] == "ok" else self.cell(*key)

    def methods_of(self, protocol: str, task: str) -> list[str]:
        return [name for name in self.methods if name in self._present(protocol, task, 3)]

    def datasets_of(self, protocol: str, task: str) -> list[str]:
        return [name for name in self.datasets if name in self._present(protocol, task, 2)]

    def in_groups(self, *groups: str) -> list[str]:
        return [name for name, method in self.methods.items() if method["group"] in groups]

    def runs(self, dataset: str, method: str) -> list[dict[str, Any]]:
        path = self.folder / "runs" / file_name(dataset) / f"{file_name(method)}.json"
        runs = read_json(path)["runs"] if path.exists() else []
        return [run for run in runs if run["seed"] not in self._extra_seeds]

    def protocol_text(self) -> str:
        if self.protocol == "paper":
            return PROTOCOLS["paper"]
        return f"{PROTOCOLS[self.protocol]} The paper protocol was not run."

    @cached_property
    def _by_key_of_all_seeds(self) -> dict[tuple[str, ...], Cell]:
        return _by_key(summarise(self.all_scores)) if self._extra_seeds else self._by_key

    def _present(self, protocol: str, task: str, position: int) -> set[str]:
        return {key[position] for key in self._by_key if key[:2] == (protocol, task)}


def _by_key(cells: pd.DataFrame) -> dict[tuple[str, ...], Cell]:
    return {tuple(cell[key] for key in KEYS): cell for cell in cells.to_dict("records")}


def _place(method: dict[str, Any]) -> tuple[int, int]:
    name = method["name"]
    in_paper = PAPER_METHODS.index(name) if name in PAPER_METHODS else 0
    return GROUP_ORDER.index(method["group"]), in_paper
