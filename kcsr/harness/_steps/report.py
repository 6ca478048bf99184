"""Write the report."""

from pathlib import Path
from typing import Any

from kcsr.harness._present.report import write_report


def main(job: dict[str, Any]) -> None:
    write_report(Path(job["results"]), Path(job["figures"]))
