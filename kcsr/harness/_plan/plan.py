"""What the configuration asks of a benchmark, as the inputs and JSON descriptions of its jobs."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import cast

from kcsr.harness._plan import jobs, registry, sources
from kcsr.harness._plan.config import ByTask, Config, read_yaml
from kcsr.harness._plan.locations import WORKFLOW
from kcsr.harness._plan.registry import Dataset, Method
from kcsr.harness._plan.retries import data_attempt
from kcsr.harness._plan.sources import content_stamp, plugin_files, source_files
from kcsr.harness._store.files import StoredFileError, digest, file_name, read_json
from kcsr.harness._store.records import Budget, MethodEntry, Values

ROOTS = {"paper": "results", "compare": "results/compare"}
MANIFEST = "results/data/{dataset}/dataset.json"
ENVIRONMENT = "results/environments/{method}.json"
RUNS = "{root}/runs/{dataset}/{method}.json"
SCORES = "{root}/scores/{dataset}.json"
SEARCH = "results/searches/{dataset}/{method}.json"
GROWTH = "results/growth/{method}.json"
TUNED = Path("workflow/tuned.yaml")
OPTIMUM = "Exact"  # its `default` runs are what gaps are measured from
COMPARE_SECONDS = 60


class Plan:
    def __init__(self, config: Config, benchmark: str = "paper") -> None:
        self.benchmark, self.root = benchmark, ROOTS[benchmark]
        self.is_paper = benchmark == "paper"
        shipped = cast(Config, read_yaml(WORKFLOW / "config.yaml"))
        if not self.is_paper:
            config = config | {"protocols": ["default"], "seeds": config["seeds"][:1], "gap": False}
            config["budget"] = _compare_budget(config, shipped)
        self.config = config
        methods = registry.find_methods(Path.cwd(), config["estimators"], config["commands"])
        datasets = registry.find_datasets(Path.cwd(), config["data"])
        # From here on, methods and data sets go by their file names, as the rules' wildcards do.
        self.known_methods = {file_name(name): method for name, method in methods.items()}
        self.known_datasets = {file_name(name): dataset for name, dataset in datasets.items()}
        chosen = _select("method", config["methods"], methods)
        self.methods = [file_name(name) for name in chosen if self._admits_method(methods[name])]
        chosen = _select("data set", config["datasets"], datasets)
        self.datasets = [file_name(name) for name in chosen if self._admits_data(datasets[name])]
        trees: list[Mapping[str, Iterable[str]]] = [*config["fixed"].values(), config["more_seeds"]]
        for tree in trees:
            # The shipped values stay valid when someone deletes a shipped file.
            _select("data set", list(tree), [*datasets, *registry.SHIPPED_DATASETS])
            for values in tree.values():
                _select("method", list(values), [*methods, *registry.GROUPS])
        self._tuned = [read_yaml(path) for path in (WORKFLOW / TUNED.name, TUNED) if path.exists()]
        self._shipped_seeds = shipped["seeds"]
        self._identities: dict[str, str] = {}

    def _admits_method(self, method: Method) -> bool:
        # The paper always gives the count, and the comparison joins no sequences.
        has_task = "given" in method.counts if self.is_paper else not method.joint_only
        if self.benchmark in method.by_name:
            return has_task and self.config["methods"] is not None
        return has_task and self.benchmark in method.benchmarks

    def _admits_data(self, dataset: Dataset) -> bool:
        if dataset.benchmarks:
            return self.benchmark in dataset.benchmarks
        return self.is_paper or self.config["datasets"] is not None

    def check_not_empty(self) -> None:
        target = "reproduce" if self.is_paper else "compare"
        for kind in ("methods", "datasets"):
            if not getattr(self, kind):
                asked = ", ".join(self.config[kind] or [])
                raise ValueError(
                    f"`{target}` has no {kind}: those chosen ({asked}) enter only the other "
                    f"benchmark, `{'compare' if self.is_paper else 'reproduce'}`"
                )

    def files(self, pattern: str, datasets: list[str] | None = None) -> list[str]:
        """A pattern filled in with the chosen data sets and methods."""
        names = [(d, m) for d in datasets or self.datasets for m in self.methods]
        filled = (pattern.format(root=self.root, dataset=d, method=m) for d, m in names)
        return list(dict.fromkeys(filled))

    def method_sources(self, name: str) -> list[str]:
        return source_files(*_starts(self.known_methods[name]), "kcsr.harness._run.worker")

    def identity(self, name: str) -> str:
        """What a method's published runs hold for, on any machine and however kcsr is installed."""
        if name not in self._identities:  # it reads every file, and weights may be large
            self._identities[name] = _identity(self.known_methods[name])
        return self._identities[name]

    def environment(self, name: str) -> list[str]:
        return [ENVIRONMENT.format(method=name)] if self.known_methods[name].environment else []

    def dataset_inputs(self, name: str) -> list[str]:
        dataset = self.known_datasets[name]
        made = dataset.options["path"] if dataset.rules else []
        return self._dataset_sources(name) + ([made] if isinstance(made, str) else made)

    def prepare_job(self, name: str) -> jobs.PrepareJob:
        dataset, output = self.known_datasets[name], MANIFEST.format(dataset=name)
        return jobs.PrepareJob(
            dataset={key: asdict(dataset)[key] for key in ("name", "path", "options", "half")},
            output=output,
            attempt=data_attempt(dataset, output),
            code=content_stamp(self._dataset_sources(name)),
            local_files=sources.date_stamp(dataset.reads),
        )

    def method_job(self, name: str) -> jobs.MethodJob:
        method = self.known_methods[name]
        code = [content_stamp(self.method_sources(name)), sources.date_stamp(method.reads)]
        return {
            "method": asdict(method),
            "code": [*code, sources.requirements_stamp(method.environment)],
            "environment": next(iter(self.environment(name)), None),
            "budget": self.config["budget"],
            "cache": "results/cache/runs",
        }

    def run_job(self, dataset: str, method: str) -> jobs.RunJob:
        protocols = set(self.config["protocols"] if method in self.methods else [])
        protocols |= {"default"} if method == OPTIMUM else set()
        return jobs.RunJob(
            **self._data_job(dataset, method, RUNS),
            benchmark=self.benchmark,
            identity=None if self.is_paper else self.identity(method),
            seeds={protocol: self.seeds(protocol, dataset, method) for protocol in protocols},
            tuned={
                task: entry["choices"]
                for layer in self._tuned
                for task, entry in self._for_each_task(layer, dataset, method).items()
            },
        )

    def most_runs(self, dataset: str, method: str) -> int:
        """How many runs a job may make. Its data is prepared by the time that this counts."""
        n_problems = 1
        with suppress(FileNotFoundError, StoredFileError):
            n_problems += len(read_json(Path(MANIFEST.format(dataset=dataset)))["sequences"])
        if not self.is_paper:
            return n_problems * len(self.known_methods[method].counts)
        return n_problems * sum(len(self.seeds(p, dataset, method)) for p in ("paper", "default"))

    def search_job(self, dataset: str, method: str) -> jobs.SearchJob:
        grid = self.config["sigma_grid"]
        return jobs.SearchJob(**self._data_job(dataset, method, SEARCH), sigma_grid=grid)

    def growth_job(self, method: str) -> jobs.GrowthJob:
        output, seconds = GROWTH.format(method=method), self.config["growth_seconds"]
        return jobs.GrowthJob(**self.method_job(method), output=output, growth_seconds=seconds)

    def optimum(self, dataset: str) -> list[str]:
        path = RUNS.format(root=self.root, dataset=dataset, method=OPTIMUM)
        return [path] if self.config["gap"] else []

    def score_job(self, dataset: str) -> jobs.ScoreJob:
        return jobs.ScoreJob(
            data=f"results/data/{dataset}",
            half=self.known_datasets[dataset].half,
            runs=self.files(RUNS, [dataset]),
            protocols=self.config["protocols"],
            optimum=next(iter(self.optimum(dataset)), None),
            code=content_stamp(source_files("kcsr.harness._steps.score")),
            objective_code=content_stamp(source_files("kcsr._exact.objectives")),
            cache="results/cache",
            output=SCORES.format(root=self.root, dataset=dataset),
        )

    def collect_job(self) -> jobs.CollectJob:
        methods = [
            MethodEntry(name=m.name, note=m.note, description=m.description, group=m.group)
            for m in map(self.known_methods.__getitem__, self.methods)
        ]
        halves = {d.name: d.half for d in map(self.known_datasets.__getitem__, self.datasets)}
        settings = {"budget": self.config["budget"], "seeds": self.config["seeds"]}
        return jobs.CollectJob(
            scores=self.files(SCORES),
            results=self.root,
            benchmark=self.benchmark,
            description={"methods": methods, "datasets": [*halves], "halves": halves, **settings},
        )

    def seeds(self, protocol: str, dataset: str, method: str) -> list[int]:
        seeds = self.config["seeds"]
        if protocol != "paper" or seeds != self._shipped_seeds:
            return seeds
        more = self.config["more_seeds"].get(self.known_datasets[dataset].name, {})
        return sorted({*seeds, *range(more.get(self.known_methods[method].name, 0))})

    def _dataset_sources(self, name: str) -> list[str]:
        return source_files(*plugin_files(Path(self.known_datasets[name].path)))

    def _data_job(self, dataset: str, method: str, pattern: str) -> jobs.DataJob:
        data = f"results/data/{dataset}"
        output = pattern.format(root=self.root, dataset=dataset, method=method)
        fixed = self._for_each_task(self.config["fixed"], dataset, method)
        return jobs.DataJob(**self.method_job(method), data=data, fixed=fixed, output=output)

    def _for_each_task(self, tree: ByTask, dataset: str, method: str) -> dict[str, Values]:
        dataset, method = self.known_datasets[dataset].name, self.known_methods[method].name
        return {
            task: datasets[dataset][method]
            for task, datasets in tree.items()
            if self.is_paper and method in datasets.get(dataset, {})
        }


