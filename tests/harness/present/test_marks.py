"""A wrong number of segments and a reused run are marked wherever they are shown."""

import html

import pytest
from made_up_comparison import runs_of, write_comparison
from made_up_results import lost, run, write_results

from kcsr.harness._present.figures.convergence import convergence
from kcsr.harness._present.figures.scatter import accuracy_against_time, against_paper
from kcsr.harness._present.figures.segmentations import weizmann
from kcsr.harness._present.stored import Skip
from kcsr.harness._present.tables.growth import table1
from kcsr.harness._present.tables.results import Results
from kcsr.harness._steps import leaderboard, report, tables
from kcsr.harness._store.files import read_json, write_json

EXTRA = [3, 1, 0, -1]
WRONG = "returned more segments than told in 2 and fewer segments than told in 1 of 4 runs"
REUSED = "Reused from the published runs: KCSR. Their times are left out"


def flat(text):
    return " ".join(html.unescape(text).split())


def written(results):
    job = {"results": results, "figures": results.parent / "figures"}
    write_json(job["figures"] / "index.json", {"figures": []})
    tables.main(job)
    report.main(job)
    return lambda name: flat((results / name).read_text(encoding="utf-8"))


def test_a_wrong_count_is_marked_in_the_papers_tables_report_and_summary(tmp_path):
    runs = [run(method="GKS", extra_segments=0)]
    for method in ("Mine", "Exact"):
        runs += [run(method=method, seed=at, extra_segments=n) for at, n in enumerate(EXTRA)]
    runs.append(run(method="Mine", seed=9, extra_segments=5))  # serves the verdicts alone
    results = write_results(tmp_path, runs, seeds=[0, 1, 2, 3])
    read = written(results)
    for text in (read("tables/table2.md"), read("report.html"), flat(tables.summary(results))):
        assert "Mine‡" in text and f"‡ Mine: {WRONG}" in text and "GKS‡" not in text
    assert f"‡ Exact, Mine: {WRONG}" in flat(tables.summary(results))  # Table 2 lacks Exact


def test_a_wrong_count_is_marked_in_the_leaderboard_report_and_summary(tmp_path, monkeypatch):
    monkeypatch.setattr(leaderboard, "figure_jobs", lambda *_: [])
    runs = [
        one | {"extra_segments": n} for one, n in zip(runs_of("Mine", [1] * 4), EXTRA, strict=True)
    ]
    results = write_comparison(tmp_path, runs + runs_of("B", [0.5] * 4, extra_segments=0))
    leaderboard.main({"results": results, "figures": tmp_path / "figures"})
    files = [results / "compare" / one for one in ("report.html", "tables/leaderboard_given.md")]
    for text in [leaderboard.summary(results), *(one.read_text("utf-8") for one in files)]:
        assert "Mine‡" in text and f"‡ Mine: {WRONG}" in flat(text) and "B‡" not in text


@pytest.fixture
def mixed(tmp_path):
    runs = [run("weizmann", reused=True, seconds=777), run("weizmann", "Mine", seconds=55)]
    return write_results(tmp_path, [*runs, lost("mmi", "KCSR", "no-data")])


def test_a_new_method_stands_in_table2_beside_reused_ones_without_their_times(mixed):
    read = written(mixed)
    assert "| weizmann | KCSR | 0.500 |" in read("tables/table2.md")
    assert "| | Mine | 0.500 |" in read("tables/table2.md")
    for name in ("tables/table2.md", "tables/table2.tex", "tables/status.md", "report.html"):
        assert REUSED in read(name)
    assert flat(tables.summary(mixed)).count(REUSED) == 1
    assert "| reused | – |" in read("tables/all_paper.md") and "| 55 |" in read(
        "tables/all_paper.md"
    )
    assert "777" not in read("tables/all_paper.md") + read("tables/all_paper.csv")


def test_figures_name_the_reused_and_neither_time_nor_fit_them(mixed):
    results = Results(mixed)
    for draw in (against_paper, weizmann, accuracy_against_time):
        figure, caption = draw(results)
        assert REUSED in caption
    assert [one.get_offsets().tolist() for one in figure.axes[0].collections] == [[[55, 0.5]]]
    with pytest.raises(Skip, match="are reused"):
        convergence(results)


def test_reused_growth_keeps_its_exponent_and_its_time_only_among_its_kind(mixed):
    def measure(method, **marks):
        points = [
            {"n": n, "status": "ok", "seconds": n / 10, "extra_mb": 2.0} | marks
            for n in (100, 200, 400, 800)
        ]
        write_json(mixed / "growth" / f"{method}.json", {"points": points})
        table = table1(Results(mixed))
        return [row[3:] for row in table.panels[0].rows], " ".join(table.notes)

    rows, notes = measure("KCSR", reused=True)
    assert rows == [["1.00±0.00", "–", "800", "80", "2"]] and "Every result is reused" in notes
    rows, notes = measure("Mine")
    assert rows[0] == ["1.00±0.00", "–", "800", "reused", "–"] and rows[1][3] == "80"
    assert REUSED in notes


def test_a_method_that_was_trained_on_one_of_the_papers_data_sets_is_marked(mixed):
    index = read_json(mixed / "methods.json")
    index["methods"][1]["trained_on"] = ["weizmann", "tssb"]
    write_json(mixed / "methods.json", index)
    assert "‡ Mine: was trained on weizmann, so is in-sample" in written(mixed)("tables/table2.md")
