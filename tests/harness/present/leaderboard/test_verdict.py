"""Whom the verdict is about, and what it says."""

import numpy as np
import pytest
from made_up_comparison import runs_of, write_comparison

from kcsr.harness._present.leaderboard.focus import choose_focus
from kcsr.harness._present.leaderboard.standings import Comparison
from kcsr.harness._present.leaderboard.tables import leaderboard, series
from kcsr.harness._present.leaderboard.verdict import verdicts_of
from kcsr.harness._present.leaderboard.verdict_tables import tables_of
from kcsr.harness._present.leaderboard.verdict_wording import in_words

BASE = np.linspace(0.4, 0.6, 12)
ZIGZAG = np.resize([0.05, -0.05], 12)
DEVELOPMENT = {"dataset": "tuned", "split": "development"}
NARROW = {"variant_of": "Mine", "parameters": {"width": 5}, "group": "user"}


@pytest.fixture
def compared(tmp_path):
    return lambda runs, **options: Comparison(write_comparison(tmp_path, runs, **options))


def on_sets(coverings):
    """By method, a covering on each of several data sets of one series."""
    return [
        runs_of(method, [one], dataset=f"set{at}")[0]
        for method, own in coverings.items()
        for at, one in enumerate(own)
    ]


def on_series(coverings, **changes):
    return [run for method, own in coverings.items() for run in runs_of(method, own, **changes)]


def words(comparison):
    return in_words(comparison, verdicts_of(comparison))


def test_twelve_sets_decide_among_fifteen_rivals(compared):
    coverings = {"Mine": BASE, "Better": BASE + 0.1, "Alike": BASE + ZIGZAG}
    coverings |= {f"R{at:02}": BASE - 0.1 - at / 100 for at in range(13)}
    comparison = compared(on_sets(coverings))
    assert words(comparison)[0] == (
        "On the test half with the count given, Mine is number 2 of 16, with a mean covering of "
        "0.500 over 12 data sets. It beats R00, R01, R02, R03, R04, R05, R06, R07, R08, R09, "
        "R10, R11 and R12; it is beaten by Better; it is undecided against Alike."
    )
    better = verdicts_of(comparison)[0].against.loc["Better"]
    assert better[["difference", "low", "high", "losses", "p", "p_holm"]].tolist() == pytest.approx(
        [-0.1, -0.1, -0.1, 12, 2 / 4096, 30 / 4096]
    )
    assert not comparison.standings[0].different  # which the test of all pairs cannot tell


def test_on_one_data_set_the_series_vote_or_are_said_to_be_too_few(compared):
    def outcome(n):
        return words(compared(on_series({"Mine": BASE[:n], "A": [0.1] * n, "B": [0.2] * n})))[0]

    assert outcome(7).endswith("over 7 series. It beats B and A.")
    assert outcome(6).endswith("cannot decide between it and its 2 rivals: that takes 7 series.")


def test_a_data_set_may_have_series_in_each_half(compared):
    runs = on_series({"Mine": BASE, "A": BASE - 0.1})
    for run in runs:
        run["split"] = "development" if run["sequence"] in ("s0", "s1", "s2") else "test"
    (verdict,) = verdicts_of(compared(runs))
    assert (verdict.half.votes, verdict.against.at["A", "wins"]) == ("9 series", 9)
    assert verdict.on_sets.at["mine", "covering"] == pytest.approx(BASE[3:].mean())


@pytest.mark.parametrize(
    ("users", "named", "development", "method", "is_flattered"),
    [
        ("", "C", "", "C", False),
        ("C", "B", "", "B", False),
        ("C", None, "", "C", False),
        ("BC", None, "ACB", "C", False),
        ("BC", None, "", "B", True),
        ("", None, "", "A", True),
        ("", None, "BAC", "A", True),
        ("", None, "ABC", "A", False),
    ],
)
def test_the_focus_is_named_else_the_users_else_the_leader(
    compared, users, named, development, method, is_flattered
):
    runs = on_series({"A": [0.9], "B": [0.8], "C": [0.7]})
    runs += on_series({name: [0.9 - at / 9] for at, name in enumerate(development)}, **DEVELOPMENT)
    comparison = compared(runs, focus=named, entries={name: {"group": "user"} for name in users})
    assert choose_focus(comparison)[::2] == (method, is_flattered)
    assert ("flatters" in " ".join(words(comparison))) == is_flattered


