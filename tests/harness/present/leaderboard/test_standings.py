"""The leaderboard's numbers and sentences."""

import numpy as np
import pytest
from made_up_comparison import (
    ANNOTATIONS,
    FIRST_COLUMNS,
    REFERENCE,
    N,
    alarms_of,
    runs_of,
    write_comparison,
)
from made_up_pages import excerpts
from scipy import stats

from kcsr import metrics
from kcsr.harness._present.leaderboard.figures import covering_against_time
from kcsr.harness._present.leaderboard.standings import Comparison
from kcsr.harness._present.leaderboard.tables import false_alarms, leaderboard, pairs, series
from kcsr.harness._present.leaderboard.wording import findings
from kcsr.harness._present.tables.table import Best


@pytest.fixture
def compared(tmp_path):
    return lambda runs, **options: Comparison(write_comparison(tmp_path, runs, **options))


def cells(table):
    """The text of each cell, by its row's name and its column's, from the first panel with it."""
    return {
        (row[0], name): text
        for panel in reversed(table.panels)
        for row in panel.rows
        for name, text in zip(panel.header, row, strict=True)
    }


def on_sets(method, coverings, **changes):
    """A run on each of several data sets of one series."""
    sets = enumerate(coverings)
    return [runs_of(method, [one], dataset=f"set{at}", **changes)[0] for at, one in sets]


def test_each_data_set_counts_once(compared):
    runs = runs_of("A", [0.9, 0.8, 0.7]) + runs_of("A", [0.1], dataset="other", seconds=1.5)
    runs += runs_of("B", [0.7, 0.6, 0.8]) + runs_of("B", [0.3], dataset="other")
    (standings,) = compared(runs).standings
    overall = standings.overall
    assert standings.ranked == ["B", "A"]
    assert overall["covering"].to_dict() == pytest.approx({"A": 0.45, "B": 0.5})
    assert overall.loc["A", ["bidirectional_covering", "seconds"]].tolist() == pytest.approx(
        [0.45 / 4, 1]
    )
    assert overall["mean_rank"].to_dict() == {"A": 1.5, "B": 1.5}
    assert standings.by_dataset["mine"]["mean_rank"].to_dict() == {"A": 4 / 3, "B": 5 / 3}
    low, high = stats.ttest_1samp([0.8, 0.1], 0).confidence_interval()
    assert overall.at["A", "half_width"] == pytest.approx((high - low) / 2)
    assert standings.pairs.loc[("A", "B"), ["wins", "ties", "losses"]].tolist() == [1, 0, 1]


def test_the_tasks_are_ranked_apart(compared):
    runs = runs_of("A", [0.4], "unknown") + runs_of("A", [0.6]) + runs_of("B", [0.9])
    unknown, given = compared(runs).standings
    assert unknown.overall["mean_rank"].to_dict() == {"A": 1}
    assert given.overall["covering"].to_dict() == {"B": 0.9, "A": 0.6}


def test_the_test_half_leads_and_the_development_half_stands_beside_it(compared):
    tuned = {"dataset": "tuned", "split": "development"}
    runs = runs_of("Auto", [0.9], **tuned) + runs_of("B", [0.1], **tuned)
    runs += runs_of("Auto", [0.5]) + runs_of("B", [0.6])
    comparison = compared(runs, entries={"Auto": {"trained_on": ["tuned"]}})
    table = leaderboard(comparison, "given")
    assert table.panels[0].header == ["Method", "Mean", "mine", "Mean rank", "Development§"]
    assert table.panels[0].rows == [
        ["B", "0.600", "0.600", "1.00", "0.100"],
        ["Auto", "0.500", "0.500", "2.00", "0.900†"],
    ]
    means = table.data.query("dataset == '' and method == 'Auto'")
    assert means[["split", "covering"]].to_numpy().tolist() == [["test", 0.5], ["development", 0.9]]
    assert findings(comparison)[0].startswith("On the test half with the count given, B leads")
    for sentences in (findings(comparison), table.notes):
        assert "in-sample" in " ".join(sentences)
        assert "Auto was trained on tuned" in " ".join(sentences)


