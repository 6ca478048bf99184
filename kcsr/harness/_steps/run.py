"""All runs of one method on one data set."""

from dataclasses import replace
from pathlib import Path

from kcsr.harness._plan.jobs import Cell, RunJob
from kcsr.harness._plan.registry import Method
from kcsr.harness._run.lessons import lesson_of, why_unfit
from kcsr.harness._run.problems import Problem, applies, problems_in
from kcsr.harness._run.runner import Runner
from kcsr.harness._run.turns import run_in_turn
from kcsr.harness._store.prepared import check_features, load_manifest
from kcsr.harness._store.records import Manifest, Run, Values


def main(job: RunJob) -> None:
    folder = Path(job["data"])
    manifest = load_manifest(folder)
    check_features(folder, manifest)
    cells = [cell for cell in job["cells"] if applies(cell["task"], manifest)]
    with Runner(job) as runner:
        lacks = [_lacks(cell, manifest) for cell in cells]
        trials = [
            (cell, [] if lack else _problems(folder, manifest, cell["task"], runner.method))
            for cell, lack in zip(cells, lacks, strict=True)
        ]
        made = run_in_turn(runner, trials, manifest, job["patience"])
        runs = []
        for cell, own, lack in zip(cells, made, lacks, strict=True):
            shared = Run(dataset=manifest["name"], method=runner.method.name)
            shared |= {"task": cell["task"]["sequences"], "count": cell["task"]["count"]}
            shared |= {
                "protocol": cell["protocol"],
                "oracle": cell["is_oracle"] and bool(cell["tuned"]),
            }
            runs += [shared | run for run in lack or own]
        runner.write(runs)


def _lacks(cell: Cell, manifest: Manifest) -> list[Run]:
    """One run that says why there are none, if the data is missing or does not suit the task."""
    status, reason = manifest["status"], manifest.get("reason", "")
    if status == "ok" and (reason := why_unfit(cell["task"], manifest)):
        status = "no-data"
    absent = Run(sequence="", seed=None, parameters={}, oracle=False, versions={})
    return [] if status == "ok" else [absent | {"status": status, "reason": reason}]


def _problems(folder: Path, manifest: Manifest, task: Values, method: Method) -> list[Problem]:
    problems = problems_in(task, folder, manifest, method.contiguous)
    lesson = lesson_of(folder, manifest, task["labelled"]) if method.learns else None
    return [replace(problem, lesson=lesson) for problem in problems[task["labelled"] :]]
