"""Score the stored runs of one data set."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from kcsr import metrics
from kcsr.harness._run.problems import Problem, problems_of, true_labels
from kcsr.harness._store.files import StoredFileError, digest, read_json, write_json
from kcsr.harness._store.prepared import load_features, load_manifest, load_truths
from kcsr.harness._store.stored_runs import predicted_labels

MARGIN = 0.01  # of the length, for the boundary F1 in the paper's benchmark
KEPT = ["dataset", "sequence", "task", "method", "protocol", "seed", "status", "reason", "oracle"]

Run = dict[str, Any]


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
    groups: dict[tuple[str, bool, str], list[Run]] = {}
    for run in runs:
        if run["status"] == "ok":
            by_stretch = run.get("by_stretch", False)  # the first release stored none
            groups.setdefault((run["task"], by_stretch, run["sequence"]), []).append(run)

    @cache
    def problems(task: str, by_stretch: bool) -> dict[str, Problem]:
        return {one.name: one for one in problems_of(folder, manifest, task, by_stretch)}

    for (task, by_stretch, name), own in groups.items():
        problem = problems(task, by_stretch)[name]
        _add_agreement(own, problem, job)
        # The optimum is of as many segments as there are stretches.
        if task == "single" and job["optimum"] and problem == problems(task, True)[name]:
            _add_gaps(own, problem, optima.get(name), job)
    write_json(Path(job["output"]), {"rows": list(map(_row, runs))})


def _row(run: Run) -> dict[str, Any]:
    row = {key: run[key] for key in KEPT} | run.get("scores", {})
    row |= {key: round(run[key], 4) for key in ("seconds", "peak_mb") if key in run}
    row["parameters"] = json.dumps(run["parameters"], ensure_ascii=False)
    if "count" in run:
        found = len(run["segment_labels"]) if run["status"] == "ok" else None
        row |= {"count": run["count"], "n_found": found}
    return row


def _add_agreement(runs: list[Run], problem: Problem, job: dict[str, Any]) -> None:
    truth = true_labels(problem)
    truths = load_truths(problem.folder, problem.indices[0]) if len(problem.indices) == 1 else []
    # The paper's benchmark keeps its margin, unless it must heed several annotators.
    annotations = [one.tolist() for one in truths] if "count" in runs[0] or len(truths) > 1 else []
    codes = np.unique(truth, return_inverse=True)[1].tolist()
    with _kept(job, "scores", [codes, annotations, job["code"]]) as known:
        for run in runs:
            key = digest([run["change_points"], run["segment_labels"]])
            if key not in known:
                known[key] = _agreement(run, truth, annotations)
            run["scores"] = dict(known[key])


def _agreement(run: Run, truth: np.ndarray, annotations: list[list[int]]) -> dict[str, float]:
    n, labels = len(truth), predicted_labels(run, len(truth))
    if annotations:
        f1 = metrics.change_point_f1(annotations, run["change_points"], n)
        covering = metrics.change_point_covering(annotations, run["change_points"], n)
    else:
        f1 = metrics.boundary_f1(truth, labels, margin=MARGIN * n)
        covering = metrics.covering(truth, labels)
    return {
        "acc": metrics.accuracy(truth, labels),
        "nmi": metrics.nmi(truth, labels),
        "f1": f1,
        "covering": covering,
        "hausdorff": metrics.hausdorff(truth, labels),
    }


def _add_gaps(
    runs: list[Run], problem: Problem, optimum: list[int] | None, job: dict[str, Any]
) -> None:
    contiguous = [
        run
        for run in runs
        if len(set(run["segment_labels"])) == len(run["segment_labels"]) <= int(problem.n_segments)
    ]
    wanted = [run["change_points"] for run in contiguous] + [optimum] * (optimum is not None)
    values = _objectives(problem, wanted, job)
    for run in contiguous:
        value = run["scores"]["objective"] = values[str(run["change_points"])]
        if optimum is not None and (best := values[str(optimum)]) > 0:
            run["scores"]["gap"] = (value - best) / best


def _objectives(problem: Problem, wanted: list[Any], job: dict[str, Any]) -> dict[str, float]:
    identity = [problem.checksums, problem.median_sigma, job["objective_code"]]
    with _kept(job, "objectives", identity) as values:
        if new := {str(points): points for points in wanted if str(points) not in values}:
            from kcsr._exact.objectives import objectives  # with numba, which is slow to load

            X = load_features(problem.folder, problem.indices[0])
            values |= zip(new, objectives(X, list(new.values()), problem.median_sigma), strict=True)
    return values


@contextmanager
def _kept(job: dict[str, Any], kind: str, identity: Any) -> Iterator[dict[str, Any]]:
    """The values of earlier calls, to add to, so that a new method costs only its own."""
    path = Path(job["cache"], kind, f"{digest(identity)}.json")
    values = {}
    with suppress(FileNotFoundError, StoredFileError):
        values = read_json(path)
    n_known = len(values)
    yield values
    if len(values) > n_known:
        write_json(path, values)
