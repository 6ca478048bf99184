"""Which published runs are of today's code. The `reuse` step checks their data and settings."""

from dataclasses import asdict
from functools import cached_property
from pathlib import Path

from kcsr.harness._plan.jobs import Offer, ReuseJob
from kcsr.harness._plan.locations import published_folders
from kcsr.harness._plan.plan import MANIFEST, RUNS, Plan
from kcsr.harness._plan.retries import read_earlier
from kcsr.harness._store.files import file_sha256, read_json
from kcsr.harness._store.published_runs import read_published, runs_file

REUSED = "results/compare/reused.json"


class Reuse:
    def __init__(self, plan: Plan, is_wanted: bool) -> None:
        self._plan = plan
        self._is_wanted = is_wanted

    def manifests(self) -> list[str]:
        offered = {dataset for offer in self._offers.values() for dataset in offer["datasets"]}
        return [MANIFEST.format(dataset=dataset) for dataset in sorted(offered)]

    def is_offered(self, dataset: str) -> bool:
        return any(dataset in offer["datasets"] for offer in self._offers.values())

    def never_published(self, dataset: str) -> list[str]:
        """The files of runs that need not wait for the `reuse` step."""
        return [
            RUNS.format(root=self._plan.root, dataset=dataset, method=method)
            for method in self._plan.methods
            if method not in self._offers or dataset not in self._offers[method]["datasets"]
        ]

    def not_reused(self, dataset: str) -> list[str]:
        written = set(read_json(Path(REUSED))["files"])
        return [path for path in self._plan.files(RUNS, [dataset]) if path not in written]

    def job(self) -> ReuseJob:
        return ReuseJob(
            offers=self._offers,
            budget=self._plan.config["budget"],
            seed=self._plan.config["seeds"][0],
            runs=self._plan.root + "/runs",
            data="results/data",
            output=REUSED,
        )

    @cached_property
    def was_disturbed(self) -> bool:
        """Whether a file of the step was replaced or deleted. Snakemake does not know of them."""
        if (stored := read_earlier(REUSED)) is None:
            return True
        written = Path(REUSED).stat().st_mtime_ns
        files = map(Path, stored["files"])
        return any(not file.exists() or file.stat().st_mtime_ns > written for file in files)

    @cached_property
    def _offers(self) -> dict[str, Offer]:
        methods = self._plan.methods if self._is_wanted else []
        return {method: offer for method in methods if (offer := self._offer(method))}

    def _offer(self, name: str) -> Offer | None:
        plan, method = self._plan, self._plan.known_methods[name]
        files = [runs_file(folder, method.name) for folder in published_folders()]
        for file in filter(Path.exists, files):
            published = read_published(file)
            names = [d for d in plan.datasets if plan.known_datasets[d].name in published.datasets]
            if names and published.identity == plan.identity(name):
                return {
                    "method": asdict(method),
                    "identity": published.identity,
                    "datasets": names,
                    "file": str(file),
                    "sha256": file_sha256(file),
                }
        return None
