"""How the lines of a text file split into cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kcsr._readers.cells import LIMIT, is_missing, is_number, is_value
from kcsr._readers.table import Options

SPACES = " "
ONE_COLUMN = "\x1f"  # a delimiter that no line holds
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES}
JUDGED_ROWS, JUDGED_COLUMNS = 20, 50
VALUE_LIKE = re.compile(r"\d|true|false", re.IGNORECASE)
DECLARED_DELIMITER = re.compile(r'"?sep=([ -~\t])"?\s*')  # a first line that Excel obeys


class Row(NamedTuple):
    line: int  # on which it starts, from 1
    cells: list[str]
    is_comment: bool = False

    @property
    def width(self) -> int:
        """Up to its last filled cell."""
        return next((len(self.cells) - back for back, x in enumerate(reversed(self.cells)) if x), 1)

    def value_columns(self) -> list[int]:
        """Of the first columns and a spread of the others, those that hold a number or a time."""
        count = len(self.cells)
        others = range(count - 1, JUDGED_COLUMNS - 1, -(count // JUDGED_COLUMNS + 1))
        return [i for i in (*range(min(count, JUDGED_COLUMNS)), *others) if is_value(self.cells[i])]


def split_rows(lines: Iterable[str], delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """The rows that are not blank, with their cells stripped."""
    if delimiter == SPACES:
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            if cells:
                yield Row(line, [cell.strip() for cell in cells])
            line = reader.line_num + first_line
    except csv.Error:  # a cell of enormous length: this is not the delimiter
        return


def find_delimiter(lines: list[str], options: Options) -> str:
    if options.delimiter is not None:
        delimiter = DELIMITER_NAMES.get(options.delimiter, options.delimiter)
        if len(delimiter.encode()) != 1 or delimiter in '"\n':
            raise ValueError(f"`delimiter` must be one character, tab or space, got {delimiter!r}")
        return delimiter
    if declared := DECLARED_DELIMITER.fullmatch(lines[0]):
        return declared[1]
    filled = [line for line in lines if VALUE_LIKE.search(line) and not line.startswith("# ")]
    typical = [LIMIT.sub("", line) for line in filled[len(filled) // 2 :][-JUDGED_ROWS:]]
    rows = {
        mark: [row for line in typical for row in split_rows([line], mark)]
        for mark in ("\t", ";", "|", ",", SPACES)
    }
    # The right delimiter leaves the most text in cells that are numbers or times.
    scores = {
        mark: sum(len(x.cells[i]) for x in found if len(x.cells) > 1 for i in x.value_columns())
        for mark, found in rows.items()
    }
    spaced = (cell for row in rows[SPACES] for cell in row.cells[:JUDGED_COLUMNS])
    if not all(is_value(cell) or is_missing(cell) for cell in spaced):
        scores[SPACES] = min(scores[SPACES], 1)  # dates and text hold spaces too
    best = max(scores, key=scores.__getitem__)
    if scores[best] == 0 or (best == "," and _commas_are_in_numbers(lines, options.decimal)):
        return ONE_COLUMN
    return best


def _commas_are_in_numbers(lines: list[str], decimal: str | None) -> bool:
    """Tell one column of numbers like 1,5 from two columns of integers."""
    filled = [line.strip() for line in lines if not is_missing(line)]
    if not filled or not is_number(filled[-1]):
        return False
    first = next((index for index, line in enumerate(filled) if is_number(line)), len(filled))
    above, numbers = filled[:first], filled[first:]
    if not numbers or not all(map(is_number, numbers)) or (above and "," in above[-1]):
        return False
    if decimal == "," or above:
        return True
    return any(re.search(r",0\d|^-0,|^[^,]*$", line) for line in numbers)


def usual_width(rows: list[Row]) -> int:
    return Counter(row.width for row in rows).most_common(1)[0][0]
