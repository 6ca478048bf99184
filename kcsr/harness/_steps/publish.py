"""Copy a benchmark's runs, scores, tables and figures to the folders that git tracks."""

import shutil
from pathlib import Path

from kcsr.harness._store.files import atomic, file_name, read_json
from kcsr.harness._store.published_runs import (
    LASTING,
    PublishedRuns,
    add_published,
    read_published,
    runs_file,
)
from kcsr.harness._store.records import Values
from kcsr.harness._store.stamps import is_version

RUN = ("method", "task", "protocol", "sequence", "seed")


def main(job: Values) -> None:
    results, figures = Path("results", job["folder"]), Path("figures", job["folder"])
    published = Path("results/published", job["folder"])
    made = {method: _lasting_runs(results, method, job["datasets"]) for method in job["methods"]}
    for method in job["kept"]["methods"]:
        path = runs_file(published, method)
        stored = read_published(path).datasets if path.exists() else {}
        before = {name: runs for name, runs in stored.items() if runs}
        now = runs.datasets if (runs := made.get(method)) else {}
        if lost := [name for name in job["kept"]["datasets"] if name in before.keys() - now]:
            raise ValueError(
                f"this comparison lacks the published runs of {method} on {', '.join(lost)}. "
                f"Publish a whole one, or delete {path} to withdraw them"
            )
    for method, runs in made.items():
        if runs:
            add_published(runs_file(published, method), runs)
    # The page and the plots of single series are too large to track.
    # A search is not part of a run, so its table stays until there is a newer one.
    searched = [*results.glob("tuning.csv"), *published.glob("tuning.csv")][:1]
    _replace(published, [results / "scores.csv", *searched, *results.glob("tables/[!.]*")])
    drawn = [*figures.glob("[!.]*.png"), *figures.glob("[!.]*.pdf")]
    _replace(Path("figures/published", job["folder"]), drawn)


def _lasting_runs(results: Path, method: str, datasets: list[str]) -> PublishedRuns | None:
    """By data set. The others go under names that no data set can have."""
    file = f"{file_name(method)}.json"
    paths = {name: results / "runs" / file_name(name) / file for name in datasets}
    paths[".growth"] = results / "growth" / file
    searches = {name: results / "searches" / file_name(name) / file for name in datasets}
    paths |= {f".search/{name}": path for name, path in searches.items()}
    outputs = {name: read_json(path) for name, path in paths.items() if path.exists()}
    outputs = {
        name: output
        for name, output in outputs.items()
        if output.get("runs") and all(run["status"] in LASTING for run in output["runs"])
    }
    if not outputs:
        return None
    first = next(iter(outputs.values()))
    outputs = {name: one for name, one in outputs.items() if one["code"] == first["code"]}
    for name in outputs.keys() & datasets:
        # An objective takes n² time, which reusing a run should save too.
        rows = read_json(results / "scores" / f"{file_name(name)}.json")["rows"]
        known = {tuple(map(row.get, RUN)): row["objective"] for row in rows if "objective" in row}
        for run in outputs[name]["runs"]:
            if (value := known.get(tuple(map(run.get, RUN)))) is not None:
                run["objective"] = value
    # Published runs serve other machines, so they hold whatever versions are installed there.
    stamps = {k: v for one in outputs.values() for k, v in one["rests_on"].items()}
    rests_on = {name: stamps[name] for name in sorted(stamps) if not is_version(name)}
    runs = {name: one["runs"] for name, one in outputs.items()}
    return PublishedRuns(first["code"], first["signature"], rests_on, runs)


def _replace(folder: Path, files: list[Path]) -> None:
    """Folders within it stay: they hold the runs, or another benchmark."""
    for file in files:
        with atomic(folder / file.name) as temporary:
            shutil.copyfile(file, temporary)
    names = {file.name for file in files}
    for old in folder.glob("*"):
        if old.is_file() and old.name not in names:
            old.unlink()
