"""All runs of one method on one data set."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from kcsr.harness._run.runner import Problem, Runner, open_runner, problems_of, tasks_of
from kcsr.harness._store.files import write_json
from kcsr.harness._store.prepared import check_features, load_manifest


def main(job: dict[str, Any]) -> None:
    folder = Path(job["data"])
    manifest = load_manifest(folder)
    cells = list(product(tasks_of(job["method"], manifest), job["protocols"]))
    runs = []
    if manifest["status"] != "ok":
        absent = {"status": manifest["status"], "reason": manifest["reason"]}
        absent |= {"sequence": "", "seed": None, "parameters": {}, "oracle": False, "versions": {}}
        runs = [{"task": task, "protocol": protocol, **absent} for task, protocol in cells]
    elif cells:
        check_features(folder, manifest)
        with open_runner(job) as runner:
            for task, protocol in cells:
                fixed = job["fixed"].get(task, {}) if protocol == "paper" else {}
                tuned = job["tuned"].get(task, {}) if protocol == "paper" else {}
                cell = {"task": task, "protocol": protocol, "oracle": bool(tuned)}
                problems = problems_of(folder, manifest, task)
                runs += [cell | run for run in _run_cell(runner, problems, tuned | fixed, job)]
    names = {"dataset": manifest["name"], "method": job["method"]["name"]}
    write_json(
        Path(job["output"]), {"attempt": job["attempt"], "runs": [names | run for run in runs]}
    )


def _run_cell(
    runner: Runner, problems: list[Problem], choices: dict[str, Any], job: dict[str, Any]
) -> Iterator[dict[str, Any]]:
    stopped: dict[str, Any] | None = None
    for problem, seed in product(problems, runner.seeds(job["seeds"])):
        if stopped:  # the cell is lost already, and each further try could take as long
            run = stopped | {
                "seed": seed,
                "reason": f"not tried: an earlier run {stopped['reason']}",
            }
        else:
            run = runner.run(problem, choices, seed)
            if run["status"] == "timeout" and run["reason"].startswith("stopped"):
                stopped = run
        print(problem.name, seed, run["status"], run.get("seconds", run["reason"]), flush=True)
        yield {"sequence": problem.name, **run}
