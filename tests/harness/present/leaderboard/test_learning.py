"""A benchmark whose methods learn is presented by the same step."""

from pathlib import Path

import pandas as pd
import pytest
from made_up_comparison import runs_of, write_comparison
from made_up_pages import excerpts, marked

from kcsr.harness._present.leaderboard.standings import Comparison
from kcsr.harness._present.leaderboard.tables import leaderboard as leaderboard_table
from kcsr.harness._steps import leaderboard


def write_learning(folder):
    """Three data sets, of which one has no states. The first three series of each have no rows."""
    runs = []
    for dataset, named, seconds in [("sleep", 0.8, 2), ("beats", 0.6, 4), ("rtt", None, 6)]:
        learnt = {"named_accuracy": named, "learn_seconds": seconds}
        runs += runs_of("Learner", [0.9] * 5, "unknown", dataset, **learnt)
        runs += runs_of("Auto", [0.5] * 5, "unknown", dataset, reused=True)
    results = write_comparison(
        folder,
        runs,
        subfolder="learn",
        title="Learning & <labels>",
        tasks=[{"name": "three labelled", "count": "unknown"}],
        entries={"Learner": {"learns": True}, "Auto": {"learns": False}},
    )
    scores = pd.read_csv(path := results / "learn/scores.csv")
    scores.query("sequence > 's2'").to_csv(path, index=False)
    return results / "learn"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("learn")
    results = write_learning(folder)
    leaderboard.main({"results": str(results), "figures": str(folder / "figures/learn")})
    return results


def test_each_set_has_its_covering_named_states_and_time_to_learn(results):
    table = leaderboard_table(Comparison(results), "unknown")
    covering, named, times, _ = table.panels
    assert [row[0] for row in covering.rows] == ["Learner", "Auto"]
    assert named.header == times.header == ["Method", "Mean", "sleep", "beats", "rtt"]
    assert named.rows == [["Learner", "0.700", "0.800", "0.600", "–"]]
    assert times.rows == [["Learner", "4", "2", "4", "6"]]
    assert "also gets labelled series" in table.caption
    assert table.data.loc[0, ["named_accuracy", "learn_seconds", "n_series"]].tolist() == (
        pytest.approx([0.7, 4, 6])
    )


def test_files_page_and_summary_go_by_the_tasks_name(results):
    page = (results / "report.html").read_text(encoding="utf-8")
    assert "<h1>Learning &amp; &lt;labels&gt;</h1>" in page and "figures/learn/series/" in page
    for text in (page, leaderboard.summary(results)):
        assert "in the task “three labelled”" in text and "count unknown" not in text.lower()
        assert "named states" in text.lower() and "time to learn" in text.lower()
    assert "| reused | – | – |" in " ".join(leaderboard.summary(results).split())  # Auto's row
    assert (results / "tables/leaderboard_three_labelled_bare.tex").exists()
    assert "Named states" in (results / "tables/leaderboard_short.md").read_text(encoding="utf-8")
    drawn = {path.name for path in (results.parents[1] / "figures/learn/series/rtt").iterdir()}
    assert drawn == {"s3.svg", "s4.svg"}


def test_the_page_is_filled_once_the_results_are_published(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_learning(tmp_path)
    write_comparison(tmp_path, runs_of("Mine", [0.625]))
    page, stale = Path("docs/learning.md"), "".join(map(marked, excerpts.OF_LEARNING))
    page.parent.mkdir()
    page.write_text(stale, encoding="utf-8")
    excerpts.main()
    assert page.read_text(encoding="utf-8") == stale

    Path("results/published/learn").mkdir(parents=True)
    Path("results/published/learn/scores.csv").touch()
    excerpts.main()
    text = page.read_text(encoding="utf-8")
    assert "Test half: named states" in text and "Learner is number 1 of 2" in text
    assert "figures/published/learn/verdict_three_labelled.png" in text and "Mine" not in text
