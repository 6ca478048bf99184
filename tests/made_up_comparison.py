"""A made-up run of `compare`, for testing the leaderboard."""

import numpy as np
import pandas as pd

from kcsr.harness._store.files import file_name, write_json
from kcsr.harness._store.prepared import save_recording
from kcsr.harness._store.scores_file import COLUMNS, write_csv

N = 100
ANNOTATIONS = [[30, 60], [31], []]
FIRST_COLUMNS = COLUMNS[: COLUMNS.index("split")]  # those of the first release with a comparison
REFERENCE = 0.25  # the score of a run without a result
UNCHANGING = "generated_no_change"


def runs_of(method, coverings, count="given", dataset="mine", **changes):
    """A run on each series. A word in place of a covering is the status of a lost run."""
    runs = []
    for index, covering in enumerate(coverings):
        run = {"dataset": dataset, "sequence": f"s{index}", "task": "single", "method": method}
        run |= {"count": count, "protocol": "default", "seed": None, "oracle": False}
        run |= {"parameters": {}, "versions": {"numpy": "9.8.7"}}
        run |= {"split": "test", "reused": False}
        if isinstance(covering, str):
            run |= {"status": covering, "reason": "too much for '/home/a b/x.py'"}
            covering = REFERENCE
        else:
            run |= {"status": "ok", "reason": ""}
            run |= {"seconds": 0.5, "peak_mb": 100, "change_points": [25, 50], "n_found": 3}
        run |= {"covering": covering, "f1": covering / 2, "bidirectional_covering": covering / 4}
        runs.append(run | changes)
    return runs


def alarms_of(method, counts):
    """Runs on the series without a change: by name, the number of segments found, or a status."""
    runs = []
    for name, found in counts.items():
        outcome, changes = (
            (found, {}) if isinstance(found, str) else (1 / found, {"n_found": found})
        )
        runs += runs_of(
            method, [outcome], "unknown", UNCHANGING, sequence=name, split="development", **changes
        )
    return runs


def write_comparison(folder, runs, absent=(), columns=COLUMNS, subfolder="compare", **more):
    """Store `runs` as the workflow does. Every series has three annotators.

    `more` goes into methods.json, and its `entries` into those of the methods, by name.
    """
    entries = more.pop("entries", {})
    results = folder / "results"
    datasets = list(dict.fromkeys(run["dataset"] for run in runs))
    methods = list(dict.fromkeys(run["method"] for run in runs))
    index = {
        "methods": [
            {"name": name, "note": "", "description": f"What {name} does."}
            | {"group": "user" if name == "Mine" else "further"}
            | entries.get(name, {})
            for name in methods
        ],
        "datasets": [*datasets, *absent],
        "budget": {"memory_mb": 3500, "seconds": 600},
    }
    write_json(results / subfolder / "methods.json", index | more)
    write_csv(results / subfolder / "scores.csv", pd.DataFrame(runs, columns=columns))
    for dataset in index["datasets"]:
        own = [run for run in runs if run["dataset"] == dataset]
        names = list(dict.fromkeys(run["sequence"] for run in own))
        _write_dataset(results / "data" / file_name(dataset), names)
        for method in methods:
            path = results / subfolder / "runs" / file_name(dataset) / f"{file_name(method)}.json"
            write_json(path, {"runs": [run for run in own if run["method"] == method]})
    return results


def _write_dataset(folder, names):
    sequences = []
    for index, name in enumerate(names):
        features = np.random.default_rng(index).normal(size=(N, 2))
        checksum = save_recording(folder, index, features, np.arange(N) > 30)
        sizes = {"n": N, "d": 2, "n_segments": 2, "n_stretches": 2, "sigma": 1.0}
        sequences.append({"name": name, **sizes, "annotations": ANNOTATIONS, "checksum": checksum})
    status = {"status": "ok", "reason": ""} if names else {"status": "no-data", "reason": "offline"}
    status |= {"false_alarms": True} if folder.name == UNCHANGING else {}
    write_json(
        folder / "dataset.json", status | {"sources": {}, "options": {}, "sequences": sequences}
    )
