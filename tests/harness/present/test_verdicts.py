"""When a score counts as reproduced."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_results import lost, run, write_results
from scipy import stats

from kcsr.harness._present.statistics import Estimate
from kcsr.harness._present.tables.beside_paper import (
    findings,
    status,
    table2,
    table2_further,
    verdict,
)
from kcsr.harness._present.tables.markdown import to_markdown
from kcsr.harness._present.tables.results import Results
from kcsr.harness._present.tables.table import Best

SKCSR_ON_GSC = Estimate.of_runs(0.8826, 0.0165, 5)


def seeded(dataset, method, scores):
    return [run(dataset, method, acc, seed=seed) for seed, acc in enumerate(scores)]


def judged_acc(results):
    cells = status(results).data.query("metric == 'acc' and task == 'single'")
    return cells.set_index(["dataset", "method"])


def test_status_follows_its_stated_rule(tmp_path):
    scores = [0.93, 0.99, 0.96, 1.0, 0.9]
    runs = [
        run("gsc", "GKS", 0.7458 + 0.013),  # the paper's error is 0.0365
        run("weizmann", "GKS", 0.5628 + 0.024),  # and here 0.0271
        run("circles", "GKS", 1.0),
        *seeded("gsc", "SKCSR", [0.77, 0.78, 0.79, 0.78, 0.8]),
        *seeded("circles", "KCSR", scores),
        *seeded("circles", "SKCSR", [0.987]),
        run("circles", "Equal", 0.5),
        run("mnist", "GKS", 0.9),
        lost("mnist", "KCSR", "memory"),
    ]
    results = Results(write_results(tmp_path, runs))
    assert len(status(results).data) == 2 * (6 * 7 + 2 * 4)
    cells = judged_acc(results)
    assert cells.loc[cells["status"] != "not run", "verdict"].to_dict() == {
        ("gsc", "GKS"): "reproduced",
        ("weizmann", "GKS"): "inconclusive",
        ("circles", "GKS"): "higher",
        ("gsc", "SKCSR"): "lower",
        ("circles", "KCSR"): "inconclusive",
        ("circles", "SKCSR"): "inconclusive",
        ("mnist", "GKS"): "only ours",
        ("mnist", "KCSR"): "not run",
    }
    ours = stats.ttest_1samp(scores, 0).confidence_interval()
    error = math.hypot((ours.high - ours.low) / 2, stats.t.ppf(0.975, 4) * 0.0104 / math.sqrt(5))
    assert cells.loc[("circles", "KCSR"), ["low", "high"]].tolist() == pytest.approx(
        [0.956 - 0.9871 - error, 0.956 - 0.9871 + error]
    )
    assert cells.loc[("circles", "GKS"), "equal_share"] == pytest.approx(0.5)


@given(st.floats(0.7, 1), st.lists(st.floats(0, 0.1), min_size=4, max_size=4), st.integers(1, 100))
def test_more_noise_on_either_side_can_only_make_a_verdict_inconclusive(mean, sds, n):
    def judge(ours, theirs):
        return verdict(Estimate.of_runs(mean, ours, n), Estimate.of_runs(0.88, theirs, 5))

    assert judge(sds[0] + sds[1], sds[2] + sds[3]) in (judge(sds[0], sds[2]), "inconclusive")


def test_five_noisy_seeds_far_from_the_paper_do_not_reproduce_it():
    assert verdict(Estimate.of_runs(0.811, 0.076, 5), SKCSR_ON_GSC) == "inconclusive"
    assert verdict(Estimate.of_runs(0.783, 0.012, 5), SKCSR_ON_GSC) == "lower"


@pytest.mark.parametrize("n", [5, 100])
def test_the_interval_holds_the_true_difference_at_least_95_times_in_100(n):
    rng = np.random.default_rng(0)
    held = 0
    for _ in range(2000):
        sides = rng.normal(0.8, 0.06, n), rng.normal(0.9, 0.02, 5)
        ours, paper = (Estimate.of_runs(one.mean(), one.std(ddof=1), len(one)) for one in sides)
        difference, error = ours.less(paper)
        held += abs(difference + 0.1) <= error
    assert 0.945 <= held / 2000 <= 0.99


def test_extra_seeds_serve_the_verdict_and_nothing_else(tmp_path):
    runs = [*seeded("gsc", "SKCSR", [0.86, 0.9] + [0.7] * 38), run("gsc", "GKS", 0.7)]
    results = Results(write_results(tmp_path / "now", runs, seeds=[0, 1]))
    cell = judged_acc(results).loc["gsc", "SKCSR"]
    assert cell[["mean", "seeds", "difference"]].tolist() == pytest.approx([0.88, 40, -0.1736])
    assert cell["verdict"] == "lower"
    assert table2(results).data.query("metric == 'acc'")["mean"].tolist() == [0.7, 0.88]
    assert [one["seed"] for one in results.runs("gsc", "SKCSR")] == [0, 1]
    assert len(results.scores) == 3

    format_1 = Results(write_results(tmp_path / "before", runs))
    assert len(format_1.scores) == len(runs)


def test_a_lost_extra_seed_leaves_the_verdict_to_the_configured_ones(tmp_path):
    runs = [*seeded("gsc", "SKCSR", [0.88, 0.88, 0.1]), lost("gsc", "SKCSR", "timeout", seed=3)]
    cell = judged_acc(Results(write_results(tmp_path, runs, seeds=[0, 1]))).loc["gsc", "SKCSR"]
    assert (cell["seeds"], cell["verdict"]) == (2, "reproduced")


def test_findings_count_the_verdicts_and_name_the_lower_cells(tmp_path):
    runs = [*seeded("gsc", "SKCSR", [0.5, 0.5]), run("circles", "GKS", 1.0)]
    assert findings(Results(write_results(tmp_path, runs)))[1:] == [
        "The paper's own methods: 2 lower.",
        "Its baselines: 2 higher.",
        "Lower in ACC or NMI: SKCSR on gsc.",
    ]


def test_what_did_not_run_takes_no_room(tmp_path):
    own = Results(write_results(tmp_path / "own", [run("mine", "GKS"), run("mine", "Equal")]))
    assert findings(own) == status(own).panels == table2_further(own).panels == []
    assert "oracle" not in to_markdown(table2(own)).lower()

    one = status(Results(write_results(tmp_path / "one", [run("gsc", "GKS")])))
    assert [len(panel.rows) for panel in one.panels[1:]] == [1, 1]


def test_an_unavailable_method_has_an_empty_cell_with_its_reason(tmp_path):
    runs = [run("gsc", "AKS"), lost("gsc", "GKS", "unavailable", "needs ruptures")]
    text = to_markdown(table2(Results(write_results(tmp_path, runs))))
    assert "gsc, GKS (unavailable): needs ruptures" in text


def test_our_best_and_the_papers_are_marked_apart(tmp_path):
    runs = [run("gsc", "AKS", 0.9), run("gsc", "SKCSR", 0.8)]
    rows = table2(Results(write_results(tmp_path, runs))).panels[0].rows
    best = [text for row in rows for text in row if isinstance(text, Best)]
    assert best == ["0.900", "0.883±0.017"]
