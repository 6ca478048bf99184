"""CSV, TSV and other delimited text. We find the table in the text, and pandas parses it."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from kcsr._core.checks import check_choice, check_integer
from kcsr._readers import cells, limits
from kcsr._readers.formats.delimiters import JUDGED_COLUMNS, JUDGED_ROWS, SPACES, Row, split_rows
from kcsr._readers.formats.header import has_only_a_remark
from kcsr._readers.formats.layout import Layout, find_layout
from kcsr._readers.table import Options, Table, named

BLOCK_BYTES = 1 << 18
MOST_FOOTER_LINES = 20
MOST_SPACING_ROWS = 3  # a longer run of empty cells is a gap in the data
FEWEST_IN_A_ROW = 8  # fewer named values in a single row are one sample
SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum(me|mary)?|gesamt|totale|totaal|mean|average|avg|итого|合计|合計):?",
    re.IGNORECASE,
)


def read_delimited(data: bytes, options: Options, may_transpose: bool = True) -> Table:
    if options.decimal is not None:
        check_choice("`decimal`", options.decimal, cells.NUMBER)
    if options.header is not None:
        check_integer("header", options.header, minimum=0)
    notes: list[str] = []
    layout = find_layout(data, options, notes)
    body = _only_rows(data, layout, notes)

    def source(row: int, column: int) -> tuple[int, str]:
        line, found, _ = next(islice(_rows(body, layout), row, None), Row(0, []))
        return line, found[column] if column < len(found) else ""

    width, is_named = len(layout.names), any(layout.names)
    is_one_row = not re.search(rb"\n.", body) and width >= (FEWEST_IN_A_ROW if is_named else 3)
    if (may_transpose and options.transpose) or is_one_row:
        grid = [layout.names] * is_named + [row.cells for row in _rows(body, layout)]
        table = _transposed(grid, layout.delimiter, options)
        table.notes[:0] = [*notes, "the file's columns are read as rows, and count as lines"]
        return table
    advice = "; if samples are columns, set `transpose`" if may_transpose else ""
    limits.check_width(width, advice)
    head = [cell for row in layout.rows[:JUDGED_ROWS] for cell in row.cells[:JUDGED_COLUMNS]]
    decimal = options.decimal or cells.decimal_mark(head)
    frame = named(_parse(body, layout, decimal, notes), layout.names)
    if len(frame) < min(width / 4, FEWEST_IN_A_ROW):
        notes.append(f"it has more columns than rows{advice}")
    table = Table(frame, notes, delimiter=layout.delimiter, decimal=decimal, source=source)
    if len(layout.lost) > len(frame):
        table.warn_of_loss("rows", f"lines {layout.lost[0]}-{layout.lost[-1]}", "header")
    return table


def _rows(body: memoryview, layout: Layout) -> Iterator[Row]:
    lines = io.TextIOWrapper(io.BytesIO(body), encoding="utf-8")
    return split_rows(lines, layout.delimiter, layout.rows[0].line)


def _transposed(grid: list[list[str]], delimiter: str, options: Options) -> Table:
    limits.check_width(len(grid), "; if samples are rows, leave out `transpose`")
    limits.check_size("transposed, it", 8 * len(grid) * max(map(len, grid)), limits.ARRAY_BYTES)
    text, delimiter = io.StringIO(), "\t" if delimiter == SPACES else delimiter
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows(zip_longest(*grid, fillvalue=""))
    options = replace(options, header=None, delimiter=delimiter)
    return read_delimited(text.getvalue().encode(), options, may_transpose=False)


def _only_rows(data: bytes, layout: Layout, notes: list[str]) -> memoryview:
    """Cut off what is above and below the data, and blank the lines that are no rows."""
    for stray in set(cells.STRAYS + ",") - {layout.delimiter}:
        if any(re.search(rf"\d ?{re.escape(stray)}$", row.cells[-1]) for row in layout.rows[:9]):
            data = data.replace(f"{stray}\n".encode(), b"\n").removesuffix(stray.encode())
    firsts = _line_starts(data)
    may_have_blanks = any(letter in firsts for letter in f'\n#` \t"{layout.delimiter}'.encode())
    data = _blanked(data, layout.delimiter) if may_have_blanks else data
    start = sum(map(len, islice(io.BytesIO(data), layout.rows[0].line - 1)))
    end, most_notes = len(data), len(notes) + MOST_FOOTER_LINES
    while (edge := data.rfind(b"\n", 0, end - 1) + 1) > start and len(notes) < most_notes:
        if line := data[edge:end].decode().rstrip("\n" + layout.delimiter):
            if not _is_footer(line, layout, data):
                break
            notes.append(f"skipped a line below the data: {line[:40]!r}")
        end = edge
    body = memoryview(data)[start:end]
    if may_have_blanks and (n_empty := len(re.findall(rb"\n(?=\n)", body))):
        notes.append(f"skipped {n_empty:,} empty or comment lines; they do not count as rows")
    return body


def _line_starts(data: bytes) -> bytes:
    """The byte after each line end. Several times faster than a regular expression."""
    text = np.frombuffer(data, np.uint8)
    blocks = (text[start : start + BLOCK_BYTES + 1] for start in range(0, len(text), BLOCK_BYTES))
    return b"".join(x[np.flatnonzero(x[:-1] == ord("\n")) + 1].tobytes() for x in blocks)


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


def _parse(body: memoryview, layout: Layout, decimal: str | None, notes: list[str]) -> pd.DataFrame:
    delimiter, width, first = layout.delimiter, len(layout.names), len(layout.rows[0].cells)
    widest = max(width + 1, first)  # rows may end with empty cells
    # With semicolons, 1.234 may be a thousand: leave that to the careful conversion.
    doubtful = {
        index: object
        for row in (layout.rows if decimal is None and delimiter == ";" else [])
        for index, cell in enumerate(row.cells)
        if cells.AMBIGUOUS.fullmatch(cell)
    }
    is_spaced = body[:1] == b" " or f"{delimiter} ".encode() in bytes(body[:BLOCK_BYTES])
    mixed_types = warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning)
    with TemporaryDirectory() as folder, mixed_types:
        path = Path(folder, "rows")  # pandas uses several threads only on a file
        path.write_bytes(body)
        read = partial(
            pd.read_csv,
            path,
            sep=r"\s+" if delimiter == SPACES else delimiter,
            header=None,
            dtype=doubtful or None,
            decimal=decimal if decimal and decimal != delimiter else ".",
            skipinitialspace=is_spaced,
            keep_default_na=False,
            na_values=["", "nan", "NaN"],  # "None" and "NA" may be labels
        )
        for n_columns in sorted({max(width, first), widest}):  # unfilled columns slow it by half
            with suppress(pd.errors.ParserError):
                frame = read(names=range(n_columns))
                if frame.iloc[:, width:].isna().all(axis=None):
                    return frame.iloc[:, :width].copy(deep=False)
        line, remarks = 1, []
        for line, row, _ in _rows(body, layout):
            if not has_only_a_remark(row, width):
                raise ValueError(
                    f"line {line} has {len(row)} cells, but the table has {width} columns; "
                    "correct that line, and quote cells that hold the delimiter"
                )
            remarks += [" ".join(row[width:])] * any(row[width:])
        if remarks:
            notes.append(
                f"skipped a remark at the end of {len(remarks):,} rows: {remarks[0][:40]!r}"
            )
        with suppress(pd.errors.ParserError):
            return read(names=range(width), usecols=range(width), index_col=False)
    raise ValueError(f"a quotation mark near line {line} is never closed")
