"""What the configuration asks of a benchmark, as the inputs and descriptions of its jobs."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from functools import cache
from itertools import product
from pathlib import Path

from kcsr.harness._plan import jobs, registry, sources
from kcsr.harness._plan.benchmark import Benchmark, Task
from kcsr.harness._plan.choices import Choices, entry_in
from kcsr.harness._plan.config import Config, shipped_config
from kcsr.harness._plan.declarations import as_strings
from kcsr.harness._plan.locations import published_folders
from kcsr.harness._plan.registry import HALVES, Dataset, Method
from kcsr.harness._plan.sources import content_stamp, plugin_files, source_files
from kcsr.harness._plan.variants import all_methods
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
OPTIMUM = "Exact"  # its `default` runs are what gaps are measured from


class Plan:
    def __init__(self, config: Config, benchmark: Benchmark) -> None:
        self.benchmark, self.root = benchmark, benchmark.root
        self.config = config = benchmark.settings(config)
        methods = all_methods(config)
        datasets = registry.find_datasets(Path.cwd(), config["data"])
        # From here on, methods and data sets go by their file names, as the rules' wildcards do.
        self.known_methods = {file_name(name): method for name, method in methods.items()}
        self.known_datasets = {file_name(name): dataset for name, dataset in datasets.items()}
        chosen = _select("method", config["methods"], methods)
        self.methods = [file_name(name) for name in chosen if self._admits_method(methods[name])]
        # A data set that has a half's name goes before the half.
        self._halves = set(HALVES).intersection(config["datasets"] or []) - set(datasets)
        _select("data set", config["datasets"], [*datasets, *HALVES])
        _select("method", [*config["search_every"]], [*methods, *registry.GROUPS])
        _select("method", as_strings(config["focus"]), methods)
        self.datasets = [
            name for name, one in self.known_datasets.items() if self._admits_data(one)
        ]
        trees: list[Mapping[str, Iterable[str]]] = [*config["fixed"].values(), config["more_seeds"]]
        for tree in trees:
            # The shipped values stay valid when someone deletes a shipped file.
            _select("data set", list(tree), [*datasets, *registry.SHIPPED_DATASETS])
            for values in tree.values():
                _select("method", list(values), [*methods, *registry.GROUPS])
        self._choices = Choices()
        # These read every file of a method, and weights may be large.
        self.code = cache(lambda name: sources.method_stamp(self.known_methods[name]))
        self.published = cache(self._published)

    def tasks(self, method: Method) -> list[Task]:
        tasks = [
            task
            for task in self.benchmark.tasks
            if (method.watches if task.is_live else task.count in method.counts)
        ]
        tasks = [task for task in tasks if task.labelled or not method.learns]
        return [task for task in tasks if task.sequences == "joint" or not method.joint_only]

    def _admits_method(self, method: Method) -> bool:
        names = {self.benchmark.name, *(one.name for one in self.benchmark.takes_methods_of)}
        if names.intersection(method.by_name):
            return bool(self.tasks(method)) and self.config["methods"] is not None
        return bool(self.tasks(method)) and not names.isdisjoint(method.benchmarks)

    def _admits_data(self, dataset: Dataset) -> bool:
        wanted, benchmark = self.config["datasets"], self.benchmark
        names = {benchmark.name, *(one.name for one in benchmark.takes_data_of)}
        if dataset.benchmarks and names.isdisjoint(dataset.benchmarks):
            return False
        if wanted is None:
            return bool(dataset.benchmarks) or benchmark.takes_any_data
        has_half = bool(dataset.benchmarks or dataset.names_half) and not benchmark.tuning.is_oracle
        return dataset.name in wanted or (has_half and dataset.half in self._halves)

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
        benchmarks = [self.benchmark, *self.benchmark.takes_methods_of]
        places = product(
            published_folders(), benchmarks, as_strings([method.name, method.variant_of])
        )
        files = [runs_file(folder / one.folder, name) for folder, one, name in places]
        return [
            file
            for file in filter(Path.exists, files)
            if sources.is_stamp_of(read_published(file).identity, method, self.code(name))
            and still_hold(read_published(file).rests_on)
        ]

    def published_datasets(self, method: str) -> list[str]:
        """Those on which a job will probably find all its runs in the cache."""
        # Those of the method which it varies may have other parameters.
        own = [file for file in self.published(method) if file.stem == method]
        names = {name for file in own for name in read_published(file).datasets}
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
        return self.data_job(dataset, method, RUNS, sorted(protocols))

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
            tuned_on=self._tuned_on(self.known_datasets[dataset].name),
            runs=runs,
            protocols=self.config["protocols"],
            optimum=optimum if self.config["gap"] else None,
            objective_code=content_stamp(source_files("kcsr._exact.objectives")),
            least_margin=self.benchmark.least_margin,
            scores_states=self.benchmark.scores_states,
            scores_missing=self.benchmark.scores_missing,
            scores_alarms=any(task.is_live for task in self.benchmark.tasks),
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
        methods = [self._entry(self.known_methods[name]) for name in self.methods]
        halves = {d.name: d.half for d in map(self.known_datasets.__getitem__, self.datasets)}
        settings = {"budget": self.config["budget"], "seeds": self.config["seeds"]}
        description = {"methods": methods, "datasets": [*halves], "halves": halves, **settings}
        tasks = [
            {"name": one.title or one.name, "count": one.count} for one in self.benchmark.tasks
        ]
        description |= {"title": title, "tasks": tasks} if (title := self.benchmark.title) else {}
        focus = self.config["focus"]
        description["focus"] = focus if focus and file_name(focus) in self.methods else None
        return {"inputs": self.files(SCORES), "results": self.root, "description": description}

    def _entry(self, method: Method) -> MethodEntry:
        entry = MethodEntry(
            name=method.name, note=method.note, description=method.description, group=method.group
        )
        tuned = {
            task.count: self._choices.parameters(task.name, method) for task in self.tasks(method)
        }
        entry |= {"variant_of": method.variant_of, "parameters": method.parameters}
        return entry | {"tuned": tuned, "trained_on": method.trained_on, "learns": method.learns}

    def _tuned_on(self, dataset: str) -> list[str]:
        """The recordings of a user's data set on which any of the methods was tuned."""
        methods = [self.known_methods[name] for name in self.methods]
        entries = [self._choices.entry(t.name, m) for m in methods for t in self.tasks(m)]
        return sorted(
            {name for one in entries for name in one.get("recordings", {}).get(dataset, [])}
        )

    def seeds(self, protocol: str, dataset: str, method: str) -> list[int]:
        seeds = self.config["seeds"]
        if protocol != "paper" or seeds != shipped_config()["seeds"]:
            return seeds
        more = self.config["more_seeds"].get(self.known_datasets[dataset].name, {})
        return sorted({*seeds, *range(more.get(self.known_methods[method].name, 0))})

    def data_job(
        self, dataset: str, method: str, pattern: str, protocols: list[str]
    ) -> jobs.RunJob:
        entry, name = self.known_methods[method], self.known_datasets[dataset].name
        tuning, cells = self.benchmark.tuning, []
        for task, protocol in product(self.tasks(entry), protocols):
            fixed = entry_in(self.config["fixed"], task.name, name, entry)
            tuned = self._choices.parameters(task.name, entry, name if tuning.is_oracle else None)
            cell = jobs.Cell(
                task=asdict(task),
                protocol=protocol,
                seeds=self.seeds(protocol, dataset, method),
                fixed=fixed if protocol == tuning.protocol else {},
                tuned=tuned if protocol == tuning.protocol else {},
                is_oracle=tuning.is_oracle,
            )
            cells.append(cell)
        job, patience = self._method_job(method, pattern, dataset), self.benchmark.patience
        return jobs.RunJob(**job, data=f"results/data/{dataset}", cells=cells, patience=patience)


def _select(kind: str, wanted: list[str] | None, names: Iterable[str]) -> list[str]:
    known = dict.fromkeys(names)
    if unknown := [name for name in wanted or [] if name not in known]:
        raise ValueError(f"unknown {kind} {unknown[0]!r}; valid ones: {', '.join(known)}")
    return [name for name in known if wanted is None or name in wanted]
