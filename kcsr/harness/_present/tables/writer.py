"""Write tables to files in every format, and into the documentation's pages."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeVar

from kcsr.harness._present.tables import latex, markdown
from kcsr.harness._present.tables.table import Panel, Table
from kcsr.harness._store.files import write_text
from kcsr.harness._store.scores_file import write_csv

MARKED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)

Excerpt = Panel | list[str] | str  # a grid, sentences, or Markdown
Run = TypeVar("Run")


def save_tables(tables: list[Table], folder: Path) -> None:
    for table in tables:
        write_csv(folder / f"{table.name}.csv", table.data)
        write_text(folder / f"{table.name}.md", markdown.to_markdown(table))
        write_text(folder / f"{table.name}.tex", latex.to_latex(table))
    write_text(folder / "tables.tex", latex.document(one.name for one in tables if one.panels))


def fill_in(excerpts: Mapping[str, Callable[[Run], Excerpt]], run: Run, text: str) -> str:
    """Replace what stands between each excerpt's markers. Other markers are left as they are."""

    def filled(found: re.Match[str]) -> str:
        if found[2] not in excerpts:
            return found[0]
        excerpt = excerpts[found[2]](run)
        if not isinstance(excerpt, str):
            excerpt = (
                markdown.grid(excerpt) if isinstance(excerpt, Panel) else markdown.bullets(excerpt)
            )
        return f"{found[1]}\n{excerpt}\n\n{found[3]}"

    return MARKED.sub(filled, text)
