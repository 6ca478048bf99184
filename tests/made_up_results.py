"""A small results folder with made-up runs, for testing tables, figures and the report."""

import json

import numpy as np
from support import steps

from kcsr.harness import Recording
from kcsr.harness._store.files import file_name, write_json
from kcsr.harness._store.prepared import save_recording
from kcsr.harness._store.scores_file import write_scores

ODD_NAME = "=_a & 5% <b>$x^$|"
GROUPS = {
    "paper": ["SSC", "TSC", "ACA", "AKS", "GKS", "KCSR", "SKCSR", "MKCSR"],
    "reference": ["Equal"],
    "further": ["Exact", "Fast"],
}
METHODS = [name for names in GROUPS.values() for name in names] + [ODD_NAME]
DATASETS = ["circles", "weizmann", "mmi", "gsc", "mnist", "acceleration", "digits"]
JOINT = ["SSC", "TSC", "ACA", "MKCSR", "Equal", "Fast", ODD_NAME]
N_SEQUENCES = {"weizmann": 3, "mmi": 3, "acceleration": 2}
LENGTHS = [20, 30, 25, 25]
N = sum(LENGTHS)


def run(dataset="gsc", method="KCSR", acc=0.5, **changes):
    """One run with its scores."""
    return {
        "dataset": dataset,
        "sequence": "s0",
        "task": "single",
        "method": method,
        "protocol": "paper",
        "seed": None,
        "status": "ok",
        "reason": "",
        "parameters": {"sigma": 2.5, "balance": 0.001},
        "oracle": False,
        "versions": {"numpy": "9.8.7"},
        "seconds": 0.1 * len(method),
        "peak_mb": 150.0,
        "change_points": [22, 48, 75],
        "segment_labels": [3, 2, 1, 0],
        **dict.fromkeys(["acc", "nmi", "f1"], acc),
        "gap": 0.01,
    } | changes


def lost(dataset, method, status, reason="", **changes):
    nothing = dict.fromkeys(["gap", "seconds", "peak_mb", "change_points", "segment_labels"])
    return run(dataset, method, None, status=status, reason=reason, **nothing, **changes)


def full_runs(absent=("mmi",)):
    """Every method on every data set under both protocols, with each kind of empty cell."""
    rng = np.random.default_rng(0)
    runs = []
    for protocol in ["paper", "default"]:
        for dataset in DATASETS:
            names = [f"s{index}" for index in range(N_SEQUENCES.get(dataset, 1))]
            jobs = [("single", method, names) for method in METHODS if method != "MKCSR"]
            if dataset in ("weizmann", "mmi"):
                jobs += [("joint", method, ["+".join(names)]) for method in JOINT]
            for task, method, sequences in jobs:
                common = {"task": task, "protocol": protocol}
                if dataset in absent:
                    runs.append(lost(dataset, method, "no-data", sequence="", **common))
                    continue
                if task == "joint":
                    common["change_points"] = list(range(25, 3 * N, 25))
                    common["segment_labels"] = [0, 1, 2, 3] * 3
                for sequence in sequences:
                    for seed in [None] if method in ("Equal", "Exact") else [0, 1]:
                        acc = rng.uniform(0.6, 1)
                        runs.append(
                            _outcome(dataset, method, acc, sequence=sequence, seed=seed, **common)
                        )
    return runs


def _outcome(dataset, method, acc, **common):
    if dataset == "mnist" and method in ("SSC", "KCSR"):
        return lost(dataset, method, "memory", "needs 39 GB, over the budget of 3.5 GB", **common)
    if (dataset, method) == ("gsc", ODD_NAME):
        return lost(dataset, method, "failed", "KeyError in '/home/a b/my_method.py'", **common)
    return run(
        dataset, method, acc, oracle=method == "ACA" and common["protocol"] == "paper", **common
    )


def write_results(folder, runs, **index):
    """Store `runs` as the workflow does, with small data for every data set that they name.

    `index` holds further entries of methods.json, such as `seeds`.
    """
    results = folder / "results"
    datasets = list(dict.fromkeys(one["dataset"] for one in runs))
    methods = list(dict.fromkeys(one["method"] for one in runs))
    group_of = {name: group for group, names in GROUPS.items() for name in names}
    described = [
        {
            "name": name,
            "note": "reconstructed" if name in ("SSC", "TSC") else "",
            "description": f"What {name} does.",
            "group": group_of.get(name, "user"),
        }
        for name in methods
    ]
    budget = {"memory_mb": 3500, "seconds": 600}
    index |= {"methods": described, "datasets": datasets, "budget": budget}
    write_json(results / "methods.json", index)
    for dataset in datasets:
        own = [one for one in runs if one["dataset"] == dataset]
        _write_dataset(results / "data" / file_name(dataset), absent=own[0]["status"] == "no-data")
        for method in methods:
            stored = [one for one in own if one["method"] == method]
            write_json(
                results / "runs" / file_name(dataset) / f"{file_name(method)}.json",
                {"runs": stored},
            )
    rows = [one | {"parameters": json.dumps(one["parameters"])} for one in runs]
    write_scores(results / "scores.csv", rows)
    return results


def _write_dataset(folder, absent):
    name, sequences = folder.name, []
    for index in range(0 if absent else N_SEQUENCES.get(name, 1)):
        features, _ = steps(LENGTHS, n_features=2, seed=index)
        recording = Recording(f"s{index}", features, np.repeat(range(4), LENGTHS), _extras(name))
        checksum = save_recording(folder, index, features, recording.labels, recording.extras)
        sizes = {"n": N, "d": 2, "n_segments": 4, "sigma": 2.5}
        sequences.append({"name": recording.name, **sizes, "checksum": checksum})
    manifest = {
        "name": name,
        "status": "no-data" if absent else "ok",
        "reason": "needs licence" if absent else "",
        "message": "See https://example.org/a/b, then fill /srv/secret/copy." if absent else "",
        "sources": {} if absent else {f"{name}.bin": "ab" * 32},
        "options": {"root": "/srv/secret place/copy"} if name == "mmi" else {},
        "joined": 3 if name in ("weizmann", "mmi") else 0,
        "sequences": sequences,
    }
    write_json(folder / "dataset.json", manifest)


def _extras(name):
    rng = np.random.default_rng(0)
    if name == "gsc":
        sound = rng.normal(size=160 * N + 240)
        bank = rng.normal(size=(N, 20))
        return {
            "clean": sound,
            "noisy": 2 * sound,
            "sample_rate": 16000,
            "clean_log_filter_bank": bank,
        }
    if name == "acceleration":
        return {"signal": rng.normal(size=N), "sample_rate": 52}
    return {"frames": rng.random((4, 8, 6)), "segment_names": np.array(list("abcd"))}