def as_json(job: Mapping[str, object]) -> str:
    return json.dumps(job, sort_keys=True, default=str)


def step_sources(step: str) -> list[str]:
    return source_files(f"kcsr.harness._steps.{step}")


def _identity(method: Method) -> str:
    if method.group == "peer":  # whatever becomes of kcsr
        return content_stamp(plugin_files(Path(method.path)))
    stamp = content_stamp(
        [*sources.estimator_files(*_starts(method)), *map(str, sources.named_files(method.reads))]
    )
    settings = [method.estimator, method.command, sources.requirements_stamp(method.environment)]
    return digest([stamp, settings]) if any(settings) else stamp


def _starts(method: Method) -> list[str | Path]:
    classes = [method.estimator["class"]] if method.estimator else []
    return [*plugin_files(Path(method.path)), *classes]


def _compare_budget(config: Config, shipped: Config) -> Budget:
    """Configurations from before `compare_seconds` keep the limits that they set."""
    budget = dict(config["budget"])
    if config["compare_seconds"] or budget["seconds"] == shipped["budget"]["seconds"]:
        budget["seconds"] = config["compare_seconds"] or COMPARE_SECONDS
    if "compare_predicted_seconds" in config:
        budget["predicted_seconds"] = config["compare_predicted_seconds"]
    return budget


def _select(kind: str, wanted: list[str] | None, names: Iterable[str]) -> list[str]:
    known = dict.fromkeys(names)
    if unknown := [name for name in wanted or [] if name not in known]:
        raise ValueError(f"unknown {kind} {unknown[0]!r}; valid ones: {', '.join(known)}")
    return [name for name in known if wanted is None or name in wanted]
