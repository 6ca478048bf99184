"""All runs of one method on one data set."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from kcsr.harness._run.cells import absent_runs, cells_of, problems_in, run_identity
from kcsr.harness._run.problems import Problem
from kcsr.harness._run.runner import Runner, open_runner
from kcsr.harness._store.files import write_json
from kcsr.harness._store.prepared import check_features, load_manifest

# So many runs in a row may be stopped before the rest, which could each take as long, are not
# tried. A cell of the paper's tables is lost with the first; the comparison scores each series.
PATIENCE = {"paper": 1, "compare": 3}


def main(job: dict[str, Any]) -> None:
    folder = Path(job["data"])
    manifest = load_manifest(folder)
    runs = []
    if manifest["status"] != "ok":
        runs = absent_runs(job, manifest)
    elif cells := cells_of(job, manifest):
        check_features(folder, manifest)
        with open_runner(job) as runner:
            for cell in cells:
                runs += _run_cell(runner, cell, job, manifest)
    write_json(Path(job["output"]), {"runs": runs})


def _run_cell(
    runner: Runner, cell: dict[str, Any], job: dict[str, Any], manifest: dict[str, Any]
) -> list[dict[str, Any]]:
    task, protocol = cell["task"], cell["protocol"]
    fixed = job["fixed"].get(task, {}) if protocol == "paper" else {}
    tuned = job["tuned"].get(task, {}) if protocol == "paper" else {}
    problems = problems_in(cell, job, manifest)
    # Shortest first, so that any which are not tried are longer than those that were stopped.
    in_turn = sorted(problems, key=lambda problem: manifest["sequences"][problem.indices[0]]["n"])
    seeds = runner.seeds(job["seeds"][protocol])
    made = _run_in_turn(runner, in_turn, seeds, tuned | fixed, PATIENCE[job["benchmark"]])
    places = {problem.name: place for place, problem in enumerate(problems)}
    runs = sorted(made, key=lambda run: places[run["sequence"]])
    if job["identity"]:  # what decides whether the run, once published, can be reused
        for run in runs:
            problem = problems[places[run["sequence"]]]
            run |= {"identity": run_identity(job["identity"], problem), "budget": job["budget"]}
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
