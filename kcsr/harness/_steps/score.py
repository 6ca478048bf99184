"""Score the stored runs of one data set."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from kcsr._core.segments import equal_split
from kcsr.harness._plan.jobs import ScoreJob
from kcsr.harness._run.problems import Problem, problems_of
from kcsr.harness._run.truth import Truth
from kcsr.harness._store.files import StoredFileError, digest, read_json, write_json
from kcsr.harness._store.prepared import load_features, load_manifest
from kcsr.harness._store.records import Manifest, Run

KEPT = ["dataset", "sequence", "task", "method", "protocol", "seed", "status", "reason", "oracle"]


def main(job: ScoreJob) -> None:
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
        elif "count" in run and manifest["status"] == "ok":
            # The comparison scores a missing result as its reference, which is contiguous.
            groups.setdefault((run["task"], True, run["sequence"]), []).append(run)

    @cache
    def problems(task: str, by_stretch: bool) -> dict[str, Problem]:
        return {one.name: one for one in problems_of(folder, manifest, task, by_stretch)}

    for (task, by_stretch, name), own in groups.items():
        problem = problems(task, by_stretch)[name]
        _add_agreement(own, problem, manifest, job)
        # The optimum is of as many segments as there are stretches.
        if task == "single" and job["optimum"] and problem == problems(task, True)[name]:
            _add_gaps(own, problem, optima.get(name), job)
    write_json(Path(job["output"]), {"rows": [_row(run, job["half"]) for run in runs]})


def _row(run: Run, half: str) -> dict[str, object]:
    row = {key: run.get(key) for key in KEPT} | run.get("scores", {})
    if is_ok := run["status"] == "ok":
        row |= {key: round(run[key], 4) for key in ("seconds", "peak_mb") if key in run}
    row["parameters"] = json.dumps(run["parameters"], ensure_ascii=False)
    if "count" in run:
        row |= {"count": run["count"], "n_found": len(run["segment_labels"]) if is_ok else None}
        row |= {"split": half, "reused": run.get("reused", False)}
    return row


def _add_agreement(runs: list[Run], problem: Problem, manifest: Manifest, job: ScoreJob) -> None:
    truth = Truth.of(problem, manifest, is_comparison="count" in runs[0])
    with _kept(job, "scores", [asdict(truth), job["code"]]) as known:
        for run in runs:
            answer = _answer(run, problem, truth.n_samples)
            if (key := digest(answer)) not in known:
                known[key] = truth.scores(*answer)
            run["scores"] = dict(known[key])


def _answer(run: Run, problem: Problem, n_samples: int) -> tuple[list[int], ...]:
    """A run's change points, segment labels and states, or else those of ignoring the data."""
    if run["status"] == "ok":
        labels = run["segment_labels"]
        return run["change_points"], labels, run.get("segment_states", labels)
    n_segments = int(problem.n_segments) if run["count"] == "given" else 1
    labels = list(range(n_segments))
    return equal_split(n_samples, n_segments).tolist(), labels, labels


def _add_gaps(runs: list[Run], problem: Problem, optimum: list[int] | None, job: ScoreJob) -> None:
    contiguous = [
        run
        for run in runs
        if run["status"] == "ok"
        and len(set(run["segment_labels"])) == len(run["segment_labels"]) <= int(problem.n_segments)
    ]
    wanted = [run["change_points"] for run in contiguous] + [optimum]
    values = _objectives(problem, [points for points in wanted if points is not None], job)
    for run in contiguous:
        value = run["scores"]["objective"] = values[str(run["change_points"])]
        if optimum is not None and (best := values[str(optimum)]) > 0:
            run["scores"]["gap"] = (value - best) / best


def _objectives(problem: Problem, wanted: list[list[int]], job: ScoreJob) -> dict[str, float]:
    identity = [problem.checksums, problem.median_sigma, job["objective_code"]]
    with _kept(job, "objectives", identity) as values:
        if new := {str(points): points for points in wanted if str(points) not in values}:
            from kcsr._exact.objectives import objectives  # with numba, which is slow to load

            X = load_features(problem.folder, problem.indices[0])
            values |= zip(new, objectives(X, list(new.values()), problem.median_sigma), strict=True)
    return values


@contextmanager
def _kept(job: ScoreJob, kind: str, identity: object) -> Iterator[dict[str, Any]]:
    """The values of earlier calls, to add to, so that a new method costs only its own."""
    path = Path(job["cache"], kind, f"{digest(identity)}.json")
    values = {}
    with suppress(FileNotFoundError, StoredFileError):
        values = read_json(path)
    n_known = len(values)
    yield values
    if len(values) > n_known:
        write_json(path, values)
