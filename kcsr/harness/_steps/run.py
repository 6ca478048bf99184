"""All runs of one method on one data set."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from kcsr.harness._run.problems import Problem, problems_of, tasks_of
from kcsr.harness._run.runner import Runner, open_runner
from kcsr.harness._store.files import write_json
from kcsr.harness._store.prepared import check_features, load_manifest

# So many runs in a row may be stopped before the rest, which could each take as long, are not
# tried. A cell of the paper's tables is lost with the first; the comparison scores each series.
PATIENCE = {"paper": 1, "compare": 3}


def main(job: dict[str, Any]) -> None:
    folder = Path(job["data"])
    manifest = load_manifest(folder)
    cells = _cells(job, manifest)
    runs = []
    if manifest["status"] != "ok":
        absent = {"status": manifest["status"], "reason": manifest["reason"]}
        absent |= {"sequence": "", "seed": None, "parameters": {}, "oracle": False, "versions": {}}
        runs = [cell | absent for cell in cells]
    elif cells:
        check_features(folder, manifest)
        with open_runner(job) as runner:
            for cell in cells:
                runs += _run_cell(runner, cell, job, manifest)
    names = {"dataset": manifest["name"], "method": job["method"]["name"]}
    write_json(Path(job["output"]), {"runs": [names | run for run in runs]})


def _cells(job: dict[str, Any], manifest: dict[str, Any]) -> list[dict[str, Any]]:
    if job["benchmark"] == "compare":
        cell = {"task": "single", "protocol": "default"}
        # Told that there is one segment, no method could raise a false alarm.
        asked = ["unknown"] if manifest.get("false_alarms") else ["given", "unknown"]
        return [cell | {"count": count} for count in job["method"]["counts"] if count in asked]
    pairs = product(tasks_of(job["method"], manifest), job["seeds"])
    return [{"task": task, "protocol": protocol} for task, protocol in pairs]


def _run_cell(
    runner: Runner, cell: dict[str, Any], job: dict[str, Any], manifest: dict[str, Any]
) -> list[dict[str, Any]]:
    task, protocol = cell["task"], cell["protocol"]
    fixed = job["fixed"].get(task, {}) if protocol == "paper" else {}
    tuned = job["tuned"].get(task, {}) if protocol == "paper" else {}
    problems = problems_of(Path(job["data"]), manifest, task, job["method"]["contiguous"])
    if cell.get("count") == "unknown":
        problems = [replace(problem, n_segments="auto") for problem in problems]
    # Shortest first, so that any which are not tried are longer than those that were stopped.
    in_turn = sorted(problems, key=lambda problem: manifest["sequences"][problem.indices[0]]["n"])
    seeds = runner.seeds(job["seeds"][protocol])
    made = _run_in_turn(runner, in_turn, seeds, tuned | fixed, PATIENCE[job["benchmark"]])
    places = {problem.name: place for place, problem in enumerate(problems)}
    runs = sorted(made, key=lambda run: places[run["sequence"]])
    return [cell | {"oracle": bool(tuned)} | run for run in runs]


def _run_in_turn(
    runner: Runner,
    problems: list[Problem],
    seeds: list[int | None],
    choices: dict[str, Any],
    patience: int,
) -> Iterator[dict[str, Any]]:
    stopped: list[dict[str, Any]] = []
    for problem, seed in product(problems, seeds):
        if len(stopped) == patience:
            reason = f"not tried: an earlier run {stopped[-1]['reason']}"
            run = stopped[-1] | {"seed": seed, "reason": reason}
        else:
            run = runner.run(problem, choices, seed)
            was_stopped = run["status"] == "timeout" and run["reason"].startswith("stopped")
            stopped = [*stopped, run] if was_stopped else []
        print(problem.name, seed, run["status"], run.get("seconds", run["reason"]), flush=True)
        yield {"sequence": problem.name, "by_stretch": problem.by_stretch, **run}
