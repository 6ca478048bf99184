"""What every reader is given, and what it returns."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any
from unicodedata import normalize

import numpy as np

from kcsr._readers.limits import TooLarge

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
    """A file's columns. A column without a name has the name ""."""

    names: list[str]
    columns: list[np.ndarray]
    matrix: np.ndarray | None = None  # the first columns, if the file stores them side by side
    all_features: bool = False  # the matrix is known to hold no time and no row numbers
    notes: list[str] = field(default_factory=list)
    # Given a row and a column of a text file, the line and what is written there.
    locate: Callable[[int, int], tuple[int, str]] | None = None
    warnings: list[str] = field(default_factory=list)
    text_shares: dict[int, float] = field(default_factory=dict)  # of cells, in numeric columns
    nominal: set[int] = field(default_factory=set)  # columns that the file declares as labels
    measured: set[int] = field(default_factory=set)  # columns known to be no clock

    @property
    def n_rows(self) -> int:
        return len(self.columns[0])

    def take(self, rows: np.ndarray) -> "Table":
        matrix = None if self.matrix is None else self.matrix[rows]
        columns = [] if matrix is None else list(matrix.T)
        columns += [column[rows] for column in self.columns[len(columns) :]]
        locate = self.locate
        return replace(
            self,
            columns=columns,
            matrix=matrix,
            notes=list(self.notes),
            warnings=list(self.warnings),
            measured=set(self.measured),
            locate=(lambda row, column: locate(int(rows[row]), column)) if locate else None,
        )

    def title(self, column: int) -> str:
        return self.names[column] or str(column)

    def place(self, row: int, column: int) -> str:
        line = f" (line {self.locate(row, column)[0]})" if self.locate else ""
        name = f" ({self.names[column]!r})" if self.names[column] else ""
        return f"row {row}{line}, column {column}{name}"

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


def plain(name: str) -> str:
    return normalize("NFKC", name).casefold().strip()


def listing(items: Sequence[object]) -> str:
    more = f" and {len(items) - MOST_LISTED:,} more" if len(items) > MOST_LISTED else ""
    return ", ".join(map(str, items[:MOST_LISTED])) + more


def is_numeric(column: np.ndarray) -> bool:
    return column.dtype.kind in "biuf"


def absent(column: np.ndarray) -> np.ndarray:
    """An empty cell is NaN, among texts too, or NaT."""
    return column != column


def as_column(cells: Any) -> np.ndarray:
    """Python's values as numbers if all are, else as texts."""
    cells = [np.nan if cell is None else cell for cell in cells]
    if all(isinstance(cell, int | float) for cell in cells):
        column = np.array(cells)
        if is_numeric(column):  # it is not for integers beyond 64 bits
            return column
    texts = [cell if isinstance(cell, float) and cell != cell else str(cell) for cell in cells]
    return np.array(texts, object)


def plain_value(cell: Any) -> Any:
    """A cell as text or a number of Python's, or None."""
    if cell != cell:
        return None
    if isinstance(cell, np.floating):
        number = float(str(cell))  # a float32 keeps its short spelling
        return None if np.isinf(number) else int(number) if number.is_integer() else number
    if isinstance(cell, np.datetime64):
        return str(np.datetime_as_string(cell, unit="auto"))
    is_integer = isinstance(cell, np.integer) and not isinstance(cell, np.timedelta64)
    return int(cell) if is_integer else str(cell).strip()


@contextmanager
def named_damage(kind: str) -> Iterator[None]:
    """Around a library's parser, which may fail in any way; one in Rust panics."""
    try:
        yield
    except (TooLarge, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        if isinstance(error, OSError) and error.filename:
            raise
        raise ValueError(f"it is damaged, cut short or no {kind} file ({error})") from error
