"""The numbers in the tables, against values worked out by hand or by SciPy."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_results import lost, run, write_results
from scipy import stats

from kcsr.harness._present.statistics import interval
from kcsr.harness._steps.tables import main as write_tables
from kcsr.harness._store.files import write_json


def table(results, name):
    write_tables({"results": results})
    data = pd.read_csv(results / "tables" / f"{name}.csv")
    return data[data["metric"] == "acc"] if "metric" in data else data


def markdown(results, name):
    return " ".join((results / "tables" / f"{name}.md").read_text(encoding="utf-8").split())


def test_a_cell_averages_sequences_first_and_then_seeds(tmp_path):
    scores = {("s0", 0): 0.2, ("s1", 0): 0.8, ("s0", 1): 0.6, ("s1", 1): 0.8}
    runs = [run("weizmann", acc=acc, sequence=s, seed=seed) for (s, seed), acc in scores.items()]
    results = write_results(tmp_path, runs)
    cell = table(results, "table2").squeeze()
    assert (cell["mean"], cell["sd"]) == pytest.approx((0.6, np.std([0.5, 0.7], ddof=1)))
    assert (cell["paper_mean"], cell["paper_spread"]) == (0.8835, 0.0092)
    assert "| weizmann | KCSR | 0.600±0.141 | 0.884±0.009 |" in markdown(results, "table2")


@pytest.mark.parametrize("status", ["memory", "timeout", "failed"])
def test_one_lost_run_empties_its_cell_and_no_other(tmp_path, status):
    runs = [run(seed=0), lost("gsc", "KCSR", status, "the cause", seed=1), run(method="GKS")]
    results = write_results(tmp_path, runs)
    cells = table(results, "table2").set_index("method")
    assert math.isnan(cells.loc["KCSR", "mean"])
    assert cells.loc["GKS", "mean"] == 0.5
    text = markdown(results, "table2")
    assert f"| KCSR | {status} |" in text
    assert f"gsc, KCSR ({status}): the cause (1 of 2 runs gave no result)" in text


def test_the_papers_tables_prefer_its_protocol_and_say_when_it_is_absent(tmp_path):
    default = run(acc=0.3, protocol="default")
    both = write_results(tmp_path / "both", [default, run(acc=0.9, oracle=True)])
    assert table(both, "table2")["mean"].tolist() == [0.9]
    assert "0.900†" in markdown(both, "table2")
    assert "†" not in markdown(both, "all_default")

    only = write_results(tmp_path / "only", [default])
    assert table(only, "table2")["mean"].tolist() == [0.3]
    assert "The paper protocol was not run." in markdown(only, "table2")


def test_table3_has_its_own_methods_and_leaves_the_rest_to_the_full_table(tmp_path):
    names = ["Mine", "GKS", "MKCSR", "ACA"]
    results = write_results(tmp_path, [run("weizmann", name, task="joint") for name in names])
    assert table(results, "table3")["method"].tolist() == ["ACA", "MKCSR", "Mine"]
    assert set(table(results, "all_paper")["method"]) == set(names)


def test_skipping_a_hard_data_set_earns_no_rank(tmp_path):
    runs = [run("gsc", name, acc) for name, acc in {"KCSR": 0.9, "AKS": 0.8, "GKS": 0.7}.items()]
    runs += [lost("mnist", "KCSR", "memory"), run("mnist", "AKS", 0.2), run("mnist", "GKS", 0.3)]
    runs += [lost(name, "Broken", "failed") for name in ("gsc", "mnist")]
    runs += [lost("mmi", name, "no-data") for name in ("KCSR", "AKS", "GKS", "Broken")]
    ranks = table(write_results(tmp_path, runs), "all_paper").groupby("method").first()
    assert ranks["acc_rank_common"].dropna().to_dict() == {"KCSR": 1, "AKS": 2, "GKS": 3}
    assert ranks["acc_rank_all"].to_dict() == {"KCSR": 2.25, "AKS": 2, "GKS": 2, "Broken": 3.75}


@given(st.integers(2, 20), st.integers(0, 1000))
def test_the_interval_is_that_of_a_paired_t_test(n, seed):
    ours, theirs = np.random.default_rng(seed).random((2, n, 3))
    mean, width = interval(ours - theirs)
    expected = stats.ttest_rel(ours, theirs).confidence_interval(0.95)
    np.testing.assert_allclose([mean - width, mean + width], expected, atol=1e-12)


def test_many_sequences_do_not_outvote_one(tmp_path):
    runs = [run("gsc", "Mine", 0.1), run("gsc", "AKS", 0.5)]
    own = {"s0": 0.3, "s1": 0.6, "s2": 0.9}
    runs += [run("weizmann", "Mine", acc + 0.1, sequence=s) for s, acc in own.items()]
    runs += [run("weizmann", "AKS", own[s], sequence=s) for s in reversed(own)]
    rows = table(write_results(tmp_path, runs), "comparison").fillna({"dataset": "overall"})
    assert set(zip(rows["method"], rows["other"], strict=True)) == {("Mine", "AKS")}
    rows = rows.set_index("dataset")
    assert rows.loc["weizmann", ["low", "high"]].tolist() == pytest.approx([0.1, 0.1])
    assert math.isnan(rows.loc["gsc", "low"])
    assert rows.loc["overall", ["n", "difference"]].tolist() == pytest.approx([2, -0.15])


def test_growth_exponents_come_from_the_longest_finished_runs(tmp_path):
    results = write_results(tmp_path, [run(), run(method="Mine")])
    sizes = [1000, 2000, 4000, 8000]
    points = [
        {"n": n, "status": "ok", "seconds": max(2.0, (n / 1000) ** 2), "extra_mb": 0.0}
        for n in sizes
    ]
    points[0]["extra_mb"], points[1]["extra_mb"] = 16.0, 2.0  # short runs say nothing of long ones
    points.append({"n": 16000, "status": "memory", "seconds": None, "extra_mb": None})
    write_json(results / "growth" / "Mine.json", {"method": "Mine", "points": points})
    rows = table(results, "table1").set_index("method")
    assert rows.loc["Mine", "time_exponent"] == pytest.approx(2)
    assert math.isnan(rows.loc["Mine", "memory_exponent"])
    assert "Mine stops early: memory at n = 16,000." in markdown(results, "table1")
    assert "KCSR" not in markdown(results, "table1")
