"""A table before it is given a format. All its strings are plain text, escaped on output."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import reduce
from operator import or_

import pandas as pd

NOTHING = "This run has no results for this table."
_NUMBER = re.compile(r"[-+<]?\d[\d,]*(?P<tail>[\d.±/%]*[†‡*]*)")


class Best(str):
    """A cell that every format sets in bold."""


@dataclass(frozen=True)
class Panel:
    """A grid whose first `n_labels` columns name the row. A blank first cell continues a group."""

    heading: str
    header: list[str]
    rows: list[list[str]]
    n_labels: int = 1

    def numeric_columns(self) -> list[bool]:
        return [
            index >= self.n_labels and any(_NUMBER.fullmatch(row[index]) for row in self.rows)
            for index in range(len(self.header))
        ]

    def paddings(self) -> list[list[str]]:
        """For each cell, the text that, unseen after it, aligns a column's decimal points."""
        columns = [
            _paddings([row[index] for row in self.rows]) if numeric else [""] * len(self.rows)
            for index, numeric in enumerate(self.numeric_columns())
        ]
        return [list(row) for row in zip(*columns, strict=True)]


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


def mark_best(texts: Iterable[str], values: Iterable[float], lowest: bool = False) -> list[str]:
    """Mark the texts of the best value, as printed to three decimals. NaN does not compete."""
    rounded = [round(value + 1e-9, 3) for value in values]
    rivals = [value for value in rounded if not math.isnan(value)]
    best = (min if lowest else max)(rivals) if len(rivals) > 1 else None
    pairs = zip(texts, rounded, strict=True)
    return [Best(text) if value == best else text for text, value in pairs]


def from_columns(heading: str, columns: Iterable[tuple[str, Iterable[str]]]) -> Panel:
    header, cells = zip(*columns, strict=True)
    return Panel(heading, list(header), [list(row) for row in zip(*cells, strict=True)])


def _paddings(texts: list[str]) -> list[str]:
    # Digits are equally wide, and the order of characters does not change their total width.
    tails = {
        text: Counter(re.sub(r"\d", "0", number["tail"]))
        for text in texts
        if (number := _NUMBER.fullmatch(text))
    }
    widest = reduce(or_, tails.values())
    return ["".join((widest - tails.get(text, widest)).elements()) for text in texts]
