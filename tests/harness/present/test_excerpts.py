"""The tables that docs/excerpts.py writes into the documentation."""

from pathlib import Path

import pytest
from made_up_comparison import runs_of, write_comparison
from made_up_pages import excerpts, marked
from made_up_results import full_runs, lost, run, write_results
from support import ROOT

from kcsr.harness._present.tables.results import Results

EXCERPTS, MARKED, fill_in = excerpts.OF_PAPER, excerpts.MARKED, excerpts.fill_in


def rows(name, results):
    lines = fill_in(EXCERPTS, results, marked(name)).splitlines()
    return [[cell.strip() for cell in line[1:-1].split("|")] for line in lines if line[:1] == "|"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return Results(write_results(tmp_path_factory.mktemp("run"), full_runs()))


@pytest.mark.parametrize("name", EXCERPTS)
def test_only_the_marked_part_is_replaced(name, results):
    text = fill_in(EXCERPTS, results, marked(name, "stale\n"))
    assert text.startswith("before\n") and text.endswith("\nafter\n")
    assert "stale" not in text and len(text.splitlines()) > 8
    assert fill_in(EXCERPTS, results, text) == text


def test_the_pages_use_every_table():
    used = {
        found[2] for page in excerpts.PAGES for found in MARKED.finditer((ROOT / page).read_text())
    }
    assert used >= set(EXCERPTS)


def test_the_comparison_page_holds_the_full_excerpts():
    text = (ROOT / "docs/comparison.md").read_text(encoding="utf-8")
    used = {found[2] for found in MARKED.finditer(text)}
    assert used == set(excerpts.OF_COMPARISON) - {"leaderboard"}


def test_the_script_fills_in_only_the_benchmarks_that_have_scores(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    readme, stale = Path("README.md"), marked("headline", "stale\n")
    readme.write_text(stale + marked("leaderboard", "stale\n"), encoding="utf-8")
    with pytest.raises(SystemExit, match="no scores"):
        excerpts.main()

    write_comparison(tmp_path, runs_of("Mine", [0.625]))
    excerpts.main()
    assert readme.read_text(encoding="utf-8").startswith(stale)

    write_results(tmp_path, [run("gsc", "Exact", 0.375, protocol="default")])
    excerpts.main()
    text = readme.read_text(encoding="utf-8")
    assert "0.375" in text and "0.625" in text and "stale" not in text


def test_the_best_baseline_is_one_that_ran(tmp_path):
    runs = [run("gsc", "AKS", 0.6), run("gsc", "GKS", 0.7), run("gsc", "KCSR", 0.9)]
    results = Results(write_results(tmp_path, [*runs, lost("gsc", "SSC", "memory")]))
    assert rows("rivals", results)[2][1:4] == ["gsc", "GKS 0.700", "0.900"]


def test_gaps_count_the_runs_at_the_optimum(tmp_path):
    runs = [run(protocol="default", seed=seed, gap=gap) for seed, gap in enumerate([0, 0.02])]
    assert rows("gaps", Results(write_results(tmp_path, runs)))[2] == ["KCSR", "1.000% (1/2)"]


def test_other_markers_are_left_alone(results):
    assert fill_in(EXCERPTS, results, marked("unknown", "kept\n")) == marked("unknown", "kept\n")


def test_the_headline_has_no_tuned_score_and_no_empty_cell(tmp_path):
    runs = [lost("mmi", "SKCSR", "no-data"), run("digits", "SKCSR", protocol="default")]
    for method in ["SKCSR", "AKS", "Auto", "Exact", "Equal"]:
        runs += [run("gsc", method, 0.9, oracle=True), run("gsc", method, 0.6, protocol="default")]
    header, _, *body = rows("headline", Results(write_results(tmp_path, runs)))
    assert header == ["ACC", "gsc"]
    assert dict(body) == {
        "SKCSR in the paper": "0.883",
        "AKS in the paper": "0.673",
        **dict.fromkeys(["SKCSR here", "AKS here", "Auto", "Exact", "Equal"], "0.600"),
    }


def test_a_lead_counts_only_beyond_its_interval(tmp_path):
    runs = []
    for dataset, rival in {"gsc": 0.5, "circles": 0.79, "digits": 0.9}.items():
        runs += [run(dataset, "GKS", rival), run(dataset, "AKS", 0.1)]
        runs += [run(dataset, "KCSR", 0.79 + 0.01 * seed, seed=seed) for seed in range(3)]
    row = rows("ranking", Results(write_results(tmp_path, runs)))[2]
    assert row[1:] == ["KCSR", "gsc +0.300±0.025", "digits -0.100±0.025", "circles +0.010±0.025"]
