"""The tables that `publish` writes into the documentation."""

import pytest
from made_up_results import full_runs, lost, run, write_results
from support import ROOT

from kcsr.harness._present.tables.excerpts import EXCERPTS, MARKED, fill_in
from kcsr.harness._present.tables.results import Results
from kcsr.harness._steps.publish import PAGES


def marked(name, content=""):
    return f"before\n<!-- generated: {name} -->\n{content}<!-- end -->\nafter\n"


def rows(name, results):
    lines = fill_in(marked(name), results).splitlines()
    return [[cell.strip() for cell in line[1:-1].split("|")] for line in lines if line[:1] == "|"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return Results(write_results(tmp_path_factory.mktemp("run"), full_runs()))


@pytest.mark.parametrize("name", EXCERPTS)
def test_only_the_marked_part_is_replaced(name, results):
    text = fill_in(marked(name, "stale\n"), results)
    assert text.startswith("before\n") and text.endswith("\nafter\n")
    assert "stale" not in text and len(rows(name, results)) > 2
    assert fill_in(text, results) == text


def test_the_pages_use_every_table():
    used = {found[2] for page in PAGES for found in MARKED.finditer((ROOT / page).read_text())}
    assert used == set(EXCERPTS)


def test_the_best_baseline_is_one_that_ran(tmp_path):
    runs = [run("gsc", "AKS", 0.6), run("gsc", "GKS", 0.7), run("gsc", "KCSR", 0.9)]
    results = Results(write_results(tmp_path, [*runs, lost("gsc", "SSC", "memory")]))
    assert rows("rivals", results)[2][1:4] == ["gsc", "GKS 0.700", "0.900"]


def test_gaps_count_the_runs_at_the_optimum(tmp_path):
    runs = [run(protocol="default", seed=seed, gap=gap) for seed, gap in enumerate([0, 0.02])]
    assert rows("gaps", Results(write_results(tmp_path, runs)))[2] == ["KCSR", "1.000% (1/2)"]
