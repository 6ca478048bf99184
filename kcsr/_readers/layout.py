"""Where the table lies in a text file, judged from the file's first lines."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from kcsr._readers import names as known
from kcsr._readers.cells import QUALIFIED, STRAYS, UNIT, is_missing, is_number, is_value
from kcsr._readers.table import Options

SPACES = " "
ONE_COLUMN = "\x1f"  # a delimiter that no line holds
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES}
JUDGED_ROWS, JUDGED_COLUMNS = 20, 50
VALUE_LIKE = re.compile(r"\d|true|false", re.IGNORECASE)
UNIT_CELL = re.compile(
    rf"-|\[.*\]|\(.*\)|{UNIT.pattern}|\S{{1,4}}/\S{{1,4}}"
    r"|TS|RN|\d+[sdn]"  # Campbell's time and record, and the USGS's types
    r"|(?i:deg(rees?)? ?[cf]?|volts?|met(er|re)s|feet|seconds|percent|counts|[dmy]{2,4}\W[dmy].*)"
)
PROSE = re.compile(
    r"(?i)(^| )(an?|and|are|by|for|from|in|is|not|of|the|to|was|were|with) \w\w|[.:]$"
)
MARKER = re.compile(r"[#%/!;*]+|~A\w*")  # before the names in other programs' comments
DECLARED_DELIMITER = re.compile(r'"?sep=([ -~\t])"?\s*')  # a first line that Excel obeys


class Row(NamedTuple):
    line: int  # on which it starts, from 1
    cells: list[str]


@dataclass
class Layout:
    delimiter: str
    names: list[str]
    rows: list[Row]  # the first rows of data


def split_rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """The rows that are not blank, with their cells stripped."""
    if delimiter == SPACES:
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells:
                yield Row(line, [cell.strip() for cell in cells])
            line = reader.line_num + 1
    except csv.Error:  # a cell of enormous length: this is not the delimiter
        return


def find_layout(lines: list[str], options: Options, notes: list[str]) -> Layout:
    delimiter = _delimiter(lines, options)
    # numpy.savetxt puts "# " before the names.
    rows = [
        row
        for row in split_rows((line.removeprefix("# ") for line in lines), delimiter)
        if (any(row.cells) or row.cells == [""])
        and not DECLARED_DELIMITER.fullmatch(lines[row.line - 1])
    ]
    comments = {index + 1 for index, line in enumerate(lines) if line.startswith("# ")}
    if options.header is None:
        above, data = _find_data(rows, comments)
        header = _choose_names(above, data, comments, delimiter)
    else:
        header = next((row for row in rows if row.line == options.header), None)
        if options.header and not header:
            raise ValueError(f"`header` is {options.header}, but no row starts on that line")
        data = [row for row in rows if row.line > options.header and row.line not in comments]
        while header and len(data) > 1 and not _value_columns(data[0].cells):
            if all(map(is_missing, data[0].cells)) or any(map(QUALIFIED.fullmatch, data[0].cells)):
                break
            del data[0]  # units or remarks below the names
    if not data:
        raise ValueError("it has no samples: no row holds numbers")
    names = _names(header, data, delimiter, lines)
    header = header if any(names) else None
    if skipped := [row.line for row in rows if row.line < data[0].line and row is not header]:
        span = f"line {skipped[0]}" if len(skipped) == 1 else f"lines {skipped[0]}-{skipped[-1]}"
        notes.append(f"the data starts on line {data[0].line}; skipped {span} (see `header`)")
    elif header and data[0].line > header.line + 1:
        notes.append(f"the data starts on line {data[0].line}; empty lines do not count as rows")
    if header and any(map(is_number, header.cells[:JUDGED_COLUMNS])):
        notes.append(f"line {header.line} is taken as column names (see `header`)")
    return Layout(delimiter, names, data)


def _delimiter(lines: list[str], options: Options) -> str:
    if options.delimiter is not None:
        delimiter = DELIMITER_NAMES.get(options.delimiter, options.delimiter)
        if len(delimiter.encode()) != 1 or delimiter in '"\n':
            raise ValueError(f"`delimiter` must be one character, tab or space, got {delimiter!r}")
        return delimiter
    if declared := DECLARED_DELIMITER.fullmatch(lines[0]):
        return declared[1]
    filled = [line for line in lines if VALUE_LIKE.search(line) and not line.startswith("# ")]
    typical = filled[len(filled) // 2 :][-JUDGED_ROWS:]
    cells = {
        mark: [row.cells for line in typical for row in split_rows([line], mark)]
        for mark in ("\t", ";", "|", ",", SPACES)
    }
    # The right delimiter leaves the most text in cells that are numbers or times.
    scores = {
        mark: sum(
            len(row[column]) for row in rows if len(row) > 1 for column in _value_columns(row)
        )
        for mark, rows in cells.items()
    }
    spaced = (cell for row in cells[SPACES] for cell in row[:JUDGED_COLUMNS])
    if not all(is_value(cell) or is_missing(cell) for cell in spaced):
        scores[SPACES] = min(scores[SPACES], 1)  # dates and text hold spaces too
    best = max(scores, key=scores.__getitem__)
    if scores[best] == 0 or (best == "," and _commas_are_in_numbers(lines, options.decimal)):
        return ONE_COLUMN
    return best


def _value_columns(cells: list[str]) -> list[int]:
    """Of the first columns and a spread of the others, those that hold a number or a time."""
    first = range(min(len(cells), JUDGED_COLUMNS))
    others = range(len(cells) - 1, JUDGED_COLUMNS - 1, -(len(cells) // JUDGED_COLUMNS + 1))
    return [column for column in (*first, *others) if is_value(cells[column])]


def _typical(rows: list[Row]) -> list[list[str]]:
    """The last rows that hold values; the first ones may be details above the table."""
    found = (row.cells for row in reversed(rows) if _value_columns(row.cells))
    last = list(islice(found, 2 * JUDGED_ROWS))
    return last[: (len(last) + 1) // 2]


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


def _find_data(rows: list[Row], comments: set[int]) -> tuple[list[Row], list[Row]]:
    """The rows above the data that may hold names, and the rows of data."""
    typical = _typical([row for row in rows if row.line not in comments])
    counts = Counter(column for cells in typical for column in _value_columns(cells))
    columns = [column for column, count in counts.items() if 2 * count >= len(typical)]
    if not columns:
        return [], []
    width = _usual_width(typical)

    def judged(row: Row) -> list[str]:
        return [row.cells[column] for column in columns if column < len(row.cells)]

    def n_values(row: Row) -> int:
        return 0 if row.line in comments else sum(map(is_value, judged(row)))

    def has_text(row: Row) -> bool:
        others = [cell for cell in judged(row) if not is_value(cell) and not is_missing(cell)]
        return row.line in comments or not all(map(QUALIFIED.fullmatch, others))

    def is_names(row: Row) -> bool:
        return has_text(row) and n_values(row) == 0

    has_full_row = any(n_values(row) == len(columns) for row in rows)  # stops early
    most = len(columns) if has_full_row else max(map(n_values, rows))
    whole = (i for i, row in enumerate(rows) if n_values(row) == most and len(row.cells) >= width)
    start = first_whole = next(whole, 0)
    # Earlier rows with gaps or typing errors are data too, back to the names.
    while start > 0 and not is_names(rows[start - 1]):
        start -= 1
    if start > 0 and _filled_width(rows[start - 1].cells) >= width:
        if width > 1 and start < first_whole and set(rows[start].cells) - {""} == {"-"}:
            start += 1  # a row that says the columns have no units
    else:  # the names, if there are any, hold numbers themselves
        start = 0
        while start < first_whole and (has_text(rows[start]) or len(rows[start].cells) < width):
            start += 1
        start += _counts_columns(rows[start:])
    # A lone cell is a title, unless it may name the only column beside row names.
    above = [
        row
        for row in rows[:start]
        if _filled_width(row.cells) > 1 or width == 1 or len(row.cells) == 1 == width - 1
        if len(row.cells) == width or row.line not in comments
    ]
    return above, rows[start:]


def _counts_columns(rows: list[Row]) -> bool:
    """Whether the first row is the 0, 1, 2, … that pandas writes for names."""
    cells = rows[0].cells
    counted = cells[1:] if cells[0] == "" else cells
    if len(rows) < 2 or not counted or counted != list(map(str, range(len(counted)))):
        return False
    below = [cell for row in rows[1:JUDGED_ROWS] for cell in row.cells[:JUDGED_COLUMNS]]
    return cells[0] == "" or len(cells) > 3 or not any(cell.lstrip("-").isdigit() for cell in below)


def _choose_names(
    above: list[Row], data: list[Row], comments: set[int], delimiter: str
) -> Row | None:
    """Climb from the data past units and remarks, but not on to titles and groups."""
    width = max((len(row.cells) for row in data), default=0)
    remarks = [row for row in above if row.line in comments or delimiter == SPACES]
    prose = [row for row in remarks if PROSE.search(" ".join(row.cells)) and not _has_clock(row)]
    rows = [row for row in above if row not in prose]
    if delimiter == SPACES:  # any sentence splits into cells
        rows = [row for row in rows if len(_unmarked(row.cells)) == width] or rows[-1:]
    elif not rows and width > 1:
        rows = above
    while len(rows) > 1 and _filled_width(_unmarked(rows[-2].cells)) <= width + 1:
        upper, lower = (set(_unmarked(row.cells)) - {""} for row in rows[-2:])
        n_units = sum(bool(UNIT_CELL.fullmatch(cell)) for cell in lower)
        is_remark = rows[-1].line in comments
        is_adjacent = rows[-1].line == rows[-2].line + 1
        is_fuller = min(len(upper), width) + (2 * n_units >= len(lower)) > len(lower)
        is_likelier = len(upper) >= len(lower) and _has_clock(rows[-2]) and not _has_clock(rows[-1])
        if not ((is_adjacent and is_fuller) or (is_likelier and (is_remark or n_units))):
            break
        rows.pop()
    return rows[-1] if rows else None


def _has_clock(row: Row) -> bool:
    """Whether a cell names a clock, as in a row of names but not in "Date, 2024-01-31"."""
    cells = row.cells[:JUDGED_COLUMNS]
    return any(map(known.is_clock, cells)) and not any(map(is_value, cells))


def _unmarked(cells: list[str]) -> list[str]:
    return cells[1:] if len(cells) > 1 and MARKER.fullmatch(cells[0]) else cells


def _names(header: Row | None, data: list[Row], delimiter: str, lines: list[str]) -> list[str]:
    cells = [row.cells for row in data]
    width = _usual_width(cells)
    names = [*header.cells[:-1], header.cells[-1].rstrip(STRAYS)] if header else []
    if header and delimiter == SPACES and len(names) > width:
        aligned = re.split(r"\s{2,}|\t", lines[header.line - 1].removeprefix("# ").strip())
        names = aligned if len(aligned) == width else _unmarked(names)
    first = [row[0] for row in cells]
    counts = first == [str(row + 1) for row in range(len(first))]
    if names and len(names) == width - 1 and (counts or not any(map(is_number, first))):
        return ["", *names]  # R writes no name above the row names
    if len(names) == width or (len(names) > width and delimiter != SPACES):
        return names
    if header and len(names) > 1 and delimiter != SPACES:
        raise ValueError(
            f"line {header.line} names {len(names)} columns, but line {data[0].line} has "
            f"{len(cells[0])}; set `delimiter` or `header`, and quote numbers that hold commas"
        )
    return [""] * max(width, len(cells[0]))


def _filled_width(cells: list[str]) -> int:
    return next((len(cells) - back for back, cell in enumerate(reversed(cells)) if cell), 1)


def _usual_width(rows: list[list[str]]) -> int:
    return Counter(map(_filled_width, rows)).most_common(1)[0][0]
