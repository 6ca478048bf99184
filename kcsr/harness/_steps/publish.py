"""Copy each run's scores, tables and figures to the folders that git tracks, and into the docs."""

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from kcsr.harness._present.leaderboard import excerpts as leaderboard_excerpts
from kcsr.harness._present.leaderboard.stored import Comparison
from kcsr.harness._present.tables import excerpts as paper_excerpts
from kcsr.harness._present.tables.results import Results
from kcsr.harness._store.files import atomic, write_text

PAGES = [Path("README.md"), Path("docs/reproduction.md"), Path("docs/comparison.md")]


def main(job: dict[str, Any]) -> None:
    results, figures = Path(job["results"]), Path(job["figures"])
    if "paper" in job["benchmarks"]:
        _copy_run(results, figures, "")
        _fill_pages(partial(paper_excerpts.fill_in, results=Results(results)))
    if "compare" in job["benchmarks"]:
        _copy_run(results, figures, "compare")
        _fill_pages(partial(leaderboard_excerpts.fill_in, comparison=Comparison(results)))


def _copy_run(results: Path, figures: Path, subfolder: str) -> None:
    """The page and the plots of single series are too large to track."""
    tables = (results / subfolder / "tables").glob("[!.]*")
    _replace(results / "published" / subfolder, [results / subfolder / "scores.csv", *tables])
    drawn = figures / subfolder
    _replace(
        figures / "published" / subfolder, [*drawn.glob("[!.]*.png"), *drawn.glob("[!.]*.pdf")]
    )


def _replace(folder: Path, files: list[Path]) -> None:
    """Folders within it stay: they belong to the other run."""
    for file in files:
        with atomic(folder / file.name) as temporary:
            shutil.copyfile(file, temporary)
    names = {file.name for file in files}
    for old in folder.glob("*"):
        if old.is_file() and old.name not in names:
            old.unlink()


def _fill_pages(fill_in: Callable[[str], str]) -> None:
    for page in filter(Path.exists, PAGES):
        text = page.read_text(encoding="utf-8")
        if (filled := fill_in(text)) != text:
            write_text(page, filled)
