"""What the configuration asks for, as the inputs and JSON descriptions of the workflow's jobs."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from kcsr.harness._plan.config import read_yaml
from kcsr.harness._plan.locations import WORKFLOW
from kcsr.harness._plan.registry import GROUPS, SHIPPED_DATASETS, find_datasets, find_methods
from kcsr.harness._plan.retries import data_attempt, local_files_stamp, run_attempt
from kcsr.harness._plan.sources import plugin_files, source_files
from kcsr.harness._store.files import file_name

MANIFEST = "results/data/{dataset}/dataset.json"
RUNS = "results/runs/{dataset}/{method}.json"
SEARCH = "results/searches/{dataset}/{method}.json"
GROWTH = "results/growth/{method}.json"
SCORES = "results/scores/{dataset}.json"
TUNED = Path("workflow/tuned.yaml")
OPTIMUM = "Exact"  # its `default` runs are what gaps are measured from


class Plan:
    def __init__(self, config: dict[str, Any]) -> None:
        self.config = config
        methods = find_methods(Path.cwd(), config["estimators"])
        datasets = find_datasets(Path.cwd(), config["data"])
        # From here on, methods and data sets go by their file names, as the rules' wildcards do.
        self.known_methods = {file_name(name): method for name, method in methods.items()}
        self.known_datasets = {file_name(name): dataset for name, dataset in datasets.items()}
        self.methods = list(map(file_name, _select("method", config["methods"], methods)))
        self.datasets = list(map(file_name, _select("data set", config["datasets"], datasets)))
        for fixed in config["fixed"].values():
            # The shipped values stay valid when someone deletes a shipped file.
            _select("data set", list(fixed), [*datasets, *SHIPPED_DATASETS])
            for values in fixed.values():
                _select("method", list(values), [*methods, *GROUPS])
        self._tuned = [read_yaml(path) for path in (WORKFLOW / TUNED.name, TUNED) if path.exists()]
        self._attempts: dict[str, str] = {}

    def files(self, pattern: str, datasets: list[str] | None = None) -> list[str]:
        """A pattern filled in with the chosen data sets and methods."""
        names = [(d, m) for d in datasets or self.datasets for m in self.methods]
        return list(dict.fromkeys(pattern.format(dataset=d, method=m) for d, m in names))

    def method_sources(self, name: str) -> list[str]:
        method = self.known_methods[name]
        classes = [method.estimator["class"]] if method.estimator else []
        return source_files(*plugin_files(Path(method.path)), "kcsr.harness._run.worker", *classes)

    def dataset_inputs(self, name: str) -> list[str]:
        dataset = self.known_datasets[name]
        made = dataset.options["path"] if dataset.rules else []
        return source_files(*plugin_files(Path(dataset.path))) + (
            [made] if isinstance(made, str) else made
        )

    def prepare_job(self, name: str) -> str:
        dataset, output = self.known_datasets[name], MANIFEST.format(dataset=name)
        if output not in self._attempts:
            self._attempts[output] = data_attempt(dataset, Path(output))
        return job(
            dataset=asdict(dataset),
            output=output,
            attempt=self._attempts[output],
            local_files=local_files_stamp(dataset),
        )

    def run_job(self, dataset: str, method: str) -> str:
        output = RUNS.format(dataset=dataset, method=method)
        if output not in self._attempts:
            self._attempts[output] = run_attempt(Path(output))
        protocols = set(self.config["protocols"] if method in self.methods else [])
        protocols |= {"default"} if method == OPTIMUM else set()
        return job(
            **self._method_on_data(dataset, method),
            output=output,
            attempt=self._attempts[output],
            protocols=sorted(protocols),
            seeds=self.config["seeds"],
            tuned={
                task: entry["choices"]
                for layer in self._tuned
                for task, entry in self._for_each_task(layer, dataset, method).items()
            },
        )

    def search_job(self, dataset: str, method: str) -> str:
        return job(
            **self._method_on_data(dataset, method),
            output=SEARCH.format(dataset=dataset, method=method),
            sigma_grid=self.config["sigma_grid"],
        )

    def growth_job(self, method: str) -> str:
        return job(
            **self._method(method),
            output=GROWTH.format(method=method),
            growth_seconds=self.config["growth_seconds"],
        )

    def optimum(self, dataset: str) -> list[str]:
        return [RUNS.format(dataset=dataset, method=OPTIMUM)] if self.config["gap"] else []

    def score_job(self, dataset: str) -> str:
        return job(
            data=f"results/data/{dataset}",
            runs=self.files(RUNS, [dataset]),
            protocols=self.config["protocols"],
            optimum=next(iter(self.optimum(dataset)), None),
            sources=source_files("kcsr._exact.objectives"),
            cache="results/cache/objectives",
            output=SCORES.format(dataset=dataset),
        )

    def collect_job(self) -> str:
        methods = [
            {"name": m.name, "note": m.note, "description": m.description}
            | {"group": GROUPS.get(m.name, "user")}
            for m in map(self.known_methods.__getitem__, self.methods)
        ]
        datasets = [self.known_datasets[name].name for name in self.datasets]
        benchmark = {"methods": methods, "datasets": datasets, "budget": self.config["budget"]}
        return job(scores=self.files(SCORES), results="results", benchmark=benchmark)

    def _method(self, name: str) -> dict[str, Any]:
        return {
            "method": asdict(self.known_methods[name]),
            "sources": self.method_sources(name),
            "budget": self.config["budget"],
            "cache": "results/cache/runs",
        }

    def _method_on_data(self, dataset: str, method: str) -> dict[str, Any]:
        fixed = self._for_each_task(self.config["fixed"], dataset, method)
        return self._method(method) | {"data": f"results/data/{dataset}", "fixed": fixed}

    def _for_each_task(self, tree: dict[str, Any], dataset: str, method: str) -> dict[str, Any]:
        dataset, method = self.known_datasets[dataset].name, self.known_methods[method].name
        return {
            task: datasets[dataset][method]
            for task, datasets in tree.items()
            if method in datasets.get(dataset, {})
        }


def job(**description: Any) -> str:
    return json.dumps(description, sort_keys=True, default=str)


def step_sources(step: str) -> list[str]:
    return source_files(f"kcsr.harness._steps.{step}")


def _select(kind: str, wanted: list[str] | None, names: Iterable[str]) -> list[str]:
    known = dict.fromkeys(names)
    if unknown := [name for name in wanted or [] if name not in known]:
        raise ValueError(f"unknown {kind} {unknown[0]!r}; valid ones: {', '.join(known)}")
    return [name for name in known if wanted is None or name in wanted]
