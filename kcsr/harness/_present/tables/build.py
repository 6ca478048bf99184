"""Build every table and write it in every format."""

from pathlib import Path

from kcsr.harness._present.tables import TABLE_NAMES
from kcsr.harness._present.tables.all_methods import all_methods
from kcsr.harness._present.tables.beside_paper import table2, table2_further, table3
from kcsr.harness._present.tables.comparison import comparison
from kcsr.harness._present.tables.growth import table1
from kcsr.harness._present.tables.latex import document, to_latex
from kcsr.harness._present.tables.markdown import to_markdown
from kcsr.harness._present.tables.results import Results
from kcsr.harness._present.tables.status import status
from kcsr.harness._present.tables.table import Table
from kcsr.harness._store.files import write_text
from kcsr.harness._store.scores_file import write_csv


def build_tables(results: Results) -> list[Table]:
    return [
        table1(results),
        table2(results),
        table2_further(results),
        table3(results),
        all_methods(results, "paper"),
        all_methods(results, "default"),
        comparison(results),
        status(results),
    ]


def write_tables(results: Path) -> None:
    folder = results / "tables"
    for table in build_tables(Results(results)):
        write_csv(folder / f"{table.name}.csv", table.data)
        write_text(folder / f"{table.name}.md", to_markdown(table))
        write_text(folder / f"{table.name}.tex", to_latex(table))
    write_text(folder / "tables.tex", document(TABLE_NAMES))
