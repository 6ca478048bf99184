"""Write published runs in place of new ones, where the data and settings are those published."""

from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from kcsr.harness._run.cells import absent_runs, cells_of, problems_in, run_identity
from kcsr.harness._store.files import StoredFileError, read_json, write_json
from kcsr.harness._store.prepared import load_manifest
from kcsr.harness._store.published_runs import Run, read_published

LIMITS = {"timeout": ["seconds", "predicted_seconds"], "memory": ["memory_mb"]}


def main(job: dict[str, Any]) -> None:
    manifest_in = cache(load_manifest)
    files = []
    for method, offer in job["offers"].items():
        published = read_published(Path(offer["file"])).datasets
        for dataset in offer["datasets"]:
            folder, output = (
                Path(job["data"], dataset),
                Path(job["runs"], dataset, f"{method}.json"),
            )
            manifest = manifest_in(folder)
            wanted = job | offer | {"benchmark": "compare", "data": folder}
            if manifest["status"] != "ok":  # for which no method need be installed
                write_json(output, {"runs": absent_runs(wanted, manifest)})
            elif not _has_fresh_runs(output, wanted, manifest):
                runs = fitting_runs(published.get(manifest["name"], []), wanted, manifest)
                if runs is None:
                    print(f"{method} on {dataset}: the data or settings are not those published")
                    continue
                write_json(output, {"runs": [run | {"reused": True} for run in runs]})
            files.append(str(output))
    write_json(Path(job["output"]), {"files": files})


def fitting_runs(
    runs: list[Run], job: dict[str, Any], manifest: dict[str, Any]
) -> list[Run] | None:
    """Those that a new job would make, in its order; None unless all of them are there."""
    known = {(run.get("count"), run["sequence"]): run for run in runs}
    found = []
    for cell in cells_of(job, manifest):
        for problem in problems_in(cell, job, manifest):
            run = known.get((cell["count"], problem.name), {})
            if run.get("identity") != run_identity(job["identity"], problem):
                return None
            if run["seed"] not in (None, job["seed"]) or not _ends_alike(run, job["budget"]):
                return None
            found.append(run)
    return found


def _ends_alike(run: Run, budget: dict[str, float]) -> bool:
    """A result holds under any budget that it fits, and a stop only under the same limit."""
    if run["status"] == "ok":
        return all(run["needs"][resource] <= limit for resource, limit in budget.items())
    limits = LIMITS.get(run["status"])
    return limits is not None and all(run["budget"].get(k) == budget.get(k) for k in limits)


def _has_fresh_runs(output: Path, job: dict[str, Any], manifest: dict[str, Any]) -> bool:
    """Runs made in this folder stay, so that they can be published and their times compared."""
    with suppress(FileNotFoundError, StoredFileError):
        runs = read_json(output)["runs"]
        is_fresh = not any(run.get("reused") for run in runs)
        return is_fresh and fitting_runs(runs, job, manifest) == runs
    return False
