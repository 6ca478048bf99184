"""CSV, TSV and other delimited text."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from kcsr._core.checks import check_choice, check_integer
from kcsr._core.progress import progress_bar
from kcsr._readers import cells
from kcsr._readers.decoding import read_utf8
from kcsr._readers.layout import (
    JUDGED_COLUMNS,
    JUDGED_ROWS,
    SPACES,
    Layout,
    Row,
    find_layout,
    split_rows,
)
from kcsr._readers.table import Options, Table, is_numeric

HEAD_LINES, HEAD_BYTES = 1000, 1 << 18
CHUNK_VALUES = 1 << 22
JUDGED_CELLS = 200
MOST_FOOTER_LINES = 20
MOST_SPACING_ROWS = 3  # a longer run of empty cells is a gap in the data
SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|summe|gesamt|totale|totaal|mean|average|avg|итого|合计|合計):?",
    re.IGNORECASE,
)


def read_delimited(path: Path, options: Options) -> Table:
    if options.decimal is not None:
        check_choice("`decimal`", options.decimal, cells.NUMBER)
    if options.header is not None:
        check_integer("header", options.header, minimum=0)
    notes: list[str] = []
    data = read_utf8(path, options.encoding, notes)
    if not data or data.isspace():
        raise ValueError("it has no samples: the file is empty")
    layout = find_layout(_head(data), options, notes)
    first_line = layout.rows[0].line
    data = _only_rows(data, layout, notes)

    def rows() -> Iterator[Row]:
        lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8")
        for line, row in split_rows(lines, layout.delimiter):
            yield Row(line + first_line - 1, row)

    def locate(row: int, column: int) -> tuple[int, str]:
        line, found = next(islice(rows(), row, None))
        return line, found[column] if column < len(found) else ""

    head = [cell for row in layout.rows[:JUDGED_ROWS] for cell in row.cells[:JUDGED_COLUMNS]]
    decimal = options.decimal or cells.decimal_mark(head)
    table = Table(list(layout.names), _parse(data, layout, decimal, rows()), None, False, notes)
    table.locate = locate
    for index, column in enumerate(table.columns):
        if not is_numeric(column):
            table.columns[index] = _convert(table, index, options, decimal, layout.delimiter)
    return table


def _head(data: bytes) -> list[str]:
    lines, size = [], 0
    for line in islice(io.BytesIO(data), HEAD_LINES):
        lines.append("\n" if line.startswith(b"```") or line.isspace() else line.decode())
        size += len(line)
        if size > HEAD_BYTES and len(lines) >= 10:
            break
    return lines


def _only_rows(data: bytes, layout: Layout, notes: list[str]) -> bytes:
    """Cut off what is above and below the data, and blank the lines that are no rows."""
    start = sum(map(len, islice(io.BytesIO(data), layout.rows[0].line - 1)))
    data, delimiter = data[start:], layout.delimiter.encode()
    # Patterns that start with a literal let the search skip from line to line.
    if b"#" in data or b"`" in data:
        data = re.sub(rb"\n(?:#(?: .*)?|```.*)(?=\n|\Z)", b"\n", data)
    bare = rb'\n(?:[ \t%b]+|""(?:%b"")+)(?=\n|\Z)' % (re.escape(delimiter), re.escape(delimiter))

    def blank(run: re.Match[bytes]) -> bytes:
        n_lines = run[0].count(b"\n")
        is_gap = layout.delimiter != SPACES and n_lines > MOST_SPACING_ROWS and delimiter in run[0]
        return run[0].replace(b'"', b"") if is_gap else b"\n" * n_lines

    data = re.sub(b"%b(?:%b)*" % (bare, bare), blank, data)
    for _ in range(MOST_FOOTER_LINES):
        data = data.rstrip(b"\n" + delimiter)
        start = data.rfind(b"\n") + 1
        line = data[start:].decode()
        if start == 0 or not _is_footer(line, layout, data):
            break
        notes.append(f"skipped a line below the data: {line[:40]!r}")
        data = data[:start]
    if n_empty := len(re.findall(rb"\n(?=\n)", data)) if b"\n\n" in data else 0:
        notes.append(f"skipped {n_empty:,} empty or comment lines; they do not count as rows")
    return data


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
    data: bytes, layout: Layout, decimal: str | None, rows: Iterator[Row]
) -> list[np.ndarray]:
    width = len(layout.names)
    # pandas may drop surplus cells in silence, so one spare column is there to catch them.
    spare = max(1, len(layout.rows[0].cells) - width)
    buffer = io.BytesIO(data)
    # With semicolons, 1.234 may be a thousand: leave that to the careful path.
    doubtful = {
        index: object
        for row in (layout.rows if decimal is None and layout.delimiter == ";" else [])
        for index, cell in enumerate(row.cells)
        if cells.AMBIGUOUS.fullmatch(cell)
    }
    pieces: list[list[np.ndarray]] = []
    try:
        with progress_bar("reading", len(data)) as bar:
            for chunk in pd.read_csv(
                buffer,
                sep=r"\s+" if layout.delimiter == SPACES else layout.delimiter,
                header=None,
                names=range(width + spare),
                dtype=doubtful or None,
                decimal=decimal if decimal and decimal != layout.delimiter else ".",
                skipinitialspace=True,
                keep_default_na=False,  # "None" and "NA" may be labels
                na_values=["", "nan", "NaN"],
                low_memory=False,
                chunksize=max(1000, CHUNK_VALUES // width),
            ):
                if chunk.iloc[:, width:].notna().any(axis=None):
                    raise pd.errors.ParserError("a row is too long")
                pieces.append([chunk[index].to_numpy() for index in range(width)])
                bar.update(buffer.tell() - bar.n)
    except pd.errors.ParserError as error:
        raise ValueError(_explain(rows, width)) from error
    return [np.concatenate(column) for column in zip(*pieces, strict=True)]


def _explain(rows: Iterator[Row], width: int) -> str:
    line = 1
    for line, row in rows:
        if any(row[width:]) or len(row) > width + 1:
            return (
                f"line {line} has {len(row)} cells, but the table has {width} columns; "
                "quote cells that hold the delimiter, or set `delimiter`"
            )
    return f"a quotation mark near line {line} is never closed"


def _convert(
    table: Table, index: int, options: Options, decimal: str | None, delimiter: str
) -> np.ndarray:
    """A column as numbers, if most of its cells are; the other cells become NaN."""
    column = table.columns[index]
    spread = column[:: max(1, len(column) // JUDGED_CELLS**2)]
    filled = spread[~pd.isna(spread)]
    sample = [str(cell) for cell in filled[:: max(1, len(filled) // JUDGED_CELLS)]]
    sample = [cell for cell in sample if not cells.is_missing(cell)]
    if 2 * sum(map(cells.is_number, sample)) < len(sample):
        return column
    if options.label_column is not None and index == table.find(options.label_column):
        return np.array([_label(cell) for cell in column], dtype=object)

    is_text = np.array([isinstance(cell, str) for cell in column])
    codes, written = pd.factorize(column[is_text])
    # Only the usual unit is taken off, so that 5 ms among seconds is no number.
    unit = Counter(cells.split_unit(cell)[1] for cell in sample or [""]).most_common(1)[0][0]
    texts = [_without(unit, text) for text in written] if unit else list(written)
    evidence = [text for text in texts if not cells.AMBIGUOUS.fullmatch(text)][: 5 * JUDGED_CELLS]
    mark = options.decimal or cells.decimal_mark(evidence) or decimal
    mark = mark or _settle_mark(table, index, dict(zip(texts, written, strict=True)), delimiter)
    numbers = np.where(is_text, np.nan, column).astype(np.float64)
    numbers[is_text] = np.array([cells.to_number(text, mark) for text in texts], np.float64)[codes]
    return numbers


def _without(unit: str, cell: str) -> str:
    number, found = cells.split_unit(cell)
    return number if found == unit else cell


def _label(cell: object) -> object:
    """Among labels like 1, 2 and 2b, pandas may have read the same one as text and as a number."""
    return cell if isinstance(cell, str) or pd.isna(cell) else f"{cell:.15g}"


def _settle_mark(table: Table, index: int, written: dict[str, str], delimiter: str) -> str:
    """For a column whose numbers, like 1,234, can be read either way."""
    numbers = [text for text in written if cells.is_number(text)]
    doubtful = [text for text in numbers if cells.AMBIGUOUS.fullmatch(cells.tidy(text))]
    if not doubtful:
        return "."
    example = doubtful[0]
    # Beside plain numbers the choice changes more than the scale. Files separated by commas
    # come from countries with a decimal point.
    if len(doubtful) < len(numbers) and delimiter != ",":
        row = int(np.argmax(table.columns[index] == written[example]))
        raise ValueError(
            f"{table.place(row, index)} holds {example!r}, which may have a decimal mark or a "
            "thousands mark; set `decimal` to '.' or ','"
        )
    mark = "," if "," in example and delimiter != "," else "."
    table.notes.append(
        f"{example!r} in column {table.title(index)} is read as "
        f"{cells.to_number(example, mark):g} (see `decimal`)"
    )
    return mark
