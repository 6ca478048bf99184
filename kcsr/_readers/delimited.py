"""CSV, TSV and other delimited text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, zip_longest

import numpy as np

from kcsr._core.checks import check_choice, check_integer
from kcsr._core.threads import ordered_map, thread_count
from kcsr._readers import cells, limits
from kcsr._readers.conversion import convert_text
from kcsr._readers.layout import (
    JUDGED_COLUMNS,
    JUDGED_ROWS,
    SPACES,
    Layout,
    Row,
    find_layout,
    split_rows,
)
from kcsr._readers.parsing import Body, Dialect, parse
from kcsr._readers.table import Options, Table

HEAD_LINES, HEAD_BYTES = 1000, 1 << 18
BLOCK_BYTES = 1 << 20
MOST_FOOTER_LINES = 20
MOST_SPACING_ROWS = 3  # a longer run of empty cells is a gap in the data
FEWEST_IN_A_ROW = 8  # fewer named values in a single row are one sample
SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|summe|gesamt|totale|totaal|mean|average|avg|итого|合计|合計):?",
    re.IGNORECASE,
)


def read_delimited(data: bytes, options: Options) -> Table:
    if options.decimal is not None:
        check_choice("`decimal`", options.decimal, cells.NUMBER)
    if options.header is not None:
        check_integer("header", options.header, minimum=0)
    notes: list[str] = []
    layout = find_layout(_head(data, options.header or 0), options, notes)
    first_line = layout.rows[0].line
    body = _only_rows(data, layout, notes)

    def rows() -> Iterator[Row]:
        lines = io.TextIOWrapper(body.open(), encoding="utf-8")
        for line, row in split_rows(lines, layout.delimiter):
            yield Row(line + first_line - 1, row)

    def locate(row: int, column: int) -> tuple[int, str]:
        line, found = next(islice(rows(), row, None))
        return line, found[column] if column < len(found) else ""

    width, is_named = len(layout.names), any(layout.names)
    is_one_row = len(list(islice(rows(), 2))) == 1
    if options.transpose or (is_one_row and width >= (FEWEST_IN_A_ROW if is_named else 3)):
        grid = [layout.names] * is_named + [row.cells for row in rows()]
        table = _transposed(grid, layout.delimiter, options)
        table.notes[:0] = [*notes, "the file's columns are read as rows, and count as lines"]
        return table
    limits.check_width(width, "if samples are columns, set `transpose`")
    head = [cell for row in layout.rows[:JUDGED_ROWS] for cell in row.cells[:JUDGED_COLUMNS]]
    decimal = options.decimal or cells.decimal_mark(head)
    columns = _parse(body, layout, decimal, rows())
    if len(columns[0]) < min(width / 4, FEWEST_IN_A_ROW):
        notes.append("it has more columns than rows; if samples are columns, set `transpose`")
    table = Table(list(layout.names), columns, notes=notes, locate=locate)
    convert_text(table, options, decimal, layout.delimiter)
    return table


def _transposed(grid: list[list[str]], delimiter: str, options: Options) -> Table:
    limits.check_width(len(grid), "if samples are rows, leave out `transpose`")
    n_cells = len(grid) * max(map(len, grid))
    limits.check_size("transposed, it", 8 * n_cells, limits.ARRAY_BYTES)
    text, delimiter = io.StringIO(), "\t" if delimiter == SPACES else delimiter
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows(zip_longest(*grid, fillvalue=""))
    options = replace(options, transpose=False, header=None, delimiter=delimiter)
    return read_delimited(text.getvalue().encode(), options)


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


def _only_rows(data: bytes, layout: Layout, notes: list[str]) -> Body:
    """Cut off what is above and below the data, and blank the lines that are no rows."""
    start = sum(map(len, islice(io.BytesIO(data), layout.rows[0].line - 1)))
    delimiter, firsts = layout.delimiter.encode(), _line_starts(memoryview(data)[start:])
    strays = [
        stray.encode()
        for stray in set(cells.STRAYS + ",") - {layout.delimiter}
        if any(re.search(rf"\d ?{re.escape(stray)}$", row.cells[-1]) for row in layout.rows[:9])
    ]
    may_have_blanks = any(letter in firsts for letter in b'\n#` \t"' + delimiter)
    last_line = data[data.rfind(b"\n", 0, -1) + 1 :].decode()
    if not (strays or may_have_blanks or _is_footer(last_line, layout, data)):
        return Body(data, start, len(firsts) + 1)

    data = data[start:]
    for stray in strays:
        data = data.replace(stray + b"\n", b"\n").removesuffix(stray)
    if may_have_blanks:
        data = _blanked(data, layout.delimiter)
    for _ in range(MOST_FOOTER_LINES):
        data = data.rstrip(b"\n" + delimiter)
        start = data.rfind(b"\n") + 1
        line = data[start:].decode()
        if start == 0 or not _is_footer(line, layout, data):
            break
        notes.append(f"skipped a line below the data: {line[:40]!r}")
        data = data[:start]
    if n_empty := len(re.findall(rb"\n(?=\n)", data)):
        notes.append(f"skipped {n_empty:,} empty or comment lines; they do not count as rows")
    return Body(data, 0, len(firsts) + 1)


def _line_starts(data: memoryview) -> bytes:
    """The byte after each line end. Several times faster than a regular expression."""
    text = np.frombuffer(data, np.uint8)

    def in_block(start: int) -> bytes:
        block = text[start : start + BLOCK_BYTES + 1]
        return block[np.flatnonzero(block[:-1] == ord("\n")) + 1].tobytes()

    return b"".join(ordered_map(in_block, range(0, len(text), BLOCK_BYTES), thread_count()))


def _blanked(data: bytes, delimiter: str) -> bytes:
    """With comments and spacing rows as empty lines."""
    # Patterns that start with a literal let the search skip from line to line.
    if b"#" in data or b"`" in data:
        data = re.sub(rb"\n(?:#(?: .*)?|```.*)(?=\n|\Z)", b"\n", data)
    mark = delimiter.encode()
    bare = rb'\n(?:[ \t%b]+|""(?:%b"")+)(?=\n|\Z)' % (re.escape(mark), re.escape(mark))

    def blank(run: re.Match[bytes]) -> bytes:
        n_lines = run[0].count(b"\n")
        is_gap = delimiter != SPACES and n_lines > MOST_SPACING_ROWS and mark in run[0]
        return run[0].replace(b'"', b"") if is_gap else b"\n" * n_lines

    return re.sub(b"%b(?:%b)*" % (bare, bare), blank, data)


def _is_footer(line: str, layout: Layout, data: bytes) -> bool:
    """A row of totals, or a remark."""
    row = next(split_rows([line], layout.delimiter), Row(0, [])).cells
    if line.count('"') % 2 or not any(row):  # an odd quote ends a cell of several lines
        return False
    first, *others = filter(None, row)
    if SUMMARY.fullmatch(first):  # unless it is one of the values of a text column
        above = layout.rows[0].cells[row.index(first) :]
        return any(map(cells.is_value, above[:1])) or data.count(first.encode()) == 1
    is_text = not cells.is_value(first) and not cells.is_missing(first)
    return is_text and not others and len(layout.names) > 1


def _parse(
    body: Body, layout: Layout, decimal: str | None, rows: Iterator[Row]
) -> list[np.ndarray]:
    width = len(layout.names)
    spare = max(1, len(layout.rows[0].cells) - width)
    # With semicolons, 1.234 may be a thousand: leave that to the careful path.
    doubtful = {
        index
        for row in (layout.rows if decimal is None and layout.delimiter == ";" else [])
        for index, cell in enumerate(row.cells)
        if cells.AMBIGUOUS.fullmatch(cell)
    }
    mark = decimal if decimal and decimal != layout.delimiter else "."
    head = zip(*(row.cells[:width] for row in layout.rows[:JUDGED_ROWS]), strict=False)
    stamps = {
        index: len(found[0])
        for index, found in enumerate(head)
        if not cells.is_number(found[0]) and cells.is_time(found[0])
        if len(set(map(len, found))) == 1
    }
    dialect = Dialect(layout.delimiter, mark, width, spare, doubtful, stamps)
    if (columns := parse(body, dialect)) is None:
        raise ValueError(_explain(rows, dialect))
    return columns


def _explain(rows: Iterable[Row], dialect: Dialect) -> str:
    line = 1
    for line, row in rows:
        if dialect.is_too_long(row):
            return (
                f"line {line} has {len(row)} cells, but the table has {dialect.width} columns; "
                "quote cells that hold the delimiter, or set `delimiter`"
            )
    return f"a quotation mark near line {line} is never closed"
