"""The oracle: try a method's grid on a data set's first sequence, and score it with the labels."""

from itertools import product
from pathlib import Path

from kcsr.harness._plan.jobs import SearchJob
from kcsr.harness._run.problems import applies, problems_of, true_labels
from kcsr.harness._run.runner import Runner
from kcsr.harness._store.prepared import check_features, load_manifest
from kcsr.harness._store.records import Values, predicted_labels
from kcsr.metrics import accuracy, nmi


def main(job: SearchJob) -> None:
    folder = Path(job["data"])
    manifest, points = load_manifest(folder), []
    check_features(folder, manifest)
    has_data = manifest["status"] == "ok"
    with Runner(job) as runner:
        for cell in [cell for cell in job["cells"] if has_data and applies(cell["task"], manifest)]:
            task = cell["task"]["sequences"]
            problem = problems_of(folder, manifest, task, runner.method.contiguous)[0]
            truth = true_labels(problem)
            for choices in _grid(runner, cell["fixed"], job["sigma_grid"]):
                run = runner.run(problem, choices | cell["fixed"], runner.seeds(cell["seeds"])[0])
                point: Values = {"task": task, "choices": choices}
                point |= {"status": run["status"], "reason": run["reason"]}
                if run["status"] == "ok":
                    labels = predicted_labels(run, len(truth))
                    point |= {"acc": accuracy(truth, labels), "nmi": nmi(truth, labels)}
                print(point, run.get("seconds", ""), flush=True)
                points.append(point)
        names = {"dataset": manifest["name"], "method": runner.method.name}
        runner.write([], names | {"points": points, "has_data": has_data})


def _grid(runner: Runner, fixed: Values, sigma_grid: list[float]) -> list[Values]:
    axes: Values = dict(runner.grid)
    if "sigma" in runner.signature["arguments"] and not {"sigma", "sigma_factor"} & {*fixed, *axes}:
        axes = {"sigma_factor": sigma_grid} | axes
    axes = {name: values for name, values in axes.items() if name not in fixed}
    if not axes:
        return []
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
