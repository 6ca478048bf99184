"""Watching a live signal: a method gets the comparison's recordings one sample at a time."""

from dataclasses import replace

from kcsr.harness._benchmarks import compare
from kcsr.harness._plan.benchmark import Product, Task, Tuning
from kcsr.harness._plan.config import Config

REPORT = ("results/live/report.html",)


def settings(config: Config) -> Config:
    """With the paper's longer limit, since a method that watches works after every sample."""
    return compare.settings(config) | {"budget": config["budget"]}


BENCHMARK = replace(
    compare.BENCHMARK,
    name="live",
    title="Watching a live signal",
    tasks=(Task("live", count="unknown", is_live=True),),
    products=(Product("write_alarms", ".leaderboard", REPORT, target="live", seconds=10),),
    folder="live",
    data_target="live_data",
    verified=("covering", "f1_in_time"),
    settings=settings,
    # By covering alone, the best method would wait for the end. By F1 alone, it could aim badly.
    tuning=Tuning("default", ("live_score", "covering", "f1_in_time")),
    takes_data_of=(compare.BENCHMARK,),
    scores_states=False,
)
