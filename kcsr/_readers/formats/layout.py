"""Where the table lies in a text file, judged from the file's first lines."""

import io
from collections import Counter
from dataclasses import dataclass
from itertools import islice, takewhile

from kcsr._readers.cells import QUALIFIED, is_missing, is_number, is_value
from kcsr._readers.formats import delimiters
from kcsr._readers.formats.delimiters import JUDGED_COLUMNS, JUDGED_ROWS, Row, usual_width
from kcsr._readers.formats.header import choose_names, column_names, declared_names, directives
from kcsr._readers.table import Options

HEAD_LINES, HEAD_BYTES = 1000, 1 << 18


@dataclass
class Layout:
    delimiter: str
    names: list[str]
    rows: list[Row]  # the first rows of data
    lost: list[int]  # the lines above them that are mostly numbers


def find_layout(text: bytes, options: Options, notes: list[str]) -> Layout:
    lines = _head(text, options.header or 0)
    commands = directives(lines) if options.header is None else []
    lines[: len(commands)] = ["\n"] * len(commands)
    delimiter = delimiters.find_delimiter(lines, options)
    # numpy.savetxt puts "# " before the names.
    rows = [
        row._replace(is_comment=lines[row.line - 1].startswith("# "))
        for row in delimiters.split_rows((line.removeprefix("# ") for line in lines), delimiter)
        if (any(row.cells) or row.cells == [""])
        and not delimiters.DECLARED_DELIMITER.fullmatch(lines[row.line - 1])
    ]
    if options.header is None:
        above, data = _find_data(rows)
        header = choose_names(above, data, delimiter)
    else:
        header = next((row for row in rows if row.line == options.header), None)
        if options.header and not header:
            raise ValueError(f"`header` is {options.header}, but no row starts on that line")
        data = [row for row in rows if row.line > options.header and not row.is_comment]
        while header and len(data) > 1 and not data[0].value_columns():
            if all(map(is_missing, data[0].cells)) or any(map(QUALIFIED.fullmatch, data[0].cells)):
                break
            del data[0]  # units or remarks below the names
    if not data:
        raise ValueError("it has no samples: no row holds numbers")
    names = column_names(header, data, delimiter, lines)
    header = header if any(names) else None
    if not header and len(declared := declared_names(commands)) == len(names):
        names = declared
    skipped = [*range(1, len(commands) + 1), *(row.line for row in rows if row.line < data[0].line)]
    if skipped := [line for line in skipped if not header or line != header.line]:
        span = f"line {skipped[0]}" if len(skipped) == 1 else f"lines {skipped[0]}-{skipped[-1]}"
        notes.append(f"the data starts on line {data[0].line}; skipped {span} (see `header`)")
    elif header and data[0].line > header.line + 1:
        notes.append(f"the data starts on line {data[0].line}; empty lines do not count as rows")
    if header and any(map(is_number, header.cells[:JUDGED_COLUMNS])):
        notes.append(f"line {header.line} is taken as column names (see `header`)")
    unread = (row for row in rows if row.line in skipped and options.header is None)
    lost = [
        row.line for row in unread if 2 * len(row.value_columns()) > min(row.width, JUDGED_COLUMNS)
    ]
    return Layout(delimiter, names, data, lost)


def _head(data: bytes, header: int) -> list[str]:
    """The first lines from the header's on, with blank ones for those above."""
    file = io.BytesIO(data)
    lines, size = ["\n" for _ in islice(file, min(max(0, header - 1), len(data)))], 0
    for line in islice(file, HEAD_LINES):
        lines.append("\n" if line.startswith(b"```") or line.isspace() else line.decode())
        size += len(line)
        if size > HEAD_BYTES and len(lines) >= 10:
            break
    return lines


def _find_data(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The rows above the data that may hold names, and the rows of data."""
    # The last rows that hold values are typical; the first may be details above the table.
    filled = (row for row in reversed(rows) if not row.is_comment and row.value_columns())
    last = list(islice(filled, 2 * JUDGED_ROWS))
    typical = last[: (len(last) + 1) // 2]
    counts = Counter(column for row in typical for column in row.value_columns())
    columns = [column for column, count in counts.items() if 2 * count >= len(typical)]
    if not columns:
        return [], []

    def judged(row: Row) -> list[str]:
        return [row.cells[column] for column in columns if column < len(row.cells)]

    def n_values(row: Row) -> int:
        return 0 if row.is_comment else sum(map(is_value, judged(row)))

    def has_text(row: Row) -> bool:
        others = [cell for cell in judged(row) if not is_value(cell) and not is_missing(cell)]
        return row.is_comment or not all(map(QUALIFIED.fullmatch, others))

    def is_names(row: Row) -> bool:
        return has_text(row) and n_values(row) == 0

    # Rows that end with a remark are wider than the table.
    run = takewhile(lambda row: not is_names(row), reversed(rows[: rows.index(last[0])]))
    widths = [
        row.width for row in run if row.width <= columns[-1] + 1 and n_values(row) == len(columns)
    ]
    width = min([usual_width(typical), *widths[1:]])
    # Details like "Samples, 100, 100" have their key where the data has nothing.
    is_indented = not any(row.cells[0] for row in typical)
    full = [row for row in rows if len(row.cells) >= width and not (is_indented and row.cells[0])]
    has_whole_row = any(n_values(row) == len(columns) for row in full)  # stops early
    most = len(columns) if has_whole_row else max(map(n_values, full), default=0)
    whole = (rows.index(row) for row in full if n_values(row) == most)
    start = first_whole = next(whole, 0)
    # Earlier rows with gaps or typing errors are data too, back to the names.
    while start > 0 and not is_names(rows[start - 1]):
        start -= 1
    if start > 0 and rows[start - 1].width >= width:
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
        if row.width > 1 or width == 1 or len(row.cells) == 1 == width - 1
        if len(row.cells) == width or not row.is_comment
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
