"""A table before it is given a format. Its strings are plain text, escaped on output."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import NamedTuple

import pandas as pd

NOTHING = "This run has no results for this table."
NONE = "–"
_NUMBER = re.compile(r"[-+<]?\d[\d,]*(?P<tail>[\d.±/%]*[†‡*]*)")

Pick = Callable[[list[float]], float]  # max or min


@dataclass(frozen=True)
class Number:
    """Written with its `tail`, which holds a spread and marks; a missing one is a dash."""

    value: float
    places: int = 3
    tail: str = ""
    kind: str = "f"  # as in a format specification

    def __str__(self) -> str:
        text = format(self.value, f"z.{self.places}{self.kind}") + self.tail
        return NONE if math.isnan(self.value) else text


Entry = Number | str


class Best(str):
    """A cell that every format sets in bold."""


class Column(NamedTuple):
    """Entries by the name of their row. A row without one gets a dash."""

    header: str
    entries: Mapping[str, Entry]
    best: Pick | None = None


class Panel:
    """A grid whose first `n_labels` columns name the row. Rows that start alike form a group."""

    def __init__(
        self, heading: str, header: list[str], rows: Iterable[Sequence[Entry]], n_labels: int = 1
    ) -> None:
        self.heading, self.header, self.n_labels = heading, header, n_labels
        self.rows, group = [], ""
        for row in rows:
            label, *cells = (one if isinstance(one, Best) else str(one) for one in row)
            self.rows.append(["" if label == group else label, *cells])
            group = label
        self.numeric_columns = [
            index >= n_labels and any(_NUMBER.fullmatch(row[index]) for row in self.rows)
            for index in range(len(header))
        ]

    def paddings(self) -> list[tuple[str, ...]]:
        """For each cell, the text that, unseen after it, aligns a column's decimal points."""
        columns = zip(zip(*self.rows, strict=True), self.numeric_columns, strict=False)
        padded = (_paddings(texts) if numeric else [""] * len(texts) for texts, numeric in columns)
        return list(zip(*padded, strict=True))


class Table(NamedTuple):
    name: str
    title: str
    caption: str
    panels: list[Panel]
    notes: list[str]
    data: pd.DataFrame  # the tidy numbers, for the CSV
    narrow: Panel | None = None  # Markdown's, if `panels` are wide


def score(mean: float, spread: float = math.nan, marks: str = "") -> Number:
    # The nudge rounds the paper's four decimals half up, whatever their binary error.
    return Number(mean + 1e-9, 3, f"±{spread + 1e-9:.3f}" * (not math.isnan(spread)) + marks)


def duration(seconds: float, is_reused: bool = False, marks: str = "") -> Entry:
    """A reused run has no time where that would stand beside those of this machine."""
    if is_reused and math.isnan(seconds):
        return "reused"
    if seconds < 0.001:
        return f"<0.001{marks}"
    return Number(seconds, 0, marks) if seconds >= 10 else Number(seconds, 2, marks, "g")


def listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def mark_best(entries: Iterable[Entry], pick: Pick | None = max) -> list[Entry]:
    """Mark the best number, rounded as it is written, if it has a rival. Words do not compete."""
    rounded = [
        (one, round(float(one.value), one.places) if isinstance(one, Number) else math.nan)
        for one in entries
    ]
    rivals = [value for _, value in rounded if not math.isnan(value)]
    best = pick(rivals) if pick and len(rivals) > 1 else math.nan
    return [Best(one) if value == best else one for one, value in rounded]


def _paddings(texts: Sequence[str]) -> list[str]:
    # Digits are equally wide, and the order of characters does not change their total width.
    tails = [found and re.sub(r"\d", "0", found["tail"]) for found in map(_NUMBER.fullmatch, texts)]
    shapes = {tail: Counter(tail) for tail in dict.fromkeys(tails) if tail is not None}
    widest = reduce(or_, shapes.values())
    lacking = {tail: "".join((widest - shape).elements()) for tail, shape in shapes.items()}
    return ["" if tail is None else lacking[tail] for tail in tails]
