"""Publishing one run leaves the other's published files and excerpts alone."""

from pathlib import Path

from made_up_comparison import runs_of, write_comparison
from made_up_results import run, write_results
from support import ROOT

from kcsr.harness._present.leaderboard.excerpts import EXCERPTS
from kcsr.harness._present.tables.writer import MARKED
from kcsr.harness._steps import publish


def touch(*names):
    for path in map(Path, names):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()


def published(benchmark):
    job = {"results": "results", "figures": "figures", "benchmarks": [benchmark]}
    publish.main(job | {"identities": {}, "datasets": [], "whole": {"methods": [], "datasets": []}})
    return {path.as_posix() for path in Path().glob("*/published/**/*.*")}


def test_each_run_replaces_only_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_comparison(tmp_path, runs_of("Mine", [0.625]))
    touch("results/published/old.md", "results/published/compare/old.md")
    touch("results/compare/tables/a.md", "results/compare/report.html")
    touch("figures/compare/b.png", "figures/compare/series/mine/s0.svg")
    marked = "<!-- generated: {} -->\nstale\n<!-- end -->\n".format
    readme = Path("README.md")
    readme.write_text(marked("headline") + marked("leaderboard"), encoding="utf-8")

    comparison = {"results/published/compare/scores.csv", "results/published/compare/a.md"}
    comparison.add("figures/published/compare/b.png")
    assert published("compare") == comparison | {"results/published/old.md"}
    assert readme.read_text(encoding="utf-8").startswith(marked("headline"))

    write_results(tmp_path, [run("gsc", "Exact", 0.375, protocol="default")])
    assert published("paper") == comparison | {"results/published/scores.csv"}
    text = readme.read_text(encoding="utf-8")
    assert "0.375" in text and "0.625" in text and "stale" not in text


def test_the_comparison_page_holds_the_full_excerpts():
    text = (ROOT / "docs/comparison.md").read_text(encoding="utf-8")
    assert {found[2] for found in MARKED.finditer(text)} == set(EXCERPTS) - {"leaderboard"}
