"""Publishing one run leaves the other's published files alone."""

from pathlib import Path

from kcsr.harness._steps import publish


def touch(*names):
    for path in map(Path, names):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()


def published(folder):
    nothing = {"methods": [], "datasets": []}
    publish.main({"folder": folder, "kept": nothing, **nothing})
    return {path.as_posix() for path in Path().glob("*/published/**/*.*")}


def test_each_run_replaces_only_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    touch("results/scores.csv", "results/compare/scores.csv")
    touch("results/published/old.md", "results/published/compare/old.md")
    touch("results/compare/tables/a.md", "results/compare/report.html")
    touch("figures/compare/b.png", "figures/compare/series/mine/s0.svg")

    comparison = {"results/published/compare/scores.csv", "results/published/compare/a.md"}
    comparison.add("figures/published/compare/b.png")
    assert published("compare") == comparison | {"results/published/old.md"}
    assert published("") == comparison | {"results/published/scores.csv"}
