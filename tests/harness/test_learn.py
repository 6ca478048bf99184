"""The task "three labelled": what a method is taught, on what it is scored, and when it reruns."""

import json
from pathlib import Path

import pandas as pd
import pytest
from planning import do, new_plan
from project import Project

from kcsr.harness._steps import prepare, run, score
from kcsr.harness._store.files import read_json

LEARNER = """
import json
import numpy as np

def learn(recordings, shift=0):
    taught = [[one.name, one.change_points, one.states] for one in recordings]
    with open("taught", "a") as file:
        print(json.dumps(taught), file=file)
    return {x: y + shift for one in recordings for x, y in zip(one.features[:, 0], one.labels)}

def segment(X, learnt):
    return [learnt.get(x, -1) for x in X[:, 0]]
"""
PLAIN = """
BENCHMARKS = ["compare"]
CONTIGUOUS = FINDS_COUNT = True

def learn(X):
    return 10

def segment(X):
    open("calls", "a").write("x")
    return [learn(X)]
"""
DATA = """
import numpy as np
from kcsr.harness import Recording

BENCHMARKS = ["compare", "learn"]

def load(files, orders=("ab", "ba", "ab", "bab", "ad"), cut=10):
    for index, order in enumerate(orders):
        states = np.repeat(list(order), cut if index == 0 else 10)
        features = [[ord(state), index] for state in states]
        yield Recording.from_states(f"take {index}", features, states)
"""


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    project = Project(tmp_path, data={}, datasets=["own"], methods=["learner", "plain"])
    project.write("baselines/learner.py", LEARNER)
    project.write("baselines/plain.py", PLAIN)
    project.write("datasets/own.py", DATA)
    return project


def rows(benchmark="learn", **config):
    plan = new_plan(benchmark, **{"datasets": "own", "methods": "learner,plain"} | config)
    do(prepare, plan.prepare_job("own"))
    for method in plan.methods:
        do(run, plan.run_job("own", method))
    do(score, plan.score_job("own"))
    return pd.DataFrame(read_json(Path(plan.root, "scores/own.json"))["rows"]).set_index("method")


def lessons():
    return list(map(json.loads, Path("taught").read_text().splitlines()))


def test_three_series_are_taught_once_and_only_the_others_are_scored():
    found = rows()
    assert lessons() == [
        [["take 0", [[10]], [0, 1]], ["take 1", [[10]], [1, 0]], ["take 2", [[10]], [0, 1]]]
    ]
    assert found["sequence"].tolist() == ["take 3", "take 4"] * 2
    learner = found.loc["learner"]
    assert learner["covering"].tolist() == [1, 1]
    assert learner["named_accuracy"].tolist() == [1, 0.5]  # it has never seen the state d
    assert learner["learn_seconds"].nunique() == 1
    assert found.loc["plain", ["named_accuracy", "learn_seconds"]].isna().all(axis=None)


def test_the_right_cuts_under_the_wrong_names_name_nothing_right():
    variants = {"Shifted": {"method": "learner", "parameters": {"shift": 5}}}
    found = rows(variants=variants, methods="Shifted")
    assert found[["covering", "named_accuracy"]].to_numpy().tolist() == [[1, 0], [1, 0]]


def test_change_points_alone_have_no_named_accuracy(project):
    project.write("baselines/learner.py", LEARNER + "def segment(X, learnt): return [10]")
    assert "named_accuracy" not in rows(methods="learner")


def test_a_method_that_does_not_learn_enters_with_its_stored_cuts():
    assert set(rows("compare").index) == {"plain"}
    Path("calls").write_text("")
    assert set(rows().loc["plain", "status"]) == {"ok"}
    assert Path("calls").read_text() == ""


def test_other_labels_are_learnt_anew():
    rows()
    rows()
    assert len(lessons()) == 1
    rows(data={"own": {"orders": ["ab", "ba", "ab", "bab", "ad", "ba"]}})
    rows(data={"own": {"cut": 12}})
    assert lessons()[-1][0][1] == [[12]]


def test_too_few_series_are_named():
    found = rows(data={"own": {"orders": ["ab"] * 4}})
    assert set(found["reason"]) == {"needs 5 series or more"}


def test_a_failure_to_learn_is_met_once_and_named(project):
    project.write("baselines/learner.py", LEARNER.replace("return {x", "return 1 / 0, {x"))
    found = rows(methods="learner")
    assert set(found["reason"]) == {"while learning: ZeroDivisionError: division by zero"}
    assert len(lessons()) == 1


def test_from_end_to_end(project):
    output = project.run("learn")
    assert "learner" in output
    assert "results/learn/report.html" in output
    assert not (project.folder / "results/compare").exists()
    project.run("publish")
    assert "0 of 2 cells differ" in project.run("verify")


def test_states_that_are_numbered_anew_in_each_series_are_not_taught(project):
    project.write("datasets/own.py", DATA + "SHARED_STATES = False")
    assert "named_accuracy" not in rows(methods="learner")
    assert [states for _, _, states in lessons()[0]] == [None] * 3
