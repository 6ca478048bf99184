"""Progress weighs jobs by their published times."""

import pytest

from kcsr.harness._plan.durations import START_SECONDS, Durations
from kcsr.harness._plan.progress import Forecast

SCORES = """dataset,sequence,method,protocol,seed,reason,seconds,parameters
gsc,a,AKS,default,0,,10,{}
gsc,a,AKS,paper,0,,10,{}
gsc,a,AKS,default,1,,20,{}
gsc,a,GKS,default,,stopped after 300 s,,{}
gsc,a,SSC,default,,would need 900 s,,{}
"""


def test_a_job_takes_as_long_as_its_distinct_published_runs(plan, write):
    write("results/published/scores.csv", SCORES)

    def seconds(method, **config):
        wildcards = {"dataset": "gsc", "method": method}
        return Durations(plan(**config)).of("run_method", wildcards) - START_SECONDS

    assert [seconds(name) for name in ("AKS", "GKS", "SSC", "new")] == [30, 300, 0, 30]
    assert seconds("AKS", seeds=[0]) == 10


@pytest.mark.parametrize(("benchmark", "dataset"), [("paper", "acceleration"), ("compare", "tssb")])
def test_the_shipped_times_are_found(plan, benchmark, dataset):
    durations = Durations(plan(benchmark))
    slow, quick = (
        durations.of("run_method", {"dataset": dataset, "method": name})
        for name in ("Exact", "Equal")
    )
    assert slow > 2 * quick


def test_one_long_job_is_most_of_the_work():
    forecast = Forecast(2, {0: 900.0} | dict.fromkeys(range(1, 101), 1.0))
    assert forecast.at(0) == (0, 900)
    forecast.start(0, 0)
    assert forecast.at(0) == (0, 900)
    forecast.finish(0, 900)
    assert forecast.at(900) == (0.9, 50)


def test_a_slower_machine_has_more_time_left_and_a_cached_job_says_nothing():
    forecast = Forecast(1, dict.fromkeys(range(3), 600.0))
    forecast.start(0, 0)
    forecast.finish(0, 1)
    assert forecast.at(1)[1] == 1200
    forecast.start(1, 1)
    forecast.finish(1, 1201)
    assert forecast.at(1201)[1] == pytest.approx(1200, rel=0.05)
