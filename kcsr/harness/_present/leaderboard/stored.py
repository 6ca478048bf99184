"""What `compare` stored, as the leaderboard reads it."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from kcsr.harness._present.leaderboard.standings import SERIES, TITLES, Standings
from kcsr.harness._present.tables.paths import without_folders
from kcsr.harness._store.files import file_name, read_json
from kcsr.harness._store.prepared import load_manifest
from kcsr.harness._store.scores_file import read_scores

MEASURES = ["covering", "f1", "n_found", "seconds", "peak_mb"]


class Comparison:
    def __init__(self, results: Path) -> None:
        self.folder = results
        index = read_json(results / "compare" / "methods.json")
        self.methods = {method["name"]: method for method in index["methods"]}
        self.budget = index["budget"]
        self.datasets = {name: load_manifest(self.data_folder(name)) for name in index["datasets"]}
        has_series = any(manifest["sequences"] for manifest in self.datasets.values())
        scores = read_scores(results / "compare" / "scores.csv")
        self.tasks = [
            Standings(count, self._every_run(scores[scores["count"] == count]))
            for count in TITLES
            if has_series and (scores["count"] == count).any()
        ]

    def data_folder(self, dataset: str) -> Path:
        return self.folder / "data" / file_name(dataset)

    @cached_property
    def runs(self) -> dict[tuple[str, str], list[dict[str, Any]]]:
        """The finished runs, by data set and method."""
        found = {}
        for dataset in self.datasets:
            folder = self.folder / "compare" / "runs" / file_name(dataset)
            for method in self.methods:
                path = folder / f"{file_name(method)}.json"
                runs = read_json(path)["runs"] if path.exists() else []
                found[dataset, method] = [run for run in runs if run["status"] == "ok"]
        return found

    def _every_run(self, scores: pd.DataFrame) -> pd.DataFrame:
        """A row for each series and each method of a task, whether or not it was run."""
        entered = set(scores["method"])
        expected = [
            (dataset, sequence["name"], method, sequence["n_stretches"])
            for dataset, manifest in self.datasets.items()
            for sequence in manifest["sequences"]
            for method in self.methods
            if method in entered
        ]
        runs = pd.DataFrame(expected, columns=[*SERIES, "method", "n_stretches"]).merge(
            scores[[*SERIES, "method", "status", "reason", *MEASURES]], how="left"
        )
        runs = runs.fillna({"status": "not run", "reason": ""})
        runs["reason"] = [text and without_folders(text, self.folder) for text in runs["reason"]]
        runs[MEASURES] = runs[MEASURES].astype(float)
        runs.loc[runs["status"] != "ok", MEASURES] = np.nan
        runs["count_error"] = (runs["n_found"] - runs.pop("n_stretches")).abs()
        return runs
