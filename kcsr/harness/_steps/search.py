"""The oracle: try a method's grid on a data set's first sequence, and score it with the labels."""

from itertools import product
from pathlib import Path

from kcsr.harness._plan.jobs import SearchJob
from kcsr.harness._plan.registry import Method
from kcsr.harness._run.problems import problems_of, tasks_of, true_labels
from kcsr.harness._run.runner import Runner, open_runner
from kcsr.harness._store.files import write_json
from kcsr.harness._store.prepared import check_features, load_manifest
from kcsr.harness._store.records import Values, predicted_labels
from kcsr.metrics import accuracy, nmi

SEED = 0


def main(job: SearchJob) -> None:
    method, folder = Method(**job["method"]), Path(job["data"])
    manifest = load_manifest(folder)
    points = []
    if manifest["status"] == "ok":
        check_features(folder, manifest)
        with open_runner(job) as runner:
            for task in tasks_of(method, manifest):
                problem = problems_of(folder, manifest, task, method.contiguous)[0]
                truth = true_labels(problem)
                fixed = job["fixed"].get(task, {})
                for choices in _grid(runner, fixed, job["sigma_grid"]):
                    run = runner.run(problem, choices | fixed, runner.seeds([SEED])[0])
                    point: Values = {"task": task, "choices": choices}
                    point |= {"status": run["status"], "reason": run["reason"]}
                    if run["status"] == "ok":
                        labels = predicted_labels(run, len(truth))
                        point |= {"acc": accuracy(truth, labels), "nmi": nmi(truth, labels)}
                    print(point, run.get("seconds", ""), flush=True)
                    points.append(point)
    search = {"dataset": manifest["name"], "method": method.name, "points": points}
    write_json(Path(job["output"]), search | {"has_data": manifest["status"] == "ok"})


def _grid(runner: Runner, fixed: Values, sigma_grid: list[float]) -> list[Values]:
    axes: Values = dict(runner.grid)
    if "sigma" in runner.arguments and not {"sigma", "sigma_factor"} & {*fixed, *axes}:
        axes = {"sigma_factor": sigma_grid} | axes
    axes = {name: values for name, values in axes.items() if name not in fixed}
    if not axes:
        return []
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