@pytest.mark.parametrize("half", ["test", "development"])
def test_one_half_alone_is_named_for_what_it_is(compared, half):
    comparison = compared(runs_of("Auto", [0.9], split=half))
    assert findings(comparison)[0].startswith(f"On the {half} half")
    assert ("may be tuned" in " ".join(findings(comparison))) == (half == "development")


def test_ami_is_over_the_data_sets_with_states(compared):
    runs = runs_of("A", [0.9, 0.9])
    assert ("A", "AMI") not in cells(leaderboard(compared(runs), "given"))
    runs += runs_of("A", [0.9] * 3, dataset="b", ami=0.2) + runs_of(
        "A", [0.9], dataset="c", ami=0.6
    )
    assert cells(leaderboard(compared(runs), "given"))["A", "AMI"] == "0.400"


def test_a_missing_result_scores_as_the_reference_and_is_seen(compared):
    runs = runs_of("Skips", [1, "memory", "timeout"], "unknown")
    runs += runs_of("Tries", [0.9, 0.7, 0.2], "unknown", n_found=5)
    runs += runs_of("Absent", ["unavailable"] * 3, "unknown")
    comparison = compared(runs)
    assert comparison.standings[0].ranked == ["Tries", "Skips"]

    table = leaderboard(comparison, "unknown")
    shown = cells(table)
    assert shown["Skips", "mine"] == f"{(1 + 2 * REFERENCE) / 3:.3f}*"
    assert shown["Skips", "Mean rank"] == "1.33*"
    assert shown["Skips", "Finished"] == "1"
    assert (shown["Absent", "mine"], shown["Absent", "Mean rank"]) == ("0.250*", "–")
    assert (shown["Skips", "Count error"], shown["Tries", "Count error"]) == ("1.00*", "3.00")
    assert any("Skips, no result (memory)" in note and "'…/x.py'" in note for note in table.notes)
    assert cells(series(comparison, "unknown"))["s2", "Skips"] == "timeout"


