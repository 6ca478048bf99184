"""All runs of one method on one data set."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

from kcsr.harness._plan.jobs import Cell, RunJob
from kcsr.harness._run.problems import Problem, applies, problems_of
from kcsr.harness._run.runner import Runner
from kcsr.harness._store.prepared import check_features, load_manifest
from kcsr.harness._store.records import Manifest, Run


def main(job: RunJob) -> None:
    manifest, runs = load_manifest(Path(job["data"])), []
    check_features(Path(job["data"]), manifest)
    with Runner(job) as runner:
        for cell in job["cells"]:
            if applies(task := cell["task"], manifest):
                shared = Run(dataset=manifest["name"], method=runner.method.name)
                shared |= {"task": task["sequences"], "count": task["count"]}
                shared["protocol"] = cell["protocol"]
                runs += [shared | run for run in _run_cell(runner, cell, job, manifest)]
        runner.write(runs)


def _run_cell(runner: Runner, cell: Cell, job: RunJob, manifest: Manifest) -> list[Run]:
    if manifest["status"] != "ok":
        absent = Run(sequence="", seed=None, parameters={}, oracle=False, versions={})
        return [absent | {"status": manifest["status"], "reason": manifest["reason"]}]
    task, folder = cell["task"], Path(job["data"])
    contiguous = runner.method.contiguous
    problems = problems_of(folder, manifest, task["sequences"], contiguous, task["count"])
    # Shortest first, so that any which are not tried are longer than those that were stopped.
    in_turn = sorted(problems, key=lambda problem: manifest["sequences"][problem.indices[0]]["n"])
    places = {problem.name: place for place, problem in enumerate(problems)}
    runs = _run_in_turn(runner, in_turn, cell, job["patience"])
    return sorted(runs, key=lambda run: places[run["sequence"]])


def _run_in_turn(
    runner: Runner, problems: list[Problem], cell: Cell, patience: int
) -> Iterator[Run]:
    stopped: list[Run] = []
    for problem, seed in product(problems, runner.seeds(cell["seeds"])):
        if len(stopped) == patience:
            reason = f"not tried: an earlier run {stopped[-1]['reason']}"
            run = stopped[-1] | {"seed": seed, "reason": reason, "identity": ""}
        else:
            run = runner.run(problem, cell["tuned"] | cell["fixed"], seed)
            was_stopped = run["status"] == "timeout" and run["reason"].startswith("stopped")
            stopped = [*stopped, run] if was_stopped else []
        print(problem.name, seed, run["status"], run.get("seconds", run["reason"]), flush=True)
        oracle = bool(cell["tuned"])
        yield {"oracle": oracle, "sequence": problem.name, "by_stretch": problem.by_stretch, **run}
