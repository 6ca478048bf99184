"""The data and the segmentations that figures show."""

from dataclasses import dataclass

import numpy as np

from kcsr.harness._data.dataset_types import Recording
from kcsr.harness._present.figures.style import Skip, short
from kcsr.harness._present.stored import oracle_mark
from kcsr.harness._present.tables.results import Results
from kcsr.harness._store.prepared import load_extras, load_features, load_labels
from kcsr.harness._store.records import Manifest, Run, predicted_labels
from kcsr.metrics import match_labels


@dataclass(frozen=True)
class Segmentations:
    """Named labellings, the truth first, numbered so that matched clusters are equal."""

    rows: list[tuple[str, np.ndarray]]
    caption: str

    @property
    def n_classes(self) -> int:
        return int(self.rows[0][1].max()) + 1

    @property
    def accuracies(self) -> list[float]:
        return [float(np.mean(labels == self.rows[0][1])) for _, labels in self.rows]


def manifest(results: Results, dataset: str) -> Manifest:
    if dataset not in results.datasets:
        raise Skip(f"{dataset} is not among the data sets of this run")
    found = results.datasets[dataset]
    if found["status"] != "ok":
        raise Skip(f"{dataset}: {found['reason']}")
    return found


def recording(
    results: Results, dataset: str, index: int = 0, extras: tuple[str, ...] = ()
) -> Recording:
    name = manifest(results, dataset)["sequences"][index]["name"]
    folder = results.data_folder(dataset)
    arrays = load_extras(folder, index)
    if lacking := [extra for extra in extras if extra not in arrays]:
        raise Skip(f"{dataset} has no {', '.join(lacking)} among its extras")
    return Recording(name, load_features(folder, index), load_labels(folder, index), arrays)


def first_run(results: Results, dataset: str, method: str, task: str) -> Run | None:
    """The run on the first sequence with the lowest seed, whatever its outcome."""
    first = manifest(results, dataset)["sequences"][0]["name"]
    runs = [
        run
        for run in results.runs(dataset, method)
        if (run["protocol"], run["task"]) == (results.protocol, task)
        and (task == "joint" or run["sequence"] == first)
    ]
    return min(runs, key=lambda run: run["seed"] or 0, default=None)


def segmentations(
    results: Results, dataset: str, truth: np.ndarray, task: str = "single"
) -> Segmentations:
    runs = [run for name in results.methods if (run := first_run(results, dataset, name, task))]
    finished = [run for run in runs if run["status"] == "ok"]
    if not finished:
        raise Skip(f"no method finished the {task} task on {dataset}")
    rows = [("Truth", np.unique(truth, return_inverse=True)[1])]
    for run in finished:
        name = results.name(run["method"], short) + oracle_mark(run)
        rows.append((name, match_labels(truth, predicted_labels(run, len(truth)))))

    sentences = [
        f"Each method's run with the lowest seed, {results.protocol} protocol. A cluster has the "
        "colour of the true segment that it is matched to, or light grey if there is none."
    ]
    if oracle_mark(*finished):
        sentences.append("† Tuned by the oracle.")
    sentences += results.name_notes(run["method"] for run in finished)
    if lost := [f"{run['method']} ({run['status']})" for run in runs if run["status"] != "ok"]:
        sentences.append(f"No result: {', '.join(lost)}.")
    return Segmentations(rows, " ".join(sentences))
