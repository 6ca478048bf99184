"""The leaderboard's numbers and sentences."""

import numpy as np
import pytest
from made_up_comparison import runs_of, write_comparison
from scipy import stats

from kcsr.harness._present.leaderboard.excerpts import fill_in
from kcsr.harness._present.leaderboard.findings import findings
from kcsr.harness._present.leaderboard.stored import Comparison
from kcsr.harness._present.leaderboard.tables import leaderboard, pairs, series
from kcsr.harness._present.tables.table import Best


@pytest.fixture
def compared(tmp_path):
    return lambda runs, **options: Comparison(write_comparison(tmp_path, runs, **options))


def cells(table):
    """The text of each cell, by its row's name and its column's."""
    return {
        (row[0], name): text
        for panel in table.panels
        for row in panel.rows
        for name, text in zip(panel.header, row, strict=True)
    }


def test_means_and_ranks_are_over_series_not_data_sets(compared):
    runs = runs_of("A", [0.9, 0.8, 0.5]) + runs_of("A", [0.1], dataset="other")
    runs += runs_of("B", [0.7, 0.6, 0.5]) + runs_of("B", [0.3], dataset="other")
    (standings,) = compared(runs).tasks
    overall = standings.overall
    assert overall["covering"].to_dict() == pytest.approx({"A": 0.575, "B": 0.525})
    assert overall["mean_rank"].to_dict() == {"A": 5.5 / 4, "B": 6.5 / 4}
    assert standings.by_dataset["other"]["mean_rank"].to_dict() == {"A": 2, "B": 1}
    low, high = stats.ttest_1samp([0.9, 0.8, 0.5, 0.1], 0).confidence_interval()
    assert overall.at["A", "half_width"] == pytest.approx((high - low) / 2)


def test_the_tasks_are_ranked_apart(compared):
    runs = runs_of("A", [0.4], "unknown") + runs_of("A", [0.6]) + runs_of("B", [0.9])
    unknown, given = compared(runs).tasks
    assert unknown.overall["mean_rank"].to_dict() == {"A": 1}
    assert given.overall["covering"].to_dict() == {"B": 0.9, "A": 0.6}


def test_skipping_hard_series_earns_nothing_and_is_seen(compared):
    runs = runs_of("Skips", [1, "memory", "timeout"], "unknown", n_found=2)
    runs += runs_of("Tries", [0.9, 0.3, 0], "unknown", n_found=5)
    runs += runs_of("Absent", ["unavailable"] * 3, "unknown")
    comparison = compared(runs)
    (standings,) = comparison.tasks
    assert standings.ranked == ["Tries", "Skips"]

    table = leaderboard(comparison, standings)
    shown = cells(table)
    assert shown["Skips", "mine"].startswith("0.333±") and shown["Skips", "mine"].endswith("*")
    assert shown["Skips", "Mean rank"] == "1.67*"  # behind even a covering of 0
    assert shown["Skips", "Finished"] == "1"
    assert shown["Absent", "mine"] == "unavailable"
    assert (shown["Skips", "Count error"], shown["Tries", "Count error"]) == ("0.00*", "3.00")
    assert not isinstance(shown["Skips", "Count error"], Best)
    assert any("Skips, no result (memory)" in note and "'…/x.py'" in note for note in table.notes)
    assert cells(series(comparison, standings))["s2", "Skips"] == "timeout"


def test_bold_marks_each_series_best_and_the_pairs_that_differ(compared):
    base = np.linspace(0.2, 0.7, 8)
    comparison = compared(runs_of("A", base + 0.1) + runs_of("B", base) + runs_of("C", base))
    (standings,) = comparison.tasks

    def bold(build):
        shown = cells(build(comparison, standings))
        return {key for key, text in shown.items() if isinstance(text, Best)}

    assert bold(series) == {(f"s{index}", "A") for index in range(8)}
    assert bold(pairs) == {("A", "B"), ("A", "C"), ("B", "A"), ("C", "A")}
    assert cells(pairs(comparison, standings))["B", "A"] == "0/0/8"
    assert "worse on 8; the difference is significant (adjusted p 0.023)" in findings(comparison)[0]


def test_findings_name_ties_users_methods_and_other_leaders(compared):
    scores = {"A": (0.9, 0.5), "B": (0.9, 0.5), "C": (0.5, 0.6), "Mine": (0.2, 0.2)}
    runs = [
        run
        for name, (first, second) in scores.items()
        for run in runs_of(name, [first]) + runs_of(name, [second], dataset="other")
    ]
    assert findings(compared(runs, absent=["gone"])) == [
        "With the count given, A and B tie at a mean covering of 0.700 on 2 series. Next is C with "
        "0.550; these are too few series for a test. Mine is number 4 of 4, with 0.200. On other, "
        "C is best (0.600).",
        "gone is left out: offline.",
    ]


@pytest.mark.parametrize(("dataset", "is_said"), [("tssb", True), ("mine", False)])
def test_it_says_where_our_methods_were_developed(compared, dataset, is_said):
    comparison = compared(runs_of("Auto", [0.9], dataset=dataset))
    notes = leaderboard(comparison, comparison.tasks[0]).notes
    for sentences in (findings(comparison), notes):
        assert ("Auto was developed on" in " ".join(sentences)) == is_said


def test_the_short_table_has_the_leaders_the_best_peer_and_the_references(compared):
    names = ["A", "B", "C", "D", "E", "F", "Equal"]
    runs = [run for at, name in enumerate(names) for run in runs_of(name, [0.9 - at / 10])]
    comparison = compared(runs + runs_of("B", [0.5], "unknown"))
    comparison.methods["E"]["group"] = comparison.methods["F"]["group"] = "peer"
    foreign = "<!-- generated: headline -->\nkept\n<!-- end -->\n"
    text = fill_in(f"{foreign}<!-- generated: leaderboard -->\nstale\n<!-- end -->", comparison)
    rows = [line.replace(" ", "").split("|")[1:4] for line in text.splitlines() if line[:1] == "|"]
    assert rows[2:] == [
        ["B", "0.500", "0.800"],
        ["A", "–", "**0.900**"],
        ["C", "–", "0.700"],
        ["E", "–", "0.500"],
        ["Equal", "–", "0.300"],
    ]
    assert text.startswith(foreign) and "stale" not in text
