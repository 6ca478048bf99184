"""What every reader is given, and what it returns."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from unicodedata import normalize

import numpy as np
import pandas as pd

MOST_LISTED = 12


@dataclass(frozen=True)
class Options:
    """How to read a file. Messages name these fields in backticks."""

    columns: Sequence[str] | None = None
    time_column: str | None = None
    label_column: str | None = None
    missing: str | None = "error"  # None is "error" too
    variable: str | None = None
    transpose: bool = False
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: int | None = None
    sheet: str | None = None
    missing_codes: Sequence[str] | None = None
    sort: bool = False
    split: str | None = None
    pivot: str | None = None


@dataclass
class Table:
    """A file's DataFrame, and what else the file tells. Columns are addressed by their place."""

    frame: pd.DataFrame  # its index counts the file's rows; names may be "" and may repeat
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    matrix_width: int = 0  # so many of the first columns are one array, which is never copied
    all_features: bool = False  # that array is known to hold no time and no row numbers
    keeps_text: bool = False  # its text is not meant as numbers
    declared: dict[int, str] = field(default_factory=dict)  # roles that the file gives to columns
    text_shares: dict[int, float] = field(default_factory=dict)  # of cells, in numeric columns
    # Of a text file: its marks, and for a row and a column the line and what is written there.
    delimiter: str = ","
    decimal: str | None = None
    source: Callable[[int, int], tuple[int, str]] | None = None

    @property
    def n_rows(self) -> int:
        return len(self.frame)

    @property
    def names(self) -> pd.Index:
        return self.frame.columns

    @cached_property
    def columns(self) -> list[pd.Series]:
        """Many times quicker than asking a wide frame for one column after another."""
        return [column for _, column in self.frame.items()]

    def values(self, index: int) -> np.ndarray:
        return self.columns[index].to_numpy()

    def put(self, index: int, values: np.ndarray | pd.Series) -> None:
        self.frame.isetitem(index, values)
        self.columns[index] = self.frame.iloc[:, index]

    def take(self, rows: np.ndarray | slice) -> "Table":
        frame = self.frame.iloc[rows].copy(deep=False)
        return replace(self, frame=frame, notes=[*self.notes], warnings=[*self.warnings])

    def title(self, column: int) -> str:
        return self.names[column] or str(column)

    def titles(self, columns: Iterable[int]) -> str:
        return ",".join(map(self.title, columns))

    def explain(self, reasons: dict[int, str]) -> str:
        return listing([f"{self.title(index)} ({why})" for index, why in reasons.items()])

    def warn_of_loss(self, what: str, which: str, option: str) -> None:
        self.warnings.append(f"most of its numeric {what} are left out: {which} (see `{option}`)")

    def cell(self, row: int, column: int) -> tuple[str, str]:
        """Where a cell is, and what the file has there."""
        name = f" ({self.names[column]!r})" if self.names[column] else ""
        if self.source is None:
            return f"row {row}, column {column}{name}", str(self.frame.iat[row, column])
        line, written = self.source(self.frame.index[row], column)
        return f"row {row} (line {line}), column {column}{name}", written

    def describe(self, row: int, column: int) -> str:
        return "{} holds {!r}".format(*self.cell(row, column))

    def find(self, wanted: str) -> int:
        """The column of that name, or else of that index."""
        for spelling in (str, plain):
            found = [i for i, name in enumerate(self.names) if spelling(name) == spelling(wanted)]
            if len(found) > 1:
                raise ValueError(f"columns {listing(found)} are all named {wanted!r}; use an index")
            if found:
                return found[0]
        count = len(self.names)
        if wanted.removeprefix("-").isdecimal() and -count <= int(wanted) < count:
            return int(wanted) % count
        titles = [self.title(column) for column in range(count)]
        titles = list(dict.fromkeys(get_close_matches(wanted, titles) + titles))
        raise ValueError(f"there is no column {wanted!r}; valid ones: {listing(titles)}")

    def find_all(self, wanted: str | None) -> list[int]:
        """One column, or several like A,B."""
        if wanted is None:
            return []
        items = [wanted] if plain(wanted) in map(plain, self.names) else wanted.split(",")
        return list(dict.fromkeys(map(self.find, items)))


def frame_of(names: Iterable[str], columns: Iterable[np.ndarray]) -> pd.DataFrame:
    native = (x.astype(x.dtype.newbyteorder("="), copy=False) for x in columns)
    typed = (pd.Series(x, dtype=object) if x.dtype.hasobject else x for x in native)
    return named(pd.DataFrame(dict(enumerate(typed)), copy=False), names)


def named(frame: pd.DataFrame, names: Iterable[str]) -> pd.DataFrame:
    frame.columns = pd.Index(list(names), dtype=object)
    return frame


def plain(name: str) -> str:
    return normalize("NFKC", name).casefold().strip()


def listing(items: Sequence[object]) -> str:
    more = f" and {len(items) - MOST_LISTED:,} more" if len(items) > MOST_LISTED else ""
    return ", ".join(map(str, items[:MOST_LISTED])) + more


def is_numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "biuf"


def plain_value(cell: object) -> str | int | float | None:
    """A cell as text or a number of Python's, or None."""
    if pd.isna(cell):
        return None
    if isinstance(cell, np.floating):
        number = float(str(cell))  # a float32 keeps its short spelling
        return None if np.isinf(number) else int(number) if number.is_integer() else number
    if isinstance(cell, pd.Timestamp):
        return str(np.datetime_as_string(cell.tz_localize(None).to_datetime64(), unit="auto"))
    return int(cell) if isinstance(cell, np.integer) else str(cell).strip() or None
