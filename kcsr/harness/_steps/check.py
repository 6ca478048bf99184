"""Fail the command if a run has failed, or if data is missing that `strict` demands."""

from pathlib import Path

from kcsr.harness._present.summary import first_runs, missing
from kcsr.harness._store.records import Values


def main(job: Values) -> None:
    # A licence cannot be fetched, so it is demanded only for a data set chosen by name.
    complaints = [
        f"strict: no data for {manifest['name']}: {manifest['message']}"
        for manifest in missing(job["inputs"] if "by_name" in job else [])
        if manifest["reason"] != "needs licence" or job["by_name"]
    ]
    if failed := first_runs(job.get("runs", []), "failed"):
        complaints.append(f"runs failed in {len(failed)} jobs; the lines below say which")
    if complaints:
        raise ValueError("\n".join(complaints))
    Path(job["output"]).touch()
