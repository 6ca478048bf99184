"""JSON, JSON Lines and MAT structs: the arrays within nested lists and dictionaries."""

import json
from collections.abc import Iterator, Sequence
from itertools import zip_longest

import numpy as np

from kcsr._readers import limits
from kcsr._readers.cells import is_number, is_time
from kcsr._readers.formats.series import aligned_series
from kcsr._readers.formats.variables import TEXT, Variable, from_variables
from kcsr._readers.table import Options, Table

Arrays = Iterator[tuple[str, np.ndarray]]
LISTS = (list, np.ndarray)


def read_json(data: bytes, options: Options) -> Table:
    text, decoder = data.decode().rstrip(), json.JSONDecoder()
    documents, end = [], 0
    try:
        while end < len(text):
            while text[end].isspace():
                end += 1
            document, end = decoder.raw_decode(text, end)
            documents.append(document)
        if len({isinstance(document, dict | list) for document in documents}) > 1:
            raise ValueError("it is no JSON Lines file: not all lines are objects or lists")
        return from_nested(documents[0] if len(documents) == 1 else documents, options)
    except json.JSONDecodeError as error:
        raise ValueError(f"it is damaged, cut short or no JSON file ({error})") from error
    except RecursionError:
        raise ValueError("its JSON is nested too deeply") from None


def from_nested(root: object, options: Options) -> Table:
    arrays = {path.lstrip("/"): array for path, array in _arrays(root, "")}
    n_values = sum(array.size for array in arrays.values())
    if options.variable is None and (table := aligned_series(root, n_values)):
        return table
    variables = {
        name: Variable(array.shape, TEXT if array.dtype.hasobject else array.dtype)
        for name, array in arrays.items()
    }
    return from_variables(variables, arrays.__getitem__, options, are_columns=True)


def _arrays(node: object, path: str) -> Arrays:
    if isinstance(node, np.ndarray) and not node.dtype.hasobject:
        yield path, node
    elif isinstance(node, dict):
        yield from _of_dictionary(node, path)
    elif isinstance(node, LISTS) and len(node):
        if all(isinstance(item, dict) for item in node):
            yield from _of_records(list(node), path)
        elif not any(isinstance(item, LISTS) for item in node):
            yield path, _column(node)
        elif (matrix := _matrix(node)) is not None:
            yield path, matrix
        else:
            yield from _of_rows(list(node), path)


def _of_dictionary(node: dict[str, object], path: str) -> Arrays:
    titles, rows = node.get("columns"), node.get("data")
    has_lists = any(isinstance(value, LISTS) for value in node.values())
    if isinstance(titles, list) and isinstance(rows, list):  # pandas' "split"
        yield from _arrays(node.get("index"), f"{path}/index")
        yield from _of_rows(rows, path, titles)
    elif node and (all(map(is_time, node)) or (not has_lists and all(map(is_number, node)))):
        yield "index", _column(list(node))  # the keys name rows
        yield from _of_fields(list(node.values()), path)
    else:
        for key, value in node.items():
            yield from _arrays(value, f"{path}/{key}")


def _of_records(records: list[dict[str, object]], path: str) -> Arrays:
    keys = list(dict.fromkeys(key for record in records for key in record))
    limits.check_size("as a table, it", 8 * len(keys) * len(records), limits.ARRAY_BYTES)
    if any(isinstance(x, LISTS) and len(x) > max(len(records), 8) for x in records[0].values()):
        # Not rows, but a few long series, each perhaps with its name.
        titles = [next((x for x in r.values() if isinstance(x, str)), "") for r in records]
        are_named = all(titles) and len(set(titles)) == len(titles)
        for index, record in enumerate(records):
            yield from _arrays(record, f"{path}/{titles[index] if are_named else index}")
    else:
        for key in keys:
            yield from _of_fields([record.get(key) for record in records], f"{path}/{key}")


def _of_rows(items: Sequence[object], path: str, titles: Sequence[object] | None = None) -> Arrays:
    rows = [list(row) if isinstance(row, LISTS) else [row] for row in items]
    width = max(map(len, rows), default=0)
    limits.check_size("as a table, it", 8 * width * len(rows), limits.ARRAY_BYTES)
    if titles is None and len(rows) > 1 and all(_is_name(cell) for cell in rows[0]):
        titles, *rows = rows
    for index, cells in enumerate(zip_longest(*rows)):
        title = titles[index] if titles is not None and index < len(titles) else index
        yield from _of_fields(list(cells), f"{path}/{title}")


def _of_fields(cells: Sequence[object], path: str) -> Arrays:
    """One field of all rows, as one column or several."""
    if any(isinstance(cell, dict) for cell in cells):
        yield from _of_records([cell if isinstance(cell, dict) else {} for cell in cells], path)
    elif any(isinstance(cell, LISTS) for cell in cells):
        yield from _of_rows(cells, path, [])
    else:
        yield path, _column(cells)


def _column(cells: Sequence[object] | np.ndarray) -> np.ndarray:
    """As numbers if all are, else as texts."""
    values = [np.nan if cell is None else cell for cell in cells]
    if all(isinstance(cell, int | float) for cell in values):
        column = np.array(values)
        if not column.dtype.hasobject:  # as it has for integers beyond 64 bits
            return column
    return np.array([x if isinstance(x, float) and x != x else str(x) for x in values], object)


def _is_name(cell: object) -> bool:
    return isinstance(cell, str) and not is_number(cell) and not is_time(cell)


def _matrix(rows: Sequence[object] | np.ndarray) -> np.ndarray | None:
    cells = (cell for row in rows if isinstance(row, list) for cell in row)
    # Times in nanoseconds have more digits than a float.
    if any(isinstance(x, str) or (isinstance(x, int) and x > 2**53) for x in cells):
        return None
    try:
        return np.array(list(rows), np.float64)
    except (ValueError, TypeError, OverflowError):
        return None
