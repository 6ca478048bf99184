"""Score the stored runs of one data set."""

import json
from functools import cache
from pathlib import Path

from kcsr.harness._plan.jobs import ScoreJob
from kcsr.harness._run.problems import Problem, problems_of
from kcsr.harness._run.truth import Truth, answer_of
from kcsr.harness._store.files import digest, read_json, write_json
from kcsr.harness._store.outputs import read_if_there
from kcsr.harness._store.prepared import load_features, load_manifest
from kcsr.harness._store.records import Manifest, Run

KEPT = ["dataset", "sequence", "task", "method", "protocol", "seed", "status", "reason", "oracle"]


def main(job: ScoreJob) -> None:
    folder = Path(job["data"])
    manifest = load_manifest(folder)
    runs = [run for path in job["runs"] for run in read_json(Path(path))["runs"]]
    runs = [run for run in runs if run["protocol"] in job["protocols"]]
    optima = {
        run["sequence"]: run
        for run in (read_json(Path(job["optimum"]))["runs"] if job["optimum"] else [])
        if (run["task"], run["protocol"], run["status"]) == ("single", "default", "ok")
    }
    # A run of theirs that is missing names nothing right.
    naming = {run["method"] for run in runs if "learn_seconds" in run and "segment_states" in run}
    groups: dict[tuple[str, bool, str], list[Run]] = {}
    for run in runs:
        if run["status"] == "ok":
            by_stretch = run.get("by_stretch", False)  # the first release stored none
            groups.setdefault((run["task"], by_stretch, run["sequence"]), []).append(run)
        elif job["scores_missing"] and run["sequence"]:
            # A missing result is scored as the reference, which is contiguous.
            groups.setdefault((run["task"], True, run["sequence"]), []).append(run)

    @cache
    def problems(task: str, by_stretch: bool) -> dict[str, Problem]:
        return {one.name: one for one in problems_of(folder, manifest, task, by_stretch)}

    for (task, by_stretch, name), own in groups.items():
        problem = problems(task, by_stretch)[name]
        _add_agreement(own, problem, manifest, job, naming)
        # The optimum is of as many segments as there are stretches.
        if task == "single" and job["optimum"] and problem == problems(task, True)[name]:
            _add_gaps(own, problem, optima.get(name), job)
    write_json(Path(job["output"]), {"rows": [_row(run, job) for run in runs]})


def _row(run: Run, job: ScoreJob) -> dict[str, object]:
    row = {key: run.get(key) for key in KEPT} | run.get("scores", {})
    if is_ok := run["status"] == "ok":
        row |= {
            key: round(run[key], 4) for key in ("seconds", "peak_mb", "learn_seconds") if key in run
        }
    row["parameters"] = json.dumps(run["parameters"], ensure_ascii=False)
    row |= {
        "count": run.get("count", "given"),
        "n_found": len(run["segment_labels"]) if is_ok else None,
    }
    half = "development" if run["sequence"] in job["tuned_on"] else job["half"]
    return row | {"split": half, "reused": run.get("reused", False)}


def _add_agreement(
    runs: list[Run], problem: Problem, manifest: Manifest, job: ScoreJob, naming: set[str]
) -> None:
    truth = Truth.of(problem, manifest, job["least_margin"], job["scores_states"])
    known: dict[str, dict[str, float]] = {}  # many runs give the same answer
    for run in runs:
        answer = answer_of(run, problem, truth.n_samples)
        if (key := str(answer)) not in known:
            known[key] = truth.scores(*answer)
        run["scores"] = dict(known[key])
        if job["scores_alarms"]:
            run["scores"] |= truth.alarm_scores(run)
        if truth.set_states is not None and run["method"] in naming:
            run["scores"]["named_accuracy"] = truth.named_accuracy(
                answer[0], run.get("segment_states")
            )
        if run["status"] == "ok" and run.get("count") != "unknown":
            run["scores"]["extra_segments"] = len(set(answer[1])) - int(problem.n_segments)


def _add_gaps(runs: list[Run], problem: Problem, optimum: Run | None, job: ScoreJob) -> None:
    contiguous = [
        run
        for run in runs
        if run["status"] == "ok"
        and len(set(run["segment_labels"])) == len(run["segment_labels"]) <= int(problem.n_segments)
    ]
    values = _objectives(problem, [*contiguous, optimum] if optimum else contiguous, job)
    for run in contiguous:
        value = run["scores"]["objective"] = values[str(run["change_points"])]
        if optimum is not None and (best := values[str(optimum["change_points"])]) > 0:
            run["scores"]["gap"] = (value - best) / best


def _objectives(problem: Problem, runs: list[Run], job: ScoreJob) -> dict[str, float]:
    """By change points. They take n² time, so the cache keeps them as it keeps runs."""
    key = digest([job["objective_code"], problem.checksums, problem.median_sigma])
    path = Path(job["cache"], "objectives", f"{key}.json")
    made: dict[str, float] = read_if_there(path) or {}
    published = {str(run["change_points"]): run["objective"] for run in runs if "objective" in run}
    wanted = {str(run["change_points"]): run["change_points"] for run in runs}
    if new := {name: wanted[name] for name in wanted if name not in made and name not in published}:
        from kcsr._exact.objectives import objectives  # with numba, which is slow to load

        X = load_features(problem.folder, problem.indices[0])
        made |= zip(new, objectives(X, list(new.values()), problem.median_sigma), strict=True)
        write_json(path, made)
    return published | made
