"""The paper's run, as its tables, figures and report read it."""

import math
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from kcsr.harness._data.dataset_types import Recording
from kcsr.harness._plan.locations import WORKFLOW
from kcsr.harness._plan.registry import PAPER_METHODS
from kcsr.harness._present.stored import Record, Skip, Stored, brief, oracle_mark
from kcsr.harness._present.tables.table import Column, Entry, score
from kcsr.harness._store.prepared import load_extras, load_features, load_labels
from kcsr.harness._store.records import Manifest, MethodEntry, Run

PROTOCOLS = {
    "paper": "Protocol: paper (the values of the paper or its authors' demos where there are any, "
    "otherwise a method's defaults, unless it is marked as tuned).",
    "default": "Protocol: default (one rule for all data sets, and no labels beyond the number "
    "of segments).",
}
AVERAGING = (
    "A cell is the mean over sequences, then mean ± standard deviation over seeds; "
    "a single run has no ±."
)
ORACLE = "† Oracle: a parameter was chosen with the true labels."
TASKS = {"single": "", "joint": ", joined"}
GROUP_ORDER = ["paper", "further", "peer", "reference", "user"]
BASELINES = ["SSC", "TSC", "ACA", "AKS", "GKS"]
EQUAL = "Equal"
KEYS = ["protocol", "task", "dataset", "method"]
METRICS = ["acc", "nmi", "f1", "gap", "seconds", "peak_mb"]
METRIC_NAMES = {"acc": "ACC", "nmi": "NMI", "f1": "F1"}
NUMBERS = ["n_sequences", "seeded", "n_seeds"]
NUMBERS += [name for metric in METRICS for name in (metric, f"{metric}_sd")]
COLUMNS = [*KEYS, "status", "reason", "oracle", *NUMBERS]
# When the runs of a cell end in different ways, the first of these names the cell.
STATUS_ORDER = ["failed", "no-data", "unavailable", "memory", "timeout"]
NOT_RUN = {"status": "not run", "why_empty": "not run", "reason": "", "oracle": False}

Cell = Record  # one method's runs on one data set
Key = tuple[str, ...]