@pytest.mark.parametrize(("count", "cuts"), [("unknown", []), ("given", [N // 2])])
def test_scores_of_an_earlier_release_get_their_halves_and_references(compared, count, cuts):
    runs = runs_of("A", ["timeout"], count, covering=None, f1=None)
    runs += runs_of("A", [0.9], count, dataset="tssb")
    comparison = compared(runs, columns=FIRST_COLUMNS)
    test, development = comparison.standings
    assert (test.datasets, development.datasets) == (["mine"], ["tssb"])
    shown = cells(leaderboard(comparison, count))
    assert shown["A", "mine"] == f"{metrics.change_point_covering(ANNOTATIONS, cuts, N):.3f}*"
    assert ("A", "Bidirectional") not in shown


def test_bold_marks_each_series_best_and_the_pairs_that_differ(compared):
    base = np.linspace(0.2, 0.7, 8)
    comparison = compared(runs_of("A", base + 0.1) + runs_of("B", base) + runs_of("C", base))

    def bold(build):
        shown = cells(build(comparison, "given"))
        return {key for key, text in shown.items() if isinstance(text, Best)}

    assert bold(series) == {(f"s{index}", "A") for index in range(8)}
    assert bold(pairs) == {("A", "B"), ("A", "C"), ("B", "A"), ("C", "A")}
    assert cells(pairs(comparison, "given"))["B", "A"] == "0/0/8"
    assert "better on 0 and worse on 8." in findings(comparison)[0]
    assert cells(leaderboard(comparison, "given"))["B", "Adjusted p"] == "0.023"


def test_it_says_when_six_data_sets_are_too_few(compared):
    runs = on_sets("A", [0.9] * 6) + on_sets("B", [0.8] * 6)
    table = leaderboard(compared(runs), "given")
    assert cells(table)["B", "Adjusted p"] == "0.031" and not table.notes
    table = leaderboard(compared(runs + on_sets("C", [0.7] * 6)), "given")
    assert cells(table)["B", "Adjusted p"] == "0.094"
    (warning,) = table.notes
    assert "no difference can be significant" in warning
    assert "p = 0.031, or 0.094 after Holm's correction for 3 pairs" in warning


def test_findings_name_ties_users_methods_and_other_leaders(compared):
    scores = {"A": (0.9, 0.5), "B": (0.9, 0.5), "C": (0.5, 0.6), "Mine": (0.2, 0.2)}
    runs = [run for name, own in scores.items() for run in on_sets(name, own)]
    outcome, absent = findings(compared(runs, absent=["gone"]))
    assert outcome == (
        "On the test half with the count given, A and B tie at a mean covering of 0.700 over 2 "
        "data sets. Next is C with 0.550, better on 1 and worse on 1. Mine is number 4 of 4, "
        "with 0.200. On set1, C is best (0.600)."
    )
    assert absent == "gone is left out: offline."


def test_false_alarms_are_shares_by_kind_and_enter_no_mean(compared):
    names = ["white noise 1", "white noise 2", "ramp 1", "ramp 2"]
    runs = runs_of("A", [0.9], "unknown", split="development")
    runs += alarms_of("A", dict(zip(names, [1, 2, 9, 3], strict=True)))
    runs += alarms_of("B", dict(zip(names, [1, 1, 2, "timeout"], strict=True)))
    comparison = compared(runs)
    (panel,) = false_alarms(comparison).panels
    assert panel.header == ["Method", "All", "white noise", "ramp"]
    assert panel.rows == [["B", "33%*", "0%", "100%*"], ["A", "75%", "50%", "100%"]]
    assert comparison.standings[0].overall["covering"].to_dict() == {"A": 0.9}


def test_reused_times_are_shown_only_among_themselves(compared):
    runs = on_sets("Peer", [0.9, 0.9], reused=True, seconds=7)
    comparison = compared(runs + on_sets("Absent", ["unavailable"] * 2))
    assert cells(leaderboard(comparison, "given"))["Peer", "Time (s)"] == "7"
    assert "Every result is reused" in findings(comparison)[-1]

    lost = on_sets("Slow", ["timeout"] * 2, reused=True)
    assert "published runs: Slow." in findings(compared(lost + on_sets("Mine", [0.5, 0.5])))[-1]

    runs += on_sets("Mine", [0.5, 0.5]) + on_sets("Part", [0.7, 0.7])
    runs[-1]["reused"] = True
    comparison = compared(runs)
    table = leaderboard(comparison, "given")
    times = {name: cells(table)[name, "Time (s)"] for name in ("Peer", "Part", "Mine")}
    assert times == {"Peer": "reused", "Part": "reused", "Mine": "0.5"}
    assert table.data["seconds"].max() == series(comparison, "given").data["seconds"].max() == 0.5
    assert "published runs: Peer and Part (in part)." in findings(comparison)[-1]
    figure, _ = covering_against_time(comparison, comparison.standings[0])
    assert [marks.get_offsets().tolist() for marks in figure.axes[0].collections] == [[[0.5, 0.5]]]


def test_the_short_table_has_the_leaders_auto_the_best_peers_and_the_references(compared):
    names = ["A", "B", "C", "D", "E", "F", "G", "H", "Auto", "Equal"]
    runs = [run for at, name in enumerate(names) for run in runs_of(name, [0.9 - at / 10])]
    runs += runs_of("B", [0.5], "unknown") + alarms_of("B", {"ramp 1": 2})
    comparison = compared(runs + runs_of("B", [0.7], "unknown", "tuned", split="development"))
    for name in "EFGH":
        comparison.methods[name]["group"] = "peer"
    foreign = "<!-- generated: headline -->\nkept\n<!-- end -->\n"
    page = f"{foreign}<!-- generated: leaderboard -->\nstale\n<!-- end -->"
    text = excerpts.fill_in(excerpts.OF_COMPARISON, comparison, page)
    rows = [line.replace(" ", "").split("|")[1:-1] for line in text.splitlines() if line[:1] == "|"]
    assert [row[0] for row in rows[2:]] == ["B", "A", "C", "E", "F", "G", "Auto", "Equal"]
    assert rows[2:4] == [
        ["B", "0.500", "0.800", "100%", "0.5"],
        ["A", "–", "**0.900**", "–", "0.5"],
    ]
    assert "test half" in text and "development" not in text.lower()
    assert text.startswith(foreign) and "stale" not in text