def test_a_method_without_a_result_gives_way_and_is_named(compared):
    comparison = compared(on_series({"Mine": ["failed"], "A": [0.5]}))
    assert words(comparison)[0].endswith("It has no rival in this run.")
    assert words(comparison)[1].startswith("Mine gave no result. A is the leader")


def test_the_verdict_names_rivals_without_a_result_and_absent_data(compared):
    runs = on_series({"Mine": [0.5, 0.5], "Slow": [0.9, "timeout"]})
    text = " ".join(words(compared(runs, absent=["gone"])))
    assert "Slow gave no result on some or all series (timeout)" in text
    assert "gone is left out" in text


def test_a_verdict_from_the_development_half_says_that_it_is_in_sample(compared):
    text = " ".join(words(compared(on_series({"Mine": BASE, "A": BASE}, **DEVELOPMENT))))
    assert text.startswith("On the development half") and "in-sample for what was tuned" in text


def test_variants_are_no_rivals_and_stand_side_by_side(compared):
    runs = on_series({"Mine": BASE, "Narrow": BASE + 0.1, "A": BASE - 0.1, "A2": BASE - 0.2})
    tuned = {"tuned": {"given": {"width": 9}, "unknown": {"width": 3}}}
    entries = {"Mine": tuned, "Narrow": NARROW, "A2": {"variant_of": "A"}}
    comparison = compared(runs, entries=entries)
    (verdict,) = verdicts_of(comparison)
    assert (verdict.method, verdict.rivals) == ("Mine", ["A", "A2"])
    (panel,) = tables_of(verdict)[-1].panels
    assert [panel.header, *panel.rows[:3]] == [
        ["Covering", "Mine", "Narrow"],
        ["Mean", "0.500", "0.600"],
        ["Difference", "", "−0.100"],
        ["95% interval", "", "−0.100 to −0.100"],
    ]
    for notes in (words(comparison), leaderboard(comparison, "given").notes):
        assert "Narrow is Mine with width = 5." in notes
        assert "Chosen by tuning, count given: Mine (width = 9)." in notes


def test_each_set_has_its_own_best_rival_and_the_extremes_are_against_it(compared):
    runs = on_series({"Mine": [0.5, 0.1, 0.9], "A": [0.6] * 3, "B": [0.3] * 3})
    runs += on_series({"Mine": [0.5, 0.4], "A": [0.2] * 2, "B": [0.4] * 2}, dataset="other")
    (verdict,) = verdicts_of(compared(runs))
    assert verdict.on_sets["other"].to_dict() == {"mine": "A", "other": "B"}
    assert verdict.on_sets["difference"].tolist() == pytest.approx([-0.1, 0.05])
    assert verdict.on_sets["from_best_overall"].tolist() == pytest.approx([-0.1, 0.25])
    assert [one[:2] for one in verdict.extremes(-1)] == [
        (("mine", "s1"), "A"),
        (("mine", "s0"), "A"),
    ]
    assert [one[:2] for one in verdict.extremes(1)] == [
        (("mine", "s2"), "A"),
        (("other", "s0"), "B"),
    ]


def test_scores_on_what_a_method_was_trained_on_are_marked(compared):
    runs = on_sets({"Mine": [0.5, 0.5], "A": [0.6, 0.7]})
    comparison = compared(runs, entries={"A": {"trained_on": ["set1", "elsewhere"]}})
    table = leaderboard(comparison, "given")
    assert table.panels[0].rows[0][2:4] == ["0.600", "0.700†"]
    assert table.panels[0].rows[0][1].endswith("†") and "†" not in "".join(table.panels[0].rows[1])
    assert table.data.query("in_sample")[["dataset", "method"]].to_numpy().tolist() == [
        ["", "A"],
        ["set1", "A"],
    ]
    assert series(comparison, "given").panels[1].rows == [["s0", "0.700†", "0.500"]]
    note = "† A was trained on set1, so its scores there are in-sample."
    assert note in table.notes and note in words(comparison)
