"""Columns of text as numbers, where most of their cells are."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from kcsr._readers import cells
from kcsr._readers.table import Options, Table, is_numeric

JUDGED_CELLS = 200
WHOLE = re.compile(r"[0-8]?[0-9]{1,18}")  # fits 64 bits
SUFFIXED = re.compile(r"(.*\d)\s?([^\d\s][^\d]{0,7})")


def convert_cells(table: Table, options: Options) -> None:
    """Missing-value codes, and in columns of numbers the cells that are none, become NaN."""
    labels = table.find_all(options.label_column) + table.find_all(options.split or options.pivot)
    for index in range(table.matrix_width, len(table.names)):
        column = table.columns[index]
        is_text = column.dtype.kind == "O" and not table.keeps_text
        if is_text and index in labels:
            table.put(index, column.map(_label, na_action="ignore"))
        elif is_text and (numbers := _numbers(table, index, options)) is not None:
            table.put(index, numbers)
        if options.missing_codes and is_numeric(table.columns[index]):
            values = table.values(index)
            if (is_code := are_codes(values, options.missing_codes)).any():
                table.put(index, np.where(is_code, np.nan, values))


def are_codes(values: np.ndarray, codes: Sequence[str]) -> np.ndarray:
    numbers = [number for code in codes if (number := cells.to_number(code, ".")) is not None]
    return np.isin(values, np.array(numbers, values.dtype if values.dtype.kind == "f" else float))


def _numbers(table: Table, index: int, options: Options) -> np.ndarray | None:
    """None for a column of text."""
    column = table.columns[index]

    def is_filled(cell: str) -> bool:
        return not cells.is_missing(cell) and cell not in (options.missing_codes or [])

    spread = column.iloc[:: max(1, len(column) // JUDGED_CELLS**2)].dropna()
    sample = [str(cell).strip() for cell in spread.iloc[:: max(1, len(spread) // JUDGED_CELLS)]]
    sample = list(filter(is_filled, sample))
    suffix = _usual_suffix(sample)
    # Limits have no vote: <18 and >65 may as well be the names of classes.
    votes = [cells.is_number(_bare(cell, suffix)) for cell in sample if not cells.LIMIT.match(cell)]
    if sample and 2 * sum(votes) < max(1, len(votes)):
        return None

    # pandas may have read some stretches of a long column as numbers already.
    is_read = np.array([isinstance(cell, float) for cell in column.tolist()])
    written = [str(cell).strip() for cell in column[~is_read].tolist()]
    if not is_read.any() and all(map(WHOLE.fullmatch, written)):
        return np.array(written, np.int64)  # a float would lose the last digits of nanoseconds
    counts = Counter(filter(is_filled, written))
    texts = {cell: _bare(cell, suffix) for cell in counts}
    evidence = [text for text in texts.values() if not cells.AMBIGUOUS.fullmatch(text)]
    mark = options.decimal or cells.decimal_mark(evidence[: 5 * JUDGED_CELLS]) or table.decimal
    mark = mark or _settle_mark(table, index, texts)
    found = {cell: cells.to_number(text, mark) for cell, text in texts.items()}
    values = {cell: value for cell, value in found.items() if value is not None}
    if limits := list(filter(cells.LIMIT.match, values)):
        # By custom, a reading below the detection limit counts as half of it.
        values |= {cell: values[cell] / 2 for cell in limits if cell[0] in "<≤" if values[cell] > 0}
        table.notes.append(
            f"column {table.title(index)} is beyond a limit in {sum(counts[x] for x in limits):,} "
            f"rows; {limits[0]!r} is read as {values[limits[0]]:g}"
        )
    table.text_shares[index] = sum(counts[cell] for cell in counts.keys() - values) / len(column)
    numbers = np.full(len(column), np.nan)
    numbers[is_read] = column[is_read]
    numbers[~is_read] = [values.get(cell, np.nan) for cell in written]
    return numbers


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


def _bare(cell: str, suffix: str) -> str:
    """Without that suffix, and without the sign of a limit."""
    bare = cell.removesuffix(suffix).rstrip()
    return cells.LIMIT.sub("", bare if bare[-1:].isdecimal() else cell)


def _label(cell: object) -> str:
    """Among labels like 1, 2 and 2b, pandas may have read the same one as text and as a number."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _settle_mark(table: Table, index: int, texts: dict[str, str]) -> str:
    """For a column whose numbers, like 1,234, can be read either way."""
    numbers = [cell for cell, text in texts.items() if cells.is_number(text)]
    doubtful = [cell for cell in numbers if cells.AMBIGUOUS.fullmatch(cells.tidy(texts[cell]))]
    if not doubtful:
        return "."
    example = texts[doubtful[0]]
    # Beside plain numbers the choice changes more than the scale. Files separated by commas
    # come from countries with a decimal point.
    if len(doubtful) < len(numbers) and table.delimiter != ",":
        row = [str(cell).strip() for cell in table.columns[index]].index(doubtful[0])
        raise ValueError(
            f"{table.describe(row, index)}, which may have a decimal mark or a thousands mark; "
            "set `decimal` to '.' or ','"
        )
    mark = "," if "," in example and table.delimiter != "," else "."
    if mark not in example or table.delimiter != ",":
        table.notes.append(
            f"{example!r} in column {table.title(index)} is read as "
            f"{cells.to_number(example, mark):g} (see `decimal`)"
        )
    return mark
