"""Write the tables."""

from pathlib import Path
from typing import Any

from kcsr.harness._present.tables.build import write_tables


def main(job: dict[str, Any]) -> None:
    write_tables(Path(job["results"]))
