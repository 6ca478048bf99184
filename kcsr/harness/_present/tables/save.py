"""Write tables in every format."""

from pathlib import Path

from kcsr.harness._present.tables.latex import document, to_latex
from kcsr.harness._present.tables.markdown import to_markdown
from kcsr.harness._present.tables.table import Table
from kcsr.harness._store.files import write_text
from kcsr.harness._store.scores_file import write_csv


def save_tables(tables: list[Table], folder: Path) -> None:
    for table in tables:
        write_csv(folder / f"{table.name}.csv", table.data)
        write_text(folder / f"{table.name}.md", to_markdown(table))
        write_text(folder / f"{table.name}.tex", to_latex(table))
    write_text(folder / "tables.tex", document(table.name for table in tables if table.panels))
