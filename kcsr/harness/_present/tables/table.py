"""A table before it is given a format. All its strings are plain text, escaped on output."""

from dataclasses import dataclass, field

import pandas as pd

NOTHING = "This run has no results for this table."


@dataclass(frozen=True)
class Panel:
    """A grid whose first `n_labels` columns name the row. A blank first cell continues a group."""

    heading: str
    header: list[str]
    rows: list[list[str]]
    n_labels: int = 1


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    caption: str
    panels: list[Panel]
    notes: list[str]
    data: pd.DataFrame  # the tidy numbers, for the CSV
    narrow_panels: list[Panel] = field(default_factory=list)  # Markdown's, if `panels` are wide


def grouped(label: str, rows: list[list[str]]) -> list[list[str]]:
    """Put `label` before the first row and a blank before the others."""
    return [["" if index else label, *row] for index, row in enumerate(rows)]
