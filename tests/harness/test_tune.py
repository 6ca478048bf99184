"""`tune` for the comparison: what it reads, what it chooses, and who then uses the choice."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from planning import do, new_plan
from project import Project

from kcsr._cli import main as cli
from kcsr.harness._plan.searches import choose_job, search_job
from kcsr.harness._steps import choose, prepare, run, score, search
from kcsr.harness._store.files import read_json

METHOD = """
import time

BENCHMARKS = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
GRID = {"at": [-1, 20, 40, 50], "idle": [1, 2]}

def prepare(X):
    open("prepared", "a").write("x")
    return X

def segment(X, n_segments, at=10, idle=2):
    if at < 0:
        raise ValueError("at must be positive")
    return [at + 20 * (n_segments != "auto")]
"""
DATA = """
import numpy as np
from kcsr.harness import Recording

{head}

def load(files):
    for index, cut in enumerate({cuts}):
        yield Recording(f"take {{index}}", np.arange(100) + 100 * index + cut, change_points=[cut])
"""
DEVELOPMENT = 'BENCHMARKS = ["compare"]\nHALF = "development"'
SETS = {
    # Most series are cut at 20, but most sets at 40.
    "many": (DEVELOPMENT, [20] * 5),
    "few": (DEVELOPMENT, [40]),
    "fewer": (DEVELOPMENT, [40]),
    "held": ('BENCHMARKS = ["compare"]\nHALF = "test"', [50] * 9),
    "own": ("", [20, 50, 20, 50]),
}
CHOSEN = {"methods": ["mine"], "datasets": ["many", "few", "fewer", "held"]}


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    project = Project(tmp_path, data={}, **CHOSEN)
    project.write("baselines/mine.py", METHOD)
    for name, (head, cuts) in SETS.items():
        project.write(f"datasets/{name}.py", DATA.format(head=head, cuts=cuts))
    return project


def tune(**config):
    plan = new_plan("compare", **CHOSEN | config)
    job = choose_job([plan])
    for path in map(Path, job["inputs"]):
        do(prepare, plan.prepare_job(path.parent.name))
        do(search, search_job(plan, path.parent.name, path.stem))
    return do(choose, job)


def entry(task="unknown", method="mine"):
    return yaml.safe_load(Path("workflow/tuned.yaml").read_text())[task]["development"][method]


def rows(dataset, **config):
    plan = new_plan("compare", **CHOSEN | config)
    do(prepare, plan.prepare_job(dataset))
    for method in plan.methods:
        do(run, plan.run_job(dataset, method))
    do(score, plan.score_job(dataset))
    return pd.DataFrame(read_json(Path(f"results/compare/scores/{dataset}.json"))["rows"])


def test_each_task_gets_the_best_point_with_each_set_counting_once():
    said = tune()
    assert entry("unknown")["choices"] == {"at": 40, "idle": 2}  # a tie keeps the default
    assert entry("given")["choices"] == {"at": 20, "idle": 2}
    assert entry()["covering"] == pytest.approx((0.2 * 0.5 + 0.8 * 0.75 + 1 + 1) / 3)
    assert (entry()["points"], entry()["infeasible"]) == (8, 2)
    assert "mine, count unknown: at=40, idle=2" in said
    assert not Path("results/data/held").exists()
    assert Path("prepared").read_text() == "x" * 7  # once for each series

    table = pd.read_csv("results/compare/tuning.csv")
    assert len(table) == 3 * 2 * 8
    assert table["chosen"].sum() == 3 * 2
    assert set(table.query("status == 'failed'")["reason"]) == {"ValueError: at must be positive"}

    for dataset in ("many", "held"):
        unknown = rows(dataset).query("count == 'unknown'")
        assert set(unknown["parameters"]) == {'{"at": 40, "idle": 2}'}
        assert not unknown["oracle"].any()


def test_a_slow_method_is_searched_on_a_stated_subset():
    tune(search_every={"mine": 2}, datasets=["many"])
    assert set(pd.read_csv("results/compare/tuning.csv")["n_series"]) == {3}


def test_a_run_over_the_budget_counts_as_ignoring_the_data(project):
    project.write("baselines/mine.py", METHOD + "def seconds(n, d, at): return 99 * (at == 40)")
    tune(datasets=["few"])
    point = pd.read_csv("results/compare/tuning.csv").query("task == 'unknown'").iloc[4]
    assert point["reason"] == "1 over the budget"
    assert point["covering"] == pytest.approx(0.4**2 + 0.6**2)
    assert entry()["choices"]["at"] == 50


def test_the_parameters_that_a_variant_names_are_not_tuned():
    variants = {
        "Late": {"method": "mine", "parameters": {"at": 70}},
        "Still": {"method": "Late", "parameters": {"idle": 1}},
    }
    config = {"variants": variants, "methods": ["mine", "Late", "Still"]}
    tune(**config)
    assert entry(method="Late")["choices"] == {"idle": 2}
    found = rows("held", **config).query("count == 'unknown'").groupby("method")["parameters"]
    assert found.first().map(json.loads).to_dict() == {
        "mine": {"at": 40, "idle": 2},
        "Late": {"at": 70, "idle": 2},
        "Still": {"at": 70, "idle": 1},
    }


def test_a_variant_that_was_not_searched_takes_its_methods_choice():
    tune()
    variants = {"Other": {"method": "mine", "parameters": {"idle": 7}}}
    found = rows("held", variants=variants, methods=["Other"]).query("count == 'unknown'")
    assert set(found["parameters"]) == {'{"at": 40, "idle": 7}'}


def test_a_variant_of_a_shipped_method_is_the_users_own():
    plan = new_plan("compare", variants={"Calm": {"method": "PELT", "parameters": {"penalty": 9}}})
    assert plan.known_methods["Calm"].group == "user"
    assert plan.code("Calm") == plan.code("PELT")
    assert "Calm" in plan.methods


@pytest.mark.parametrize(
    ("variants", "message"),
    [
        ({"A": {"method": "nobody", "parameters": {}}}, "variants.A: unknown method 'nobody'"),
        ({"MINE": {"method": "mine", "parameters": {}}}, "two methods are named"),
        ({"A": {"method": "mine", "parameters": {"seed": 1}}}, "variants.A.parameters"),
        ({"A": {"method": "mine"}}, "'parameters' is a required"),
    ],
)
def test_a_bad_variant_is_named(variants, message):
    with pytest.raises(ValueError, match=message):
        new_plan("compare", variants=variants)


def test_the_halves_have_names():
    development, test = (new_plan("compare", datasets=half) for half in ("development", "test"))
    assert {"tssb", "many"} <= set(development.datasets)
    assert {"skab", "held"} <= set(test.datasets)
    assert sorted(development.datasets + test.datasets) == sorted(new_plan("compare").datasets)
    assert new_plan("compare", datasets="test,own").datasets == [*test.datasets, "own"]
    assert new_plan("paper", datasets="test").datasets == []


def test_a_data_set_named_test_is_still_that_set():
    assert new_plan("compare", datasets="test", data={"test": {"path": "x"}}).datasets == ["test"]


def test_own_recordings_choose_on_some_and_are_scored_on_the_others():
    assert "every other recording of own" in tune(datasets=["own"])
    assert entry()["choices"]["at"] == 20
    found = rows("own", datasets=["own"]).query("count == 'unknown'")
    assert found["split"].tolist() == ["development", "test"] * 2


def test_beside_a_development_set_no_other_set_is_read():
    tune(datasets=["few", "own"])
    assert entry()["datasets"] == ["few"]
    assert set(rows("own", datasets=["own"])["split"]) == {"test"}


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"methods": ["Equal"]}, "Nothing to search: no GRID is defined by Equal"),
        ({"datasets": ["held"]}, "Nothing to search: only test sets"),
        ({"datasets": ["test"]}, "Nothing to search: only test sets"),
        ({"datasets": ["one"], "data": {"one": {"path": "tiny.npz"}}}, "it has one recording"),
    ],
)
def test_with_nothing_to_search_it_says_so(config, message):
    assert message in tune(**config)
    assert not Path("workflow/tuned.yaml").exists()


def test_a_broken_method_fails_the_search_and_keeps_its_choice(project):
    tune(datasets=["few"])
    project.write("baselines/mine.py", METHOD + "1 / 0")
    with pytest.raises(ValueError, match="mine failed on few: on import: ZeroDivisionError"):
        tune(datasets=["few"])
    assert entry()["choices"]["at"] == 40


def test_a_namesake_of_a_peer_does_not_get_its_choices(project):
    project.write("baselines/pelt.py", METHOD + "NAME = 'PELT'")
    cells = new_plan("compare").run_job("tssb", "PELT")["cells"]
    assert [cell["tuned"] for cell in cells] == [{}, {}]


def test_from_end_to_end(project, capsys):
    project.write("baselines/mine.py", METHOD.replace("-1, ", ""))  # a failure would be retried
    project.configure(variants={"Late": {"method": "mine", "parameters": {"at": 70}}})
    assert "at=40" in project.run("tune")
    searched = project.stamps("results/compare/searches/*/*")
    project.run("tune")
    assert project.stamps("results/compare/searches/*/*") == searched
    assert "at = 40" in project.run("compare")

    np.savetxt("a.csv", np.arange(100) ** 2)
    for method, cut in (("mine", 40), ("Late", 70)):
        cli.main(["segment", "a.csv", "--method", method, "--json"])
        printed = capsys.readouterr()
        assert json.loads(printed.out)["change_points"] == [cut]
        assert f"at={cut}" in printed.err
