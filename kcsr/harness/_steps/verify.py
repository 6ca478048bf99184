"""List the cells that differ from the published run."""

from pathlib import Path

from kcsr.harness._present.verify import compare
from kcsr.harness._store.records import Values


def main(job: Values) -> str:
    ours, published = Path(job["inputs"][0]), Path(job["published"])
    if not published.exists():
        raise ValueError(f"{published} is missing; a checkout of kcsr has it")
    agrees, text = compare(ours, published, job["tolerance"], job["metrics"])
    if not agrees:
        raise ValueError(f"{ours} does not agree with the published run:\n{text}")
    return f"{ours}:\n{text}"
