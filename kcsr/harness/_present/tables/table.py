"""A table before it is given a format, and how its numbers are written and marked.

All its strings are plain text, escaped on output.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import or_
from typing import NamedTuple

import pandas as pd

NOTHING = "This run has no results for this table."
NONE = "–"
_NUMBER = re.compile(r"[-+<]?\d[\d,]*(?P<tail>[\d.±/%]*[†‡*]*)")
_LEADING_NUMBER = re.compile(r"\d+(\.\d+)?")

Pick = Callable[[list[float]], float]  # max or min


class Best(str):
    """A cell that every format sets in bold."""


class Column(NamedTuple):
    """Cells by the name of their row. A row without one gets a dash."""

    header: str
    texts: Mapping[str, str] | pd.Series
    best: Pick | None = None

    def cells(self, rows: list[str]) -> list[str]:
        texts = [self.texts.get(row, NONE) for row in rows]
        return mark_best(texts, self.best) if self.best else texts


class Panel:
    """A grid whose first `n_labels` columns name the row. Rows that start alike form a group."""

    def __init__(
        self, heading: str, header: list[str], rows: Iterable[Sequence[str]], n_labels: int = 1
    ) -> None:
        self.heading, self.header, self.n_labels = heading, header, n_labels
        self.rows, group = [], ""
        for label, *cells in rows:
            self.rows.append(["" if label == group else label, *cells])
            group = label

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


def number_text(value: float, spec: str, missing: str = NONE) -> str:
    return missing if math.isnan(value) else format(value, spec)


def score_text(mean: float, spread: float = math.nan) -> str:
    # The nudge rounds the paper's four decimals half up, whatever their binary error.
    text = number_text(mean + 1e-9, ".3f")
    return text if math.isnan(mean + spread) else f"{text}±{spread + 1e-9:.3f}"


def seconds_text(seconds: float) -> str:
    return "<0.001" if seconds < 0.001 else number_text(seconds, ".0f" if seconds >= 10 else ".2g")


def listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def mark_best(texts: Iterable[str], pick: Pick = max) -> list[str]:
    """Mark the best number as it is printed, if it has a rival. Words do not compete."""
    texts = list(texts)
    values = {text: float(found[0]) for text in texts if (found := _LEADING_NUMBER.match(text))}
    rivals = [values[text] for text in texts if text in values]
    best = pick(rivals) if len(rivals) > 1 else math.nan
    return [Best(text) if values.get(text) == best else text for text in texts]


def _paddings(texts: list[str]) -> list[str]:
    # Digits are equally wide, and the order of characters does not change their total width.
    tails = {
        text: re.sub(r"\d", "0", number["tail"])
        for text in texts
        if (number := _NUMBER.fullmatch(text))
    }
    shapes = {tail: Counter(tail) for tail in dict.fromkeys(tails.values())}
    widest = reduce(or_, shapes.values())
    lacking = {tail: "".join((widest - shape).elements()) for tail, shape in shapes.items()}
    return [lacking[tails[text]] if text in tails else "" for text in texts]
