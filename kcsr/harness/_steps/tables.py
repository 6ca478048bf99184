"""Write every table of the paper's run in every format."""

from pathlib import Path

from kcsr.harness._plan.jobs import Folders
from kcsr.harness._present.tables import markdown
from kcsr.harness._present.tables.all_methods import all_methods, comparison
from kcsr.harness._present.tables.beside_paper import status, table2, table2_further, table3
from kcsr.harness._present.tables.growth import table1
from kcsr.harness._present.tables.results import PROTOCOLS, TASKS, Results
from kcsr.harness._present.tables.table import Table
from kcsr.harness._present.writer import save_tables


def main(job: Folders) -> None:
    results = Results(Path(job["results"]))
    save_tables(build_tables(results), results.folder / "tables")


def build_tables(results: Results) -> list[Table]:
    printed = [build(results) for build in (table1, table2, table2_further, table3)]
    every = [all_methods(results, protocol) for protocol in PROTOCOLS]
    return [*printed, *every, comparison(results), status(results)]


def summary(results: Path) -> str:
    """What the terminal shows at the end: Table 2, and then every method that was run."""
    stored, panels = Results(results), []
    for task, suffix in TASKS.items():
        if columns := stored.accuracies(stored.untuned, task):
            heading = f"Mean ACC, {stored.untuned} protocol{suffix}"
            panels.append(stored.panel(heading, columns[0].entries, columns))
    table = table2(stored)
    notes = [note for note in stored.method_notes(stored.methods) if note not in table.notes]
    blocks = markdown.to_markdown(table).strip(), markdown.grids(panels), markdown.bullets(notes)
    return markdown.joined(*blocks).strip()
