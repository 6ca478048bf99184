"""Copy a run's scores, tables and figures to the folders that git tracks, and into the docs."""

import shutil
from pathlib import Path
from typing import Any

from kcsr.harness._present.tables.excerpts import fill_in
from kcsr.harness._present.tables.results import Results
from kcsr.harness._store.files import write_text

PAGES = [Path("README.md"), Path("docs/reproduction.md")]


def main(job: dict[str, Any]) -> None:
    results, figures = Path(job["results"]), Path(job["figures"])
    _replace(results / "published", [results / "scores.csv", *(results / "tables").glob("[!.]*")])
    _replace(figures / "published", [*figures.glob("[!.]*.png"), *figures.glob("[!.]*.pdf")])
    for page in filter(Path.exists, PAGES):
        text = page.read_text(encoding="utf-8")
        if (filled := fill_in(text, Results(results))) != text:
            write_text(page, filled)


def _replace(folder: Path, files: list[Path]) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for file in files:
        shutil.copyfile(file, folder / file.name)
