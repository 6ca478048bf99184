"""The leaderboard: raw recordings, each run once with the count given and once without."""

from kcsr.harness._plan.benchmark import Benchmark, Product, Task, Tuning
from kcsr.harness._plan.config import Config, shipped_config

SECONDS = 60
REPORT = ("results/compare/report.html",)


def settings(config: Config) -> Config:
    budget = dict(config["budget"])
    # Configurations from before `compare_seconds` keep the limits that they set.
    if config["compare_seconds"] or budget["seconds"] == shipped_config()["budget"]["seconds"]:
        budget["seconds"] = config["compare_seconds"] or SECONDS
    if "compare_predicted_seconds" in config:
        budget["predicted_seconds"] = config["compare_predicted_seconds"]
    once = config["seeds"][:1]
    return config | {"protocols": ["default"], "seeds": once, "gap": False, "budget": budget}


BENCHMARK = Benchmark(
    name="compare",
    # Told that there is one segment, no method could raise a false alarm.
    tasks=(Task("given", needs_changes=True), Task("unknown", count="unknown")),
    products=(Product("write_leaderboard", ".leaderboard", REPORT, target="compare", seconds=15),),
    summary=".leaderboard",
    folder="compare",
    data_target="compare_data",
    verified=("covering", "acc", "nmi"),
    settings=settings,
    tuning=Tuning("default", ("covering",)),
    reuses_unasked=True,
    is_published_whole=True,
    patience=3,
    least_margin=5,
    scores_states=True,
    scores_missing=True,
)
