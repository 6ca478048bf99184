"""Score the stored runs of one data set."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from kcsr import metrics
from kcsr._exact.objectives import objectives
from kcsr.harness._run.runner import Problem, problems_of
from kcsr.harness._store.files import StoredFileError, digest, file_sha256, read_json, write_json
from kcsr.harness._store.prepared import load_features, load_manifest
from kcsr.harness._store.stored_runs import predicted_labels, true_labels

MARGIN = 0.01  # of the length, for the boundary F1
KEPT = ["dataset", "sequence", "task", "method", "protocol", "seed", "status", "reason", "oracle"]


def main(job: dict[str, Any]) -> None:
    folder = Path(job["data"])
    manifest = load_manifest(folder)
    runs = [run for path in job["runs"] for run in read_json(Path(path))["runs"]]
    runs = [run for run in runs if run["protocol"] in job["protocols"]]
    optima = {
        run["sequence"]: run["change_points"]
        for run in (read_json(Path(job["optimum"]))["runs"] if job["optimum"] else [])
        if (run["task"], run["protocol"], run["status"]) == ("single", "default", "ok")
    }
    finished = [run for run in runs if run["status"] == "ok"]
    for task in {run["task"] for run in finished}:
        for problem in problems_of(folder, manifest, task):
            own = [
                run for run in finished if (run["task"], run["sequence"]) == (task, problem.name)
            ]
            _add_agreement(own, true_labels(problem))
            if task == "single" and job["optimum"]:
                _add_gaps(own, problem, optima.get(problem.name), job)
    rows = [
        {key: run[key] for key in KEPT}
        | run.get("scores", {})
        | {key: round(run[key], 4) for key in ("seconds", "peak_mb") if key in run}
        | {"parameters": json.dumps(run["parameters"], ensure_ascii=False)}
        for run in runs
    ]
    write_json(Path(job["output"]), {"rows": rows})


def _add_agreement(runs: list[dict[str, Any]], truth: np.ndarray) -> None:
    known: dict[str, dict[str, float]] = {}
    for run in runs:
        key = digest([run["change_points"], run["segment_labels"]])
        if key not in known:
            labels = predicted_labels(run, len(truth))
            known[key] = {
                "acc": metrics.accuracy(truth, labels),
                "nmi": metrics.nmi(truth, labels),
                "f1": metrics.boundary_f1(truth, labels, margin=MARGIN * len(truth)),
                "covering": metrics.covering(truth, labels),
                "hausdorff": metrics.hausdorff(truth, labels),
            }
        run["scores"] = dict(known[key])


def _add_gaps(
    runs: list[dict[str, Any]], problem: Problem, optimum: list[int] | None, job: dict[str, Any]
) -> None:
    contiguous = [
        run
        for run in runs
        if len(set(run["segment_labels"])) == len(run["segment_labels"]) <= problem.n_segments
    ]
    wanted = [run["change_points"] for run in contiguous] + [optimum] * (optimum is not None)
    values = _objectives(problem, wanted, job)
    for run in contiguous:
        value = run["scores"]["objective"] = values[str(run["change_points"])]
        if optimum is not None and (best := values[str(optimum)]) > 0:
            run["scores"]["gap"] = (value - best) / best


def _objectives(problem: Problem, wanted: list[Any], job: dict[str, Any]) -> dict[str, float]:
    """Each value costs n², so those of earlier runs are kept."""
    code = sorted(file_sha256(Path(source)) for source in job["sources"])
    path = Path(job["cache"]) / f"{digest([problem.checksums, problem.median_sigma, code])}.json"
    values = {}
    with suppress(FileNotFoundError, StoredFileError):
        values = read_json(path)
    if new := {str(points): points for points in wanted if str(points) not in values}:
        X = load_features(problem.folder, problem.indices[0])
        values |= zip(new, objectives(X, list(new.values()), problem.median_sigma), strict=True)
        write_json(path, values)
    return values
