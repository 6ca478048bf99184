"""All runs of one method on one data set."""

from pathlib import Path

from kcsr.harness._plan.jobs import RunJob
from kcsr.harness._run.problems import applies, problems_of
from kcsr.harness._run.runner import Runner
from kcsr.harness._run.turns import run_in_turn
from kcsr.harness._store.prepared import check_features, load_manifest
from kcsr.harness._store.records import Run


def main(job: RunJob) -> None:
    folder = Path(job["data"])
    manifest = load_manifest(folder)
    check_features(folder, manifest)
    cells = [cell for cell in job["cells"] if applies(cell["task"], manifest)]
    with Runner(job) as runner:
        if manifest["status"] == "ok":
            contiguous = runner.method.contiguous
            trials = [
                (cell, problems_of(folder, manifest, task["sequences"], contiguous, task["count"]))
                for cell, task in ((cell, cell["task"]) for cell in cells)
            ]
            made = run_in_turn(runner, trials, manifest, job["patience"])
        else:
            absent = Run(sequence="", seed=None, parameters={}, oracle=False, versions={})
            absent |= {"status": manifest["status"], "reason": manifest["reason"]}
            made = [[absent]] * len(cells)
        runs = []
        for cell, own in zip(cells, made, strict=True):
            shared = Run(dataset=manifest["name"], method=runner.method.name)
            shared |= {"task": cell["task"]["sequences"], "count": cell["task"]["count"]}
            shared |= {
                "protocol": cell["protocol"],
                "oracle": cell["is_oracle"] and bool(cell["tuned"]),
            }
            runs += [shared | run for run in own]
        runner.write(runs)
