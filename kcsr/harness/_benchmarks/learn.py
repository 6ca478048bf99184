"""Learning from labels: a data set's first three series are given, and the others are scored."""

from dataclasses import replace

from kcsr.harness._benchmarks import compare
from kcsr.harness._plan.benchmark import Product, Task, Tuning

REPORT = ("results/learn/report.html",)

BENCHMARK = replace(
    compare.BENCHMARK,
    name="learn",
    title="Learning from three labelled recordings",
    # Under the comparison's name for the task, so that a method which does not learn runs as there.
    tasks=(
        Task("unknown", count="unknown", needs_changes=True, labelled=3, title="three labelled"),
    ),
    products=(Product("write_ranking", ".leaderboard", REPORT, target="learn", seconds=10),),
    folder="learn",
    data_target="learn_data",
    verified=("covering", "named_accuracy"),
    tuning=Tuning(),
    takes_methods_of=(compare.BENCHMARK,),
)
