"""What `tune` searches: which methods, on which data sets, and on which of their sequences."""

from dataclasses import asdict

from kcsr.harness._plan import jobs
from kcsr.harness._plan.choices import FOR_ALL
from kcsr.harness._plan.plan import SEARCH, Plan
from kcsr.harness._store.records import Values


def search_job(plan: Plan, dataset: str, method: str) -> jobs.SearchJob:
    tuning, entry = plan.benchmark.tuning, plan.known_methods[method]
    job = plan.data_job(dataset, method, SEARCH, [tuning.protocol])
    for cell in job["cells"]:
        cell |= {"seeds": [0] if tuning.is_oracle else cell["seeds"], "tuned": {}}
    strides = plan.config["search_every"]
    every = strides.get(entry.name, strides.get(entry.variant_of, 1))
    return jobs.SearchJob(
        **job,
        sigma_grid=plan.config["sigma_grid"] if tuning.is_oracle else [],
        sequences=(0, 1, 1) if tuning.is_oracle else (0, None, every),
        is_split=dataset in _split(plan),
        scores=tuning.scores,
        scores_missing=plan.benchmark.scores_missing,
    )


def choose_job(plans: list[Plan]) -> Values:
    """With a part for each benchmark that the chosen methods and data sets enter."""
    entered = [plan for plan in plans if plan.methods and plan.datasets]
    parts = [_part(plan) for plan in entered if plan.benchmark.tuning.scores]
    return {"inputs": [file for part in parts for file in part["searches"]], "parts": parts}


def _part(plan: Plan) -> Values:
    methods, datasets, idle = plan.methods, plan.datasets, ""
    if not plan.benchmark.tuning.is_oracle:
        methods = [name for name in methods if plan.known_methods[name].has_grid]
        datasets = _development(plan) or _split(plan)
        if not methods:
            names = ", ".join(plan.known_methods[name].name for name in plan.methods)
            idle = f"no GRID is defined by {names}"
        elif not datasets:
            idle = "only test sets were chosen, which no search reads"
    pairs = [(dataset, method) for dataset in datasets for method in methods]
    return asdict(plan.benchmark.tuning) | {
        "benchmark": plan.benchmark.name,
        "searches": [SEARCH.format(root=plan.root, dataset=d, method=m) for d, m in pairs],
        "tasks": [task.name for task in plan.benchmark.tasks],
        "table": f"{plan.root}/tuning.csv",
        "idle": idle,
    }


def _development(plan: Plan) -> list[str]:
    return [name for name in plan.datasets if plan.known_datasets[name].half == FOR_ALL]


def _split(plan: Plan) -> list[str]:
    """Without a development set, those that were named and name no half each give some series."""
    if plan.benchmark.tuning.is_oracle or _development(plan):
        return []
    entries = {name: plan.known_datasets[name] for name in plan.datasets}
    named = plan.config["datasets"] or []
    return [name for name, one in entries.items() if one.name in named and not one.names_half]
