"""Copy each run's scores, tables and figures to the folders that git tracks, and into the docs."""

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

from kcsr.harness._plan.jobs import Folders
from kcsr.harness._present.leaderboard import excerpts as leaderboard_excerpts
from kcsr.harness._present.leaderboard.stored import Comparison
from kcsr.harness._present.tables import excerpts as paper_excerpts
from kcsr.harness._present.tables.results import Results
from kcsr.harness._present.tables.writer import fill_in
from kcsr.harness._store import published_runs
from kcsr.harness._store.files import atomic, file_name, read_json, write_text
from kcsr.harness._store.published_runs import LASTING, PublishedRuns, read_published, runs_file
from kcsr.harness._store.records import Run

PAGES = [Path("README.md"), Path("docs/reproduction.md"), Path("docs/comparison.md")]


class PublishJob(Folders):
    benchmarks: list[str]
    identities: dict[str, str]
    datasets: list[str]
    whole: dict[str, list[str]]


def main(job: PublishJob) -> None:
    results, figures = Path(job["results"]), Path(job["figures"])
    if "compare" in job["benchmarks"]:  # first, since it may refuse
        store_runs(results, job["identities"], job["datasets"], job["whole"])
    if "paper" in job["benchmarks"]:
        _copy_run(results, figures, "")
        _fill_pages(partial(fill_in, paper_excerpts.EXCERPTS, Results(results)))
    if "compare" in job["benchmarks"]:
        _copy_run(results, figures, "compare")
        _fill_pages(partial(fill_in, leaderboard_excerpts.EXCERPTS, Comparison(results)))


def store_runs(
    results: Path, identities: dict[str, str], datasets: list[str], whole: dict[str, list[str]]
) -> None:
    """`whole` names the methods and data sets of a comparison that leaves nothing out."""
    made = {
        method: PublishedRuns(identity, _lasting_runs(results, method, datasets))
        for method, identity in identities.items()
    }
    for method in whole["methods"]:
        path = runs_file(results / "published", method)
        before = read_published(path).datasets if path.exists() else {}
        now = made[method].datasets if method in made else {}
        if lost := [name for name in whole["datasets"] if name in before and name not in now]:
            raise ValueError(
                f"this comparison lacks the published runs of {method} on {', '.join(lost)}. "
                f"Publish a whole one, or delete {path} to withdraw them"
            )
    for method, runs in made.items():
        if runs.datasets:
            published_runs.add_published(runs_file(results / "published", method), runs)


def _lasting_runs(results: Path, method: str, datasets: list[str]) -> dict[str, list[Run]]:
    folder, file = results / "compare" / "runs", f"{file_name(method)}.json"
    runs = {name: read_json(folder / file_name(name) / file)["runs"] for name in datasets}
    return {name: own for name, own in runs.items() if all(r["status"] in LASTING for r in own)}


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


def _fill_pages(fill: Callable[[str], str]) -> None:
    for page in filter(Path.exists, PAGES):
        text = page.read_text(encoding="utf-8")
        if (filled := fill(text)) != text:
            write_text(page, filled)
