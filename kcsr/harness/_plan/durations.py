"""How long a job should take, judged by the published runs."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from statistics import median

from kcsr.harness._plan.plan import OPTIMUM, Plan
from kcsr.harness._plan.published import published_scores, read_rows

START_SECONDS = 1.5  # of any job: Python, its imports and a worker
GROWTH_REPEATS = 6  # a growth job takes about this many times `growth_seconds`


class Durations:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def of(self, rule: str, wildcards: Mapping[str, str]) -> float:
        work = sum(one.seconds for one in self._plan.benchmark.products if one.rule == rule)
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
        plan, seen = self._plan, set()
        totals: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for row in (row for file in published_scores(plan)[:1] for row in read_rows(file)):
            dataset, method, protocol = row["dataset"], row["method"], row["protocol"]
            if dataset not in plan.known_datasets or method not in plan.known_methods:
                continue
            is_asked = row["seed"] in ["", *map(str, plan.seeds(protocol, dataset, method))]
            # Protocols with the same parameters share their runs.
            run = (dataset, method, *map(row.get, ("sequence", "count", "seed", "parameters")))
            if is_asked and protocol in plan.config["protocols"] and run not in seen:
                seen.add(run)
                stopped = plan.config["budget"]["seconds"] * row["reason"].startswith("stopped")
                totals[dataset][method] += float(row["seconds"] or stopped)
        return totals
