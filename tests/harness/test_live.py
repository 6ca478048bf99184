"""The task "live": what a method is given, how its alarms are timed, and how they are scored."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from planning import do, new_plan
from project import Project

from kcsr.harness._plan.config import read_yaml
from kcsr.harness._plan.searches import choose_job, search_job
from kcsr.harness._run.feed import announcements
from kcsr.harness._run.timeliness import timeliness
from kcsr.harness._steps import choose, collect, leaderboard, prepare, run, score, search
from kcsr.harness._store.scores_file import read_scores

PROMPT = """
from itertools import islice
GRID = {"block": [50, 1, 8]}

def watch(samples, block=1):
    seen = []
    while taken := [x[0] for x in islice(samples, block)]:
        seen += taken
        new = range(max(1, len(seen) - len(taken)), len(seen))
        yield from (at for at in new if seen[at] != seen[at - 1])
"""
HINDSIGHT = """
import numpy as np
FINDS_COUNT = CONTIGUOUS = True

def segment(X, sigma):
    return 1 + np.flatnonzero(np.diff(X[:, 0]))

def watch(samples, sigma=None):
    assert sigma is None
    yield from segment(np.array(list(samples)), sigma)
"""
DATA = """
import numpy as np
from kcsr.harness import Recording

BENCHMARKS, HALF = ["compare"], "development"

def load(files):
    for index in range(2):
        labels = np.repeat([0, 1, 2], [20, 45, 35])
        yield Recording(f"take {index}", labels + float(index), labels)