class Results(Stored):
    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.methods = {one["name"]: one for one in sorted(self.methods.values(), key=_order)}
        # Seeds beyond the configured ones serve the verdicts alone. Format 1 has none.
        every_run, seeds = self.scores, self.scores["seed"]
        self._extra_seeds = set(seeds.dropna()) - set(self.index.get("seeds", seeds.dropna()))
        self.scores = every_run[~seeds.isin(self._extra_seeds)]
        self._cells, self._cells_of_all_seeds = map(self._summarise, (self.scores, every_run))
        self.cells = pd.DataFrame(self._cells.values(), columns=COLUMNS)
        self.protocols = [name for name in PROTOCOLS if name in set(self.scores["protocol"])]
        # The protocol of the paper's own tables and figures, and the one that a user gets.
        self.protocol, self.untuned = ((self.protocols or ["paper"])[end] for end in (0, -1))
        self.protocol_text = PROTOCOLS[self.protocol]
        self.protocol_text += " The paper protocol was not run." * (self.protocol != "paper")
        self.with_data = [name for name, one in self.datasets.items() if one["status"] == "ok"]
        # The paper's mean and spread by task, data set, method and metric; NaN for its "--".
        tasks = {2: "single", 3: "joint"}
        self.paper = {
            (tasks[row.table], row.dataset, row.method, row.metric): (row.mean, row.spread)
            for row in pd.read_csv(WORKFLOW / "paper_tables.csv").itertuples()
        }

    def cell(self, *key: str) -> Cell:
        """By protocol, task, data set and method."""
        return self._cells.get(key) or _empty(key)

    def cell_of_all_seeds(self, *key: str) -> Cell:
        """The cell with its extra seeds, unless one of them gave no result."""
        cell = self._cells_of_all_seeds.get(key)
        return cell if cell and cell["status"] == "ok" else self.cell(*key)

    def grid(self, protocol: str, task: str) -> dict[str, dict[str, Cell]]:
        """The cells by data set and method, for those that entered the task."""
        entered = self.cells.query("protocol == @protocol and task == @task")
        methods = [name for name in self.methods if name in set(entered["method"])]
        return {
            dataset: {method: self.cell(protocol, task, dataset, method) for method in methods}
            for dataset in self.datasets
            if dataset in set(entered["dataset"])
        }

    def accuracies(self, protocol: str, task: str = "single") -> list[Column]:
        """A column of mean ACC for each data set that has data."""
        return [
            Column(dataset, {name: entry(one, with_spread=False) for name, one in own.items()})
            for dataset, own in self.grid(protocol, task).items()
            if dataset in self.with_data
        ]

    def finished(self, protocol: str) -> pd.DataFrame:
        """The cells with a score on single sequences."""
        return self.cells.query("protocol == @protocol and task == 'single' and status == 'ok'")

    def runs(self, dataset: str, method: str) -> list[Run]:
        runs = super().runs(dataset, method)
        return [one for one in runs if one["seed"] not in self._extra_seeds]

    def manifest(self, dataset: str) -> Manifest:
        if dataset not in self.datasets:
            raise Skip(f"{dataset} is not among the data sets of this run")
        if dataset not in self.with_data:
            raise Skip(f"{dataset}: {self.datasets[dataset]['reason']}")
        return self.datasets[dataset]

    def recording(self, dataset: str, index: int = 0, extras: tuple[str, ...] = ()) -> Recording:
        name, folder = self.manifest(dataset)["sequences"][index]["name"], self.data_folder(dataset)
        arrays = load_extras(folder, index)
        if lacking := [extra for extra in extras if extra not in arrays]:
            raise Skip(f"{dataset} has no {', '.join(lacking)} among its extras")
        return Recording(name, load_features(folder, index), load_labels(folder, index), arrays)

    def first_run(self, dataset: str, method: str, task: str = "single") -> Run:
        """The run on the first sequence with the lowest seed, whatever its outcome, or nothing."""
        first = self.manifest(dataset)["sequences"][0]["name"]
        runs = [
            run
            for run in self.runs(dataset, method)
            if (run["protocol"], run["task"]) == (self.protocol, task)
            and (task == "joint" or run["sequence"] == first)
        ]
        return min(runs, key=lambda run: run["seed"] or 0) if runs else {}

    def method_notes(self, methods: Iterable[str]) -> list[str]:
        return self.name_notes(methods) + self.reuse_notes

    def notes(self, cells: list[Cell]) -> list[str]:
        """Explain the marks and the empty cells among `cells`."""
        methods = [cell["method"] for cell in cells]
        notes = [ORACLE] if oracle_mark(*cells) else []
        notes += self.method_notes(methods) if cells else []
        if EQUAL in methods:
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

    def _summarise(self, scores: pd.DataFrame) -> dict[Key, Cell]:
        groups = defaultdict(list)
        for run in scores.to_dict("records"):
            groups[tuple(run[name] for name in KEYS)].append(run)
        return {key: _empty(key) | self._outcome(runs) for key, runs in groups.items()}

    def _outcome(self, runs: list[Record]) -> Cell:
        """The mean over sequences, then mean and deviation over seeds, where every run is ok."""
        if lost := [run for run in runs if run["status"] != "ok"]:
            first = min(lost, key=lambda run: STATUS_ORDER.index(run["status"]))
            status, reason = first["status"], first["reason"]
            reason += f" ({len(lost)} of {len(runs)} runs gave no result)" * (lost != runs)
            absent = self.datasets[first["dataset"]].get("reason") or "no data"
            why = absent if status == "no-data" else status
            return {"status": status, "why_empty": why, "reason": reason.strip()}

        seeds = dict.fromkeys(run["seed"] for run in runs)
        by_seed = [[run for run in runs if run["seed"] == seed] for seed in seeds]
        cell = {"status": "ok", "why_empty": "", "n_seeds": len(seeds), "seeded": None not in seeds}
        cell |= {name: any(run[name] for run in runs) for name in ("oracle", "reused")}
        for metric in METRICS:
            means = np.array([np.mean([run[metric] for run in same]) for same in by_seed])
            cell[metric] = means.mean()
            cell[f"{metric}_sd"] = means.std(ddof=1) if len(means) > 1 else np.nan
        return cell | {"n_sequences": len({run["sequence"] for run in runs})}


def entry(cell: Cell, metric: str = "acc", with_spread: bool = True) -> Entry:
    spread = cell[f"{metric}_sd"] if with_spread else math.nan
    return cell["why_empty"] or score(cell[metric], spread, oracle_mark(cell))


def place(cell: Cell) -> str:
    return cell["dataset"] + " joined" * (cell["task"] == "joint")


def _empty(key: Key) -> Cell:
    return dict(zip(KEYS, key, strict=True)) | NOT_RUN | dict.fromkeys(NUMBERS, math.nan)


def _order(method: MethodEntry) -> tuple[int, int]:
    name = method["name"]
    in_paper = PAPER_METHODS.index(name) if name in PAPER_METHODS else 0
    return GROUP_ORDER.index(method["group"]), in_paper
