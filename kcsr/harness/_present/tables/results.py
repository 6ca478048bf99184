"""The paper's run, as its tables, figures and report read it."""

from collections import defaultdict
from functools import cached_property
from pathlib import Path

import pandas as pd

from kcsr.harness._plan.locations import WORKFLOW
from kcsr.harness._plan.registry import PAPER_METHODS
from kcsr.harness._present.stored import Stored, brief, oracle_mark
from kcsr.harness._present.tables.cells import (
    COLUMNS,
    Cell,
    Key,
    cell_text,
    empty_cell,
    place,
    summarise,
)
from kcsr.harness._present.tables.table import Column
from kcsr.harness._store.records import MethodEntry, Run

PROTOCOLS = {
    "paper": "Protocol: paper (the values of the paper or its authors' demos where there are any, "
    "otherwise a method's defaults, unless it is marked as tuned).",
    "default": "Protocol: default (one rule for all data sets, and no labels beyond the number "
    "of segments).",
}
TASKS = {"single": "", "joint": ", joined"}
GROUP_ORDER = ["paper", "further", "peer", "reference", "user"]
BASELINES = ["SSC", "TSC", "ACA", "AKS", "GKS"]
EQUAL = "Equal"


class Results(Stored):
    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.methods = {one["name"]: one for one in sorted(self.methods.values(), key=_order)}
        # Seeds beyond the configured ones serve the verdicts alone. Format 1 has none.
        self._all_scores, seeds = self.scores, self.scores["seed"]
        self._extra_seeds = set(seeds.dropna()) - set(self.index.get("seeds", seeds.dropna()))
        self.scores = self.scores[~seeds.isin(self._extra_seeds)]
        self._cells = summarise(self.scores)
        for cell in self._cells.values():
            if cell["status"] == "no-data":
                cell["why_empty"] = self.datasets[cell["dataset"]].get("reason") or "no data"
        self.cells = pd.DataFrame(self._cells.values(), columns=COLUMNS)
        self.protocols = [name for name in PROTOCOLS if name in set(self.scores["protocol"])]
        # The protocol of the paper's own tables and figures.
        self.protocol = self.protocols[0] if self.protocols else "paper"
        self.with_data = [name for name, one in self.datasets.items() if one["status"] == "ok"]

    @cached_property
    def paper(self) -> dict[Key, tuple[float, float]]:
        """The paper's mean and spread by task, data set, method and metric; NaN for its "--"."""
        tasks = {2: "single", 3: "joint"}
        return {
            (tasks[row.table], row.dataset, row.method, row.metric): (row.mean, row.spread)
            for row in pd.read_csv(WORKFLOW / "paper_tables.csv").itertuples()
        }

    def cell(self, protocol: str, task: str, dataset: str, method: str) -> Cell:
        key = (protocol, task, dataset, method)
        return self._cells.get(key) or empty_cell(key)

    def cell_of_all_seeds(self, *key: str) -> Cell:
        """The cell with its extra seeds, unless one of them gave no result."""
        cell = self._cells_of_all_seeds.get(key)
        return cell if cell and cell["status"] == "ok" else self.cell(*key)

    def grid(self, protocol: str, task: str) -> dict[str, dict[str, Cell]]:
        """The cells by data set and method, for those that entered the task."""
        entered = [key for key in self._cells if key[:2] == (protocol, task)]
        datasets, methods = {key[2] for key in entered}, {key[3] for key in entered}
        return {
            dataset: {
                m: self.cell(protocol, task, dataset, m) for m in self.methods if m in methods
            }
            for dataset in self.datasets
            if dataset in datasets
        }

    def accuracies(self, protocol: str, task: str = "single") -> list[Column]:
        """A column of mean ACC for each data set that has data."""
        return [
            Column(dataset, {name: cell_text(one, with_spread=False) for name, one in own.items()})
            for dataset, own in self.grid(protocol, task).items()
            if dataset in self.with_data
        ]

    def finished(self, protocol: str) -> pd.DataFrame:
        """The cells with a score on single sequences."""
        return self.cells.query("protocol == @protocol and task == 'single' and status == 'ok'")

    def runs(self, dataset: str, method: str) -> list[Run]:
        return [
            one for one in super().runs(dataset, method) if one["seed"] not in self._extra_seeds
        ]

    def protocol_text(self) -> str:
        is_absent = self.protocol != "paper"
        return PROTOCOLS[self.protocol] + " The paper protocol was not run." * is_absent

    def notes(self, cells: list[Cell]) -> list[str]:
        """Explain the marks and the empty cells among `cells`."""
        notes = []
        if oracle_mark(*cells):
            notes.append("† Oracle: a parameter was chosen with the true labels.")
        notes += self.name_notes(cell["method"] for cell in cells)
        if any(cell["method"] == EQUAL for cell in cells):
            notes.append(f"{EQUAL} cuts segments of equal length and never looks at the data.")

        by_cause: dict[Key, dict[str, None]] = defaultdict(dict)
        for cell in cells:
            if cell["status"] == "no-data":
                notes.append(f"{cell['dataset']}: {self.why_absent(cell['dataset'])}")
            elif cell["status"] == "not run":
                notes.append("not run: left out by the configuration.")
            elif cell["status"] != "ok":
                by_cause[place(cell), cell["status"], cell["reason"]][cell["method"]] = None
        for (where, status, reason), names in by_cause.items():
            note = f"{where}, {', '.join(names)} ({status}): {brief(reason)}"
            notes.append(note.removesuffix(": "))
        return list(dict.fromkeys(notes))

    @cached_property
    def _cells_of_all_seeds(self) -> dict[Key, Cell]:
        return summarise(self._all_scores) if self._extra_seeds else self._cells


def _order(method: MethodEntry) -> tuple[int, int]:
    name = method["name"]
    in_paper = PAPER_METHODS.index(name) if name in PAPER_METHODS else 0
    return GROUP_ORDER.index(method["group"]), in_paper
