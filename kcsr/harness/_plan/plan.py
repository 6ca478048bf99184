"""What the configuration asks of a benchmark, as the inputs and descriptions of its jobs."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from functools import cache
from itertools import product
from pathlib import Path

from kcsr.harness._plan import jobs, registry, sources
from kcsr.harness._plan.benchmark import Benchmark, Task
from kcsr.harness._plan.config import ByTask, Config, read_yaml, shipped_config
from kcsr.harness._plan.declarations import as_strings
from kcsr.harness._plan.locations import WORKFLOW, published_folders
from kcsr.harness._plan.registry import Dataset, Method
from kcsr.harness._plan.sources import content_stamp, plugin_files, source_files
from kcsr.harness._store.files import file_name
from kcsr.harness._store.outputs import read_if_there
from kcsr.harness._store.published_runs import read_published, runs_file
from kcsr.harness._store.records import MethodEntry, Values
from kcsr.harness._store.stamps import still_hold

MANIFEST = "results/data/{dataset}/dataset.json"
ENVIRONMENT = "results/environments/{method}.json"
RUNS = "{root}/runs/{dataset}/{method}.json"
SCORES = "{root}/scores/{dataset}.json"
SEARCH = "{root}/searches/{dataset}/{method}.json"
GROWTH = "{root}/growth/{method}.json"
CACHE = "results/cache"
TUNED = Path("workflow/tuned.yaml")
OPTIMUM = "Exact"  # its `default` runs are what gaps are measured from


class Plan:
    def __init__(self, config: Config, benchmark: Benchmark) -> None:
        self.benchmark, self.root = benchmark, benchmark.root
        self.config = config = benchmark.settings(config)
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
        # These read every file of a method, and weights may be large.
        self.code = cache(lambda name: sources.method_stamp(self.known_methods[name]))
        self.published = cache(self._published)

    def tasks(self, method: Method) -> list[Task]:
        tasks = [task for task in self.benchmark.tasks if task.count in method.counts]
        return [task for task in tasks if task.sequences == "joint" or not method.joint_only]

    def _admits_method(self, method: Method) -> bool:
        names = {self.benchmark.name, *self.benchmark.takes_methods_of}
        if names.intersection(method.by_name):
            return bool(self.tasks(method)) and self.config["methods"] is not None
        return bool(self.tasks(method)) and not names.isdisjoint(method.benchmarks)

    def _admits_data(self, dataset: Dataset) -> bool:
        if dataset.benchmarks:
            return self.benchmark.name in dataset.benchmarks
        return self.benchmark.takes_any_data or self.config["datasets"] is not None

    def files(self, pattern: str, datasets: list[str] | None = None) -> list[str]:
        """A pattern filled in with the chosen data sets and methods."""
        names = product(datasets or self.datasets, self.methods)
        filled = (pattern.format(root=self.root, dataset=d, method=m) for d, m in names)
        return list(dict.fromkeys(filled))

    def _published(self, name: str) -> list[Path]:
        """The files with published runs of the method's present code, where those are wanted."""
        reuse, method = self.config["reuse"], self.known_methods[name]
        if self.config["rerun"] or not (
            reuse == "all" or (reuse and self.benchmark.reuses_unasked)
        ):
            return []
        files = [runs_file(one / self.benchmark.folder, method.name) for one in published_folders()]
        return [
            file
            for file in filter(Path.exists, files)
            if sources.is_stamp_of(read_published(file).identity, method, self.code(name))
            and still_hold(read_published(file).rests_on)
        ]

    def published_datasets(self, method: str) -> list[str]:
        """Those on which a job will probably find all its runs in the cache."""
        names = {name for file in self.published(method) for name in read_published(file).datasets}
        return [name for name in self.datasets if self.known_datasets[name].name in names]

    def prepare_job(self, dataset: str) -> jobs.PrepareJob:
        entry = self.known_datasets[dataset]
        made = as_strings(entry.options["path"]) if entry.rules else []
        return jobs.PrepareJob(
            inputs=made,
            dataset={key: asdict(entry)[key] for key in ("name", "path", "options", "half")},
            output=MANIFEST.format(dataset=dataset),
            code=content_stamp(source_files(*plugin_files(Path(entry.path)))),
            local_files=sources.date_stamp(entry.reads),
        )

    def environment_job(self, method: str) -> jobs.MethodJob:
        return self._method_job(method, ENVIRONMENT) | {"inputs": [], "published": []}

    def _method_job(self, method: str, pattern: str, dataset: str = "") -> jobs.MethodJob:
        entry = self.known_methods[method]
        # Whoever only reuses a method's runs need not install it.
        installs = entry.environment and dataset not in self.published_datasets(method)
        environment = ENVIRONMENT.format(method=method) if installs else None
        return jobs.MethodJob(
            method=asdict(replace(entry, description="", note="")),
            code=self.code(method),
            environment=environment,
            budget=self.config["budget"],
            cache=CACHE,
            published=list(map(str, self.published(method))),
            rerun=self.config["rerun"],
            inputs=list(filter(None, [dataset and MANIFEST.format(dataset=dataset), environment])),
            output=pattern.format(root=self.root, dataset=dataset, method=method),
        )

    def run_job(self, dataset: str, method: str) -> jobs.RunJob:
        protocols = set(self.config["protocols"] if method in self.methods else [])
        protocols |= {"default"} if method == OPTIMUM else set()
        return self._data_job(dataset, method, RUNS, sorted(protocols))

    def search_job(self, dataset: str, method: str) -> jobs.SearchJob:
        job = self._data_job(dataset, method, SEARCH, ["paper"])
        for cell in job["cells"]:
            cell |= {"seeds": [0], "tuned": {}}
        return jobs.SearchJob(**job, sigma_grid=self.config["sigma_grid"])

    def growth_job(self, method: str) -> jobs.GrowthJob:
        seconds = self.config["growth_seconds"]
        return jobs.GrowthJob(**self._method_job(method, GROWTH), growth_seconds=seconds)

    def most_runs(self, dataset: str, method: str) -> int:
        """How many runs a job may make. Its data is prepared by the time that this counts."""
        manifest = read_if_there(Path(MANIFEST.format(dataset=dataset))) or {"sequences": []}
        cells = self.run_job(dataset, method)["cells"]
        return (1 + len(manifest["sequences"])) * sum(len(cell["seeds"]) for cell in cells)

    def score_job(self, dataset: str) -> jobs.ScoreJob:
        optimum = RUNS.format(root=self.root, dataset=dataset, method=OPTIMUM)
        runs = self.files(RUNS, [dataset])
        return jobs.ScoreJob(
            inputs=[MANIFEST.format(dataset=dataset), *runs, *[optimum] * self.config["gap"]],
            data=f"results/data/{dataset}",
            half=self.known_datasets[dataset].half,
            runs=runs,
            protocols=self.config["protocols"],
            optimum=optimum if self.config["gap"] else None,
            objective_code=content_stamp(source_files("kcsr._exact.objectives")),
            least_margin=self.benchmark.least_margin,
            scores_states=self.benchmark.scores_states,
            scores_missing=self.benchmark.scores_missing,
            cache=CACHE,
            output=SCORES.format(root=self.root, dataset=dataset),
        )

    def strict_job(self) -> Values:
        files, output = self.files(MANIFEST), f"{self.root}/.data-checked"
        return {"inputs": files, "output": output, "by_name": bool(self.config["datasets"])}

    def collect_job(self) -> Values:
        for kind in ("methods", "datasets"):
            if not getattr(self, kind):
                raise ValueError(
                    f"the benchmark `{self.benchmark.name}` has no {kind}: those chosen "
                    f"({', '.join(self.config[kind] or [])}) enter only the other benchmarks"
                )
        methods = [
            MethodEntry(name=m.name, note=m.note, description=m.description, group=m.group)
            for m in map(self.known_methods.__getitem__, self.methods)
        ]
        halves = {d.name: d.half for d in map(self.known_datasets.__getitem__, self.datasets)}
        settings = {"budget": self.config["budget"], "seeds": self.config["seeds"]}
        description = {"methods": methods, "datasets": [*halves], "halves": halves, **settings}
        return {"inputs": self.files(SCORES), "results": self.root, "description": description}

    def seeds(self, protocol: str, dataset: str, method: str) -> list[int]:
        seeds = self.config["seeds"]
        if protocol != "paper" or seeds != shipped_config()["seeds"]:
            return seeds
        more = self.config["more_seeds"].get(self.known_datasets[dataset].name, {})
        return sorted({*seeds, *range(more.get(self.known_methods[method].name, 0))})

    def _data_job(
        self, dataset: str, method: str, pattern: str, protocols: list[str]
    ) -> jobs.RunJob:
        def chosen(tree: ByTask, task: Task, protocol: str) -> Values:
            own = tree.get(task.name, {}).get(self.known_datasets[dataset].name, {})
            return own.get(self.known_methods[method].name, {}) if protocol == "paper" else {}

        cells = []
        for task, protocol in product(self.tasks(self.known_methods[method]), protocols):
            entries = [chosen(layer, task, protocol) for layer in self._tuned]
            cell = jobs.Cell(
                task=asdict(task),
                protocol=protocol,
                seeds=self.seeds(protocol, dataset, method),
                fixed=chosen(self.config["fixed"], task, protocol),
                tuned=next((entry["choices"] for entry in entries[::-1] if entry), {}),
            )
            cells.append(cell)
        job, patience = self._method_job(method, pattern, dataset), self.benchmark.patience
        return jobs.RunJob(**job, data=f"results/data/{dataset}", cells=cells, patience=patience)


def _select(kind: str, wanted: list[str] | None, names: Iterable[str]) -> list[str]:
    known = dict.fromkeys(names)
    if unknown := [name for name in wanted or [] if name not in known]:
        raise ValueError(f"unknown {kind} {unknown[0]!r}; valid ones: {', '.join(known)}")
    return [name for name in known if wanted is None or name in wanted]
