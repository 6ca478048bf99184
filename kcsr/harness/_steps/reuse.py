"""Write published runs in place of new ones, where the data and settings are those published."""

from contextlib import suppress
from functools import cache
from pathlib import Path

from kcsr.harness._plan.jobs import ReuseJob
from kcsr.harness._plan.registry import Method
from kcsr.harness._run.cells import absent_runs, comparison_cells, problems_in, run_identity
from kcsr.harness._store.files import StoredFileError, read_json, write_json
from kcsr.harness._store.prepared import load_manifest
from kcsr.harness._store.published_runs import read_published
from kcsr.harness._store.records import Budget, Run

LIMITS = {"timeout": ["seconds", "predicted_seconds"], "memory": ["memory_mb"]}

Identities = dict[tuple[str, str], str]  # of runs, by count and sequence


def main(job: ReuseJob) -> None:
    manifest_in = cache(load_manifest)
    files = []
    for name, offer in job["offers"].items():
        published = read_published(Path(offer["file"])).datasets
        method = Method(**offer["method"])
        for dataset in offer["datasets"]:
            folder, output = Path(job["data"], dataset), Path(job["runs"], dataset, f"{name}.json")
            manifest = manifest_in(folder)
            cells = comparison_cells(method, manifest)
            if manifest["status"] != "ok":  # for which no method need be installed
                write_json(output, {"runs": absent_runs(cells, manifest)})
                files.append(str(output))
                continue
            wanted = {
                (cell["count"], problem.name): run_identity(offer["identity"], problem)
                for cell in cells
                for problem in problems_in(cell, method, folder, manifest)
            }
            if not _has_fresh_runs(output, wanted, job):
                runs = _fitting_runs(published.get(manifest["name"], []), wanted, job)
                if runs is None:
                    print(f"{name} on {dataset}: the data or settings are not those published")
                    continue
                write_json(output, {"runs": [run | {"reused": True} for run in runs]})
            files.append(str(output))
    write_json(Path(job["output"]), {"files": files})


def _fitting_runs(runs: list[Run], wanted: Identities, job: ReuseJob) -> list[Run] | None:
    """Those that a new job would make, in its order; None unless all of them are there."""
    known = {(run.get("count"), run["sequence"]): run for run in runs}
    for key, identity in wanted.items():
        run = known.get(key, {})
        if run.get("identity") != identity:
            return None
        if run["seed"] not in (None, job["seed"]) or not _ends_alike(run, job["budget"]):
            return None
    return [known[key] for key in wanted]


def _ends_alike(run: Run, budget: Budget) -> bool:
    """A result holds under any budget that it fits, and a stop only under the same limit."""
    if run["status"] == "ok":
        return all(run["needs"][resource] <= limit for resource, limit in budget.items())
    limits = LIMITS.get(run["status"])
    return limits is not None and all(run["budget"].get(k) == budget.get(k) for k in limits)


def _has_fresh_runs(output: Path, wanted: Identities, job: ReuseJob) -> bool:
    """Runs made in this folder stay, so that they can be published and their times compared."""
    with suppress(FileNotFoundError, StoredFileError):
        runs = read_json(output)["runs"]
        is_fresh = not any(run.get("reused") for run in runs)
        return is_fresh and _fitting_runs(runs, wanted, job) == runs
    return False
