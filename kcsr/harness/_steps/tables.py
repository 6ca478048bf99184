"""Write every table in every format."""

from pathlib import Path

from kcsr.harness._plan.jobs import Folders
from kcsr.harness._present.tables.build import build_tables
from kcsr.harness._present.tables.results import Results
from kcsr.harness._present.tables.writer import save_tables


def main(job: Folders) -> None:
    results = Results(Path(job["results"]))
    save_tables(build_tables(results), results.folder / "tables")
