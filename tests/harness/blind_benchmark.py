"""A whole benchmark, to copy to kcsr/harness/_benchmarks/blind.py."""

from pathlib import Path

from kcsr.harness._benchmarks import compare
from kcsr.harness._plan.benchmark import Benchmark, Product, Task

MEANS = "results/blind/means.md"

BENCHMARK = Benchmark(
    name="blind",
    tasks=(Task("blind", count="unknown"),),
    settings=lambda config: config | {"protocols": ["default"], "gap": False},
    takes_methods_of=(compare.BENCHMARK,),
    products=(Product("write_means", __name__, (MEANS,), target="blind"),),
    summary=__name__,
    folder="blind",
    data_target="blind_data",
    verified=("covering",),
)


def main(job):
    from kcsr.harness._store.scores_file import read_scores

    scores = read_scores(Path("results/blind/scores.csv"))
    Path(MEANS).write_text(scores.groupby("method")["covering"].mean().to_string())


def summary(results):
    return Path(MEANS).read_text()
