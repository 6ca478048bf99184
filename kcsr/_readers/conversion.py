"""Columns of text as numbers, where most of their cells are."""

import re
from collections import Counter

import numpy as np

from kcsr._readers import cells
from kcsr._readers.table import Options, Table, absent

JUDGED_CELLS = 200
SUFFIXED = re.compile(r"(.*\d)\s?([^\d\s][^\d]{0,7})")


def convert_text(
    table: Table, options: Options, decimal: str | None = None, delimiter: str = ","
) -> None:
    """Cells that are no numbers become NaN, and the table keeps the share that held words."""
    keys = (options.label_column, options.split, options.pivot)
    named = [key for key in keys if key is not None and any(table.names)]
    named += [key for key in keys if key is not None and key.removeprefix("-").isdecimal()]
    kept = set(map(table.find, named))
    codes = set(options.missing_codes or [])
    for index, column in enumerate(table.columns):
        if column.dtype.kind not in "OU":
            continue
        spread = column[:: max(1, len(column) // JUDGED_CELLS**2)]
        filled = spread[~absent(spread)]
        sample = [str(cell).strip() for cell in filled[:: max(1, len(filled) // JUDGED_CELLS)]]
        sample = [cell for cell in sample if not cells.is_missing(cell) and cell not in codes]
        suffix = _usual_suffix(sample)
        if 2 * sum(cells.is_number(_without(suffix, cell)) for cell in sample) < len(sample):
            continue
        if index in kept:
            table.columns[index] = np.array([_label(cell) for cell in column], dtype=object)
            continue
        # pandas leaves integers beyond 64 bits as Python's, which may not fit a float.
        is_text = np.array([not isinstance(cell, float) for cell in column])
        written = list(map(str, column[is_text]))
        counts = Counter(written)
        texts = {cell: _without(suffix, cell) for cell in counts}
        evidence = [text for text in texts.values() if not cells.AMBIGUOUS.fullmatch(text)]
        mark = options.decimal or cells.decimal_mark(evidence[: 5 * JUDGED_CELLS]) or decimal
        mark = mark or _settle_mark(table, index, texts, delimiter)
        values = {cell: cells.to_number(text, mark) for cell, text in texts.items()}
        numbers = np.full(len(column), np.nan)
        numbers[~is_text] = column[~is_text]
        numbers[is_text] = np.array([values[cell] for cell in written], np.float64)
        table.columns[index] = numbers
        table.text_shares[index] = sum(
            count
            for cell, count in counts.items()
            if values[cell] is None and not cells.is_missing(cell) and cell.strip() not in codes
        ) / len(column)


def _usual_suffix(sample: list[str]) -> str:
    """A unit or a stray character. Only the usual one is taken off: 5 ms is not 5 s."""

    def suffix(cell: str) -> str:
        if unit := cells.split_unit(cell)[1]:
            return unit
        if cells.is_value(cell) or not (match := SUFFIXED.fullmatch(cell)):
            return ""
        is_label = match[1].isdecimal() and match[2].isalpha()  # like 2b or 1st
        return match[2] if not is_label or cells.UNIT.fullmatch(match[2]) else ""

    usual, count = Counter(map(suffix, sample or [""])).most_common(1)[0]
    return usual if count > 1 or cells.UNIT.fullmatch(usual) else ""


def _without(suffix: str, cell: str) -> str:
    bare = cell.strip().removesuffix(suffix).rstrip()
    return bare if suffix and bare[-1:].isdecimal() else cell


def _label(cell: object) -> object:
    """Among labels like 1, 2 and 2b, pandas may have read the same one as text and as a number."""
    return cell if isinstance(cell, str) or cell != cell else f"{cell:.15g}"


def _settle_mark(table: Table, index: int, texts: dict[str, str], delimiter: str) -> str:
    """For a column whose numbers, like 1,234, can be read either way."""
    numbers = [cell for cell, text in texts.items() if cells.is_number(text)]
    doubtful = [cell for cell in numbers if cells.AMBIGUOUS.fullmatch(cells.tidy(texts[cell]))]
    if not doubtful:
        return "."
    example = texts[doubtful[0]]
    # Beside plain numbers the choice changes more than the scale. Files separated by commas
    # come from countries with a decimal point.
    if len(doubtful) < len(numbers) and delimiter != ",":
        row = int(np.argmax(table.columns[index] == doubtful[0]))
        raise ValueError(
            f"{table.place(row, index)} holds {example!r}, which may have a decimal mark or a "
            "thousands mark; set `decimal` to '.' or ','"
        )
    mark = "," if "," in example and delimiter != "," else "."
    if mark not in example or delimiter != ",":
        table.notes.append(
            f"{example!r} in column {table.title(index)} is read as "
            f"{cells.to_number(example, mark):g} (see `decimal`)"
        )
    return mark
