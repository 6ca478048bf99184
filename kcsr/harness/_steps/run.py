"""All runs of one method on one data set."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

from kcsr.harness._plan.jobs import RunJob
from kcsr.harness._plan.registry import Method
from kcsr.harness._run import cells
from kcsr.harness._run.problems import Problem
from kcsr.harness._run.runner import Runner, open_runner
from kcsr.harness._store.files import write_json
from kcsr.harness._store.prepared import check_features, load_manifest
from kcsr.harness._store.records import Manifest, Run, Values

# So many runs in a row may be stopped before the rest, which could each take as long, are not
# tried. A cell of the paper's tables is lost with the first; the comparison scores each series.
PATIENCE = {"paper": 1, "compare": 3}


def main(job: RunJob) -> None:
    method, folder = Method(**job["method"]), Path(job["data"])
    manifest, runs = load_manifest(folder), []
    if job["benchmark"] == "compare":
        own = cells.comparison_cells(method, manifest)
    else:
        own = cells.paper_cells(method, manifest, job["seeds"])
    if manifest["status"] != "ok":
        runs = cells.absent_runs(own, manifest)
    elif own:
        check_features(folder, manifest)
        with open_runner(job) as runner:
            runs = [run for cell in own for run in _run_cell(runner, cell, job, manifest)]
    write_json(Path(job["output"]), {"runs": runs})


def _run_cell(runner: Runner, cell: Run, job: RunJob, manifest: Manifest) -> list[Run]:
    task, protocol = cell["task"], cell["protocol"]
    fixed = job["fixed"].get(task, {}) if protocol == "paper" else {}
    tuned = job["tuned"].get(task, {}) if protocol == "paper" else {}
    problems = cells.problems_in(cell, runner.supervisor.method, Path(job["data"]), manifest)
    # Shortest first, so that any which are not tried are longer than those that were stopped.
    in_turn = sorted(problems, key=lambda problem: manifest["sequences"][problem.indices[0]]["n"])
    seeds = runner.seeds(job["seeds"][protocol])
    made = _run_in_turn(runner, in_turn, seeds, tuned | fixed, PATIENCE[job["benchmark"]])
    places = {problem.name: place for place, problem in enumerate(problems)}
    runs = sorted(made, key=lambda run: places[run["sequence"]])
    if job["identity"]:  # what decides whether the run, once published, can be reused
        for run in runs:
            identity = cells.run_identity(job["identity"], problems[places[run["sequence"]]])
            run |= {"identity": identity, "budget": job["budget"]}
    return [cell | {"oracle": bool(tuned)} | run for run in runs]


def _run_in_turn(
    runner: Runner, problems: list[Problem], seeds: list[int | None], choices: Values, patience: int
) -> Iterator[Run]:
    stopped: list[Run] = []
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
