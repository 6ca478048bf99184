"""Which benchmarks `publish` and `verify` are about, and the scores that were published."""

import csv
from collections.abc import Collection
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote

from kcsr.harness._plan.locations import PUBLISHED, published_folders
from kcsr.harness._plan.plan import Plan
from kcsr.harness._store.records import Values

CORES_FLAGS = ("--cores", "-c", "--jobs", "-j")  # after which "all" is no target


def published_scores(plan: Plan) -> list[Path]:
    files = [folder / plan.benchmark.folder / "scores.csv" for folder in published_folders()]
    return list(filter(Path.exists, files))


def read_rows(scores: Path) -> list[dict[str, str]]:
    """Without pandas, which would delay the first job."""
    with scores.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def plans_at_hand(plans: list[Plan], targets: Collection[str]) -> list[Plan]:
    """Of those that the chosen names enter: the ones run or asked for, else published here."""
    entered = [plan for plan in plans if plan.methods and plan.datasets]
    words = (word for flag, word in pairwise(["", *targets]) if flag not in CORES_FLAGS)
    asked = {"all" if word == "reproduce" else word for word in words}
    run = [p for p in entered if Path(p.root, "scores.csv").exists() or p.benchmark.target in asked]
    if run or "verify" not in asked:
        return run or (entered or plans)[:1]
    return list(filter(None, map(_as_published, plans))) or (entered or plans)[:1]


def publish_job(plan: Plan) -> Values:
    whole = Plan(plan.config | {"methods": None, "datasets": None}, plan.benchmark)
    kept = _names(whole) if plan.benchmark.is_published_whole else {"methods": [], "datasets": []}
    inputs = [f"{plan.root}/.{plan.benchmark.target}-checked"]
    return {"inputs": inputs, "folder": plan.benchmark.folder, "kept": kept, **_names(plan)}


def verify_job(plan: Plan) -> Values:
    absent = published_folders()[0] / plan.benchmark.folder / "scores.csv"
    job = {"inputs": [f"{plan.root}/scores.csv"], "published": [*published_scores(plan), absent][0]}
    return job | {"metrics": plan.benchmark.verified, "tolerance": plan.config["tolerance"]}


def _as_published(plan: Plan) -> Plan | None:
    """With the methods and data sets that this folder's user published, unless others are named."""
    own = [file for file in published_scores(plan) if not file.is_relative_to(PUBLISHED)]
    if not own:
        return None
    rows = read_rows(own[0])

    def published(column: str, known: list[str]) -> list[str]:
        return sorted({row[column].removeprefix("'") for row in rows}.intersection(known))

    methods = plan.config["methods"] or published("method", [*map(unquote, plan.known_methods)])
    datasets = plan.config["datasets"] or published("dataset", [*map(unquote, plan.known_datasets)])
    plan = Plan(plan.config | {"methods": methods, "datasets": datasets}, plan.benchmark)
    return plan if plan.methods and plan.datasets else None


def _names(plan: Plan) -> dict[str, list[str]]:
    return {
        "methods": [plan.known_methods[name].name for name in plan.methods],
        "datasets": [plan.known_datasets[name].name for name in plan.datasets],
    }