"""
NEW_SCORES = ["f1_in_time", "delay", "false_alarms"]


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    project = Project(tmp_path)
    project.write("baselines/prompt.py", PROMPT)
    project.write("baselines/hindsight.py", HINDSIGHT)
    project.write("datasets/own.py", DATA)
    return project


def scored(benchmark="live", **config):
    plan = new_plan(benchmark, **{"datasets": "own", "methods": "prompt,hindsight"} | config)
    for dataset in plan.datasets:
        do(prepare, plan.prepare_job(dataset))
        for method in plan.methods:
            do(run, plan.run_job(dataset, method))
        do(score, plan.score_job(dataset))
    do(collect, plan.collect_job())
    return read_scores(Path(plan.root, "scores.csv")).set_index("method")


def test_looking_ahead_costs_the_alarms_and_blocks_cost_delay(project):
    assert scored("compare")[NEW_SCORES].isna().all(axis=None)  # these runs must not serve below
    variants = {"Blocks": {"method": "prompt", "parameters": {"block": 8}}}
    found = scored(variants=variants, methods="prompt,hindsight,Blocks").query(
        "sequence == 'take 0'"
    )
    assert set(found["covering"]) == {1}
    assert found.loc["prompt", NEW_SCORES].tolist() == [1, 1, 0]
    assert found.loc["Blocks", NEW_SCORES].tolist() == [1, (4 + 7) / 2, 0]
    assert found.loc["hindsight", NEW_SCORES].fillna(-1).tolist() == [0, -1, 200]


def test_who_enters(project):
    project.write("baselines/helped.py", "def watch(clock): ...\ndef segment(X, n_segments): ...")
    live, compare = new_plan("live"), new_plan("compare")
    assert {"prompt", "hindsight", "Clock", "ClaSS"} <= set(live.methods)
    assert not {"helped", "Auto"} & set(live.methods)
    assert not {"prompt", "Clock"} & {*compare.methods, *new_plan().methods}
    assert set(live.datasets) == {*compare.datasets, "generated_long_calm"}


def test_tuning_prefers_the_prompt_setting(project):
    plan = new_plan("live", datasets="own", methods="prompt")
    project.write("baselines/prompt.py", PROMPT.replace("1, 8", "8").replace("block=1", "block=50"))
    do(prepare, plan.prepare_job("own"))
    do(search, search_job(plan, "own", "prompt"))
    assert "prompt, live: block=8" in do(choose, choose_job([plan]))
    entry = read_yaml(Path("workflow/tuned.yaml"))["live"]["development"]["prompt"]
    assert entry["live_score"] == 1
    assert set(scored(methods="prompt")["delay"]) == {5.5}


def test_the_table_and_the_figure(project):
    project.write("baselines/broken.py", "def watch(samples): yield 5")
    clock = {"Hasty": {"method": "Clock", "parameters": {"interval": 25}}}
    scores = scored(
        methods="prompt,Hasty,broken", datasets="own,generated_no_change", variants=clock
    )
    assert "announced 5 after taking 0 samples" in scores.loc["broken", "reason"].iloc[0]
    do(leaderboard, {"results": "results/live", "figures": "figures/live"})
    table = pd.read_csv("results/live/tables/in_time.csv", index_col="method")
    means = table[table["dataset"].isna()]
    # The clock rings at 25, 50 and 75, and the changes are at 20 and 65.
    assert means.loc["Hasty", ["f1_in_time", "delay", "stray_alarms"]].tolist() == [0.8, 8.5, 100]
    assert means.loc["Hasty", "false_alarms"] == pytest.approx(1e4 * (3400 / 25 - 4) / 3400)
    assert means.loc["broken", "f1_in_time"] == 0
    assert np.isnan(means.loc["broken", "false_alarms"])
    assert Path("figures/live/delay_against_false_alarms_live.png").exists()
    assert "Delay against false alarms" in project.read("results/live/report.html")
    assert "F1 in time" in leaderboard.summary(Path("results/live"))


def test_a_sample_does_not_lead_to_the_others():
    def watch(samples):
        assert [row.base for row in samples] == [None] * 5
        return [5, 3.0, np.int64(1)]

    assert announcements(watch, np.ones((5, 2))) == {1: 5, 3: 5}


@pytest.mark.parametrize(
    "positions", [[0], [4], [1.5], [np.nan], [True], ["2"], [[1]], [2, 2], None]
)
def test_a_wrong_announcement_is_named(positions):
    def watch(samples):
        next(samples), next(samples), next(samples)
        return positions

    with pytest.raises(ValueError, match=r"announced .* (after taking 3|twice)|must yield"):
        announcements(watch, np.ones((9, 1)))


@pytest.mark.parametrize(
    ("positions", "alarms", "expected"),
    [
        ([20, 60], [21, 99], [1, 20, 0]),
        ([20, 60], [60, 100], [0.5, 40, 100]),  # the last sample is too late
        ([20], [61], [0, None, 100]),  # news of the first change is none of the second
        ([20], [20], [0, None, 100]),
        ([20, 25], [23, 30], [0.5, 3, 100]),
        ([], [], [0, None, 0]),
    ],
)
def test_alarms_are_scored(positions, alarms, expected):
    assert list(map(timeliness([[20, 60]], positions, alarms, 100).get, NEW_SCORES)) == expected


def test_an_alarm_is_right_if_any_annotator_agrees():
    scores = timeliness([[20], [50], []], [21], [24], 100)
    assert scores == {"f1_in_time": pytest.approx(0.8), "delay": 4, "false_alarms": 0}


@given(st.sets(st.integers(1, 29)), st.dictionaries(st.integers(1, 29), st.integers(0, 9)))
def test_the_scores_equal_a_count_by_hand(true, lags):
    alarms = {position: min(30, position + lag) for position, lag in lags.items()}
    edges, delays = [0, *sorted(true), 29], []
    for before, change, after in zip(edges, edges[1:], edges[2:], strict=False):
        own = [a for p, a in alarms.items() if change < a <= after]
        own = [a for p, a in alarms.items() if a in own and abs(p - change) < abs(p - before)]
        delays += [min(own) - change] if own else []
    scores = timeliness([sorted(true)], list(alarms), list(alarms.values()), 30)
    total = len(true) + len(alarms)
    assert scores["f1_in_time"] == pytest.approx(2 * len(delays) / total if total else 1)
    assert scores.get("delay") == (np.median(delays) if delays else None)
