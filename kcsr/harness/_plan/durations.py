"""How long a job should take, judged by the published runs."""

import csv
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from statistics import median

from kcsr.harness._plan.locations import published_folders
from kcsr.harness._plan.plan import OPTIMUM, Plan

START_SECONDS = 1.5  # of any job: Python, its imports and a worker
GROWTH_REPEATS = 6  # a growth job takes about this many times `growth_seconds`
DRAWING = {"draw_figures": 30.0, "write_leaderboard": 15.0}


class Durations:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def of(self, rule: str, wildcards: Mapping[str, str]) -> float:
        work = DRAWING.get(rule, 0.0)
        if rule in ("run_method", "search"):
            work = self._running(wildcards["dataset"], wildcards["method"])
        elif rule == "score" and self._plan.config["gap"]:  # a pass like the optimum's
            work = self._running(wildcards["dataset"], OPTIMUM)
        elif rule == "growth":
            work = GROWTH_REPEATS * self._plan.config["growth_seconds"]
        return START_SECONDS + work

    def _running(self, dataset: str, method: str) -> float:
        """A new method is taken to be as fast as the median one."""
        seconds = self._published.get(dataset, {})
        return seconds.get(method, median(seconds.values() or [0.0]))

    @cached_property
    def _published(self) -> dict[str, dict[str, float]]:
        name = Path(self._plan.root).relative_to("results") / "scores.csv"
        totals: dict[str, dict[str, float]] = {}
        for path in filter(Path.exists, [folder / name for folder in published_folders()[::-1]]):
            totals |= self._totals(path)
        return totals

    def _totals(self, path: Path) -> dict[str, dict[str, float]]:
        """Read without pandas, which would delay the first job."""
        plan, seen = self._plan, set()
        totals: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        with path.open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file):
                dataset, method, protocol = row["dataset"], row["method"], row["protocol"]
                if dataset not in plan.known_datasets or method not in plan.known_methods:
                    continue
                seeds = ["", *map(str, plan.seeds(protocol, dataset, method))]
                # Protocols with the same parameters share their runs.
                run = (dataset, method, *map(row.get, ("sequence", "count", "seed", "parameters")))
                is_asked = not plan.is_paper or row["seed"] in seeds
                if is_asked and protocol in plan.config["protocols"] and run not in seen:
                    seen.add(run)
                    stopped = plan.config["budget"]["seconds"] * row["reason"].startswith("stopped")
                    totals[dataset][method] += float(row["seconds"] or stopped)
        return totals
