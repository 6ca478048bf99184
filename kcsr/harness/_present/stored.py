"""What the workflow stored of any benchmark, and how its methods and faults are named."""

import re
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from kcsr.harness._present.tables.table import NONE, Column, Panel, listed, mark_best
from kcsr.harness._store.files import file_name, read_json
from kcsr.harness._store.prepared import load_manifest
from kcsr.harness._store.records import MethodEntry, Run
from kcsr.harness._store.scores_file import read_scores

INCOMPLETE = "*"
INCOMPLETE_NOTE = (
    f"{INCOMPLETE} The method gave no result on some series. Each of those gets the score of "
    "ignoring the data; times and false alarms are over the others."
)
LONGEST_REASON = 200
_ROOT = r"(?:/|[A-Za-z]:\\)"
_QUOTED_FOLDERS = re.compile(rf"""(?<!\w)(['"]){_ROOT}[^'"\n]*[/\\]""")
_FOLDERS = re.compile(rf"""(?<![^\s(\[{{=,`'"]){_ROOT}(?:[^\s/\\'"]+[/\\])+""")

Record = dict[str, Any]  # a row of a table, or a template's values


class Skip(Exception):
    """A figure's data or runs are absent; the message says which."""


class Stored:
    def __init__(self, results: Path, subfolder: str = "") -> None:
        self.folder, self.root = results, results / subfolder
        self.index = read_json(self.root / "methods.json")
        self.methods: dict[str, MethodEntry] = {one["name"]: one for one in self.index["methods"]}
        self.datasets = {
            one: load_manifest(self.data_folder(one)) for one in self.index["datasets"]
        }
        self.scores = read_scores(self.root / "scores.csv")
        reasons = {text: without_folders(text, results) for text in set(self.scores["reason"])}
        self.scores["reason"] = self.scores["reason"].map(reasons)
        self.reuse_notes = withhold_reused(self.scores, ["seconds", "peak_mb"])

    def data_folder(self, dataset: str) -> Path:
        return self.folder / "data" / file_name(dataset)

    def in_groups(self, *groups: str) -> list[str]:
        return [name for name, method in self.methods.items() if method["group"] in groups]

    def runs(self, dataset: str, method: str) -> list[Run]:
        path = self.root / "runs" / file_name(dataset) / f"{file_name(method)}.json"
        return read_json(path)["runs"] if path.exists() else []

    @cached_property
    def finished_runs(self) -> list[Run]:
        stored = (self.runs(*key) for key in product(self.datasets, self.methods))
        return [run for runs in stored for run in runs if run["status"] == "ok"]

    def name(self, method: str, shorten: Callable[[str], str] = str) -> str:
        """The method's name, marked if it has a note."""
        return shorten(method) + "‡" * (method in self._notes)

    def name_notes(self, methods: Iterable[str]) -> list[str]:
        by_note = defaultdict(list)
        for method in dict.fromkeys(methods):
            for note in self._notes.get(method, []):
                by_note[note].append(method)
        return [f"‡ {', '.join(names)}: {note}." for note, names in by_note.items()]

    def panel(
        self, heading: str, methods: Iterable[str], columns: list[Column], corner: str = "Method"
    ) -> Panel:
        """A row for each of the methods."""
        methods = list(methods)
        cells = (mark_best([own.get(m, NONE) for m in methods], best) for _, own, best in columns)
        rows = zip(map(self.name, methods), *cells, strict=True)
        return Panel(heading, [corner, *(one.header for one in columns)], rows)

    def why_absent(self, dataset: str) -> str:
        manifest = self.datasets[dataset]
        text = f"{manifest.get('reason') or 'no data'}. {manifest.get('message') or ''}"
        return without_folders(text.strip(), self.folder)

    @cached_property
    def _notes(self) -> dict[str, list[str]]:
        """A method's own note, and how often it returned another count than it was told."""
        notes = {name: [one["note"]] for name, one in self.methods.items() if one["note"]}
        told = self.scores.dropna(subset="extra_segments")
        for method, extra in told.groupby("method")["extra_segments"]:
            counts = {"more": (extra > 0).sum(), "fewer": (extra < 0).sum()}
            parts = [f"{word} segments than told in {n}" for word, n in counts.items() if n]
            if parts:
                note = f"returned {listed(parts)} of {len(extra)} runs with the count given"
                notes.setdefault(method, []).append(note)
        return notes


def withhold_reused(runs: pd.DataFrame, costs: list[str]) -> list[str]:
    """Blank the costs of reused runs where fresh ones stand beside them. Returns what to say."""
    reused = runs[runs["status"] != "no-data"].groupby("method", sort=False)["reused"]
    names = [name + " (in part)" * (not own.all()) for name, own in reused if own.any()]
    if not names:
        return []
    if runs.loc[runs["status"] == "ok", "reused"].all():
        return ["Every result is reused from the published runs, with the time measured then."]
    runs.loc[runs["reused"], costs] = float("nan")
    return [
        f"Reused from the published runs: {listed(names)}. Their times are left out, since they "
        "cannot be compared with those measured in this run."
    ]


def oracle_mark(*records: Run | Record) -> str:
    return "†" if any(record["oracle"] for record in records) else ""


def brief(reason: str) -> str:
    return textwrap.shorten(reason, LONGEST_REASON, placeholder=" …")


def without_folders(text: str, results: Path) -> str:
    """Make paths in the output folder relative, and cut other absolute paths to their last part.

    Tables and reports get shared, so they name no folder of the machine that made them.
    """
    output = results.resolve().parent
    if output != output.parent:
        text = text.replace(f"{output}/", "")
    return _FOLDERS.sub("…/", _QUOTED_FOLDERS.sub(r"\1…/", text))
