"""The arrays within nested lists and dictionaries, as JSON and MAT structs hold them."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

import numpy as np

from kcsr._readers import limits
from kcsr._readers.cells import is_number, is_time
from kcsr._readers.table import Options, Table, as_column
from kcsr._readers.variables import TEXT, Variable, from_variables

Arrays = Iterator[tuple[str, np.ndarray]]
LISTS = (list, np.ndarray)


def from_nested(root: Any, options: Options) -> Table:
    arrays = {path.lstrip("/"): array for path, array in _arrays(root, "")}
    variables = {
        name: Variable(array.shape, TEXT if array.dtype.hasobject else array.dtype)
        for name, array in arrays.items()
    }
    return from_variables(variables, arrays.__getitem__, options, are_columns=True)


def _arrays(node: Any, path: str) -> Arrays:
    if isinstance(node, np.ndarray) and not node.dtype.hasobject:
        yield path, node
    elif isinstance(node, dict):
        yield from _of_dictionary(node, path)
    elif isinstance(node, LISTS) and len(node):
        if all(isinstance(item, dict) for item in node):
            yield from _of_records(list(node), path)
        elif not any(isinstance(item, LISTS) for item in node):
            yield path, as_column(node)
        elif (matrix := _matrix(node)) is not None:
            yield path, matrix
        else:
            yield from _of_rows(list(node), path)


def _of_dictionary(node: dict[str, Any], path: str) -> Arrays:
    titles, rows = node.get("columns"), node.get("data")
    has_lists = any(isinstance(value, LISTS) for value in node.values())
    if isinstance(titles, list) and isinstance(rows, list):  # pandas' "split"
        yield from _arrays(node.get("index"), f"{path}/index")
        yield from _of_rows(rows, path, titles)
    elif node and (all(map(is_time, node)) or (not has_lists and all(map(is_number, node)))):
        yield "index", as_column(list(node))  # the keys name rows
        yield from _of_fields(list(node.values()), path)
    else:
        for key, value in node.items():
            yield from _arrays(value, f"{path}/{key}")


def _of_records(records: list[dict[str, Any]], path: str) -> Arrays:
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


def _of_rows(rows: list[Any], path: str, titles: list[Any] | None = None) -> Arrays:
    rows = [row if isinstance(row, LISTS) else [row] for row in rows]
    width = max(map(len, rows), default=0)
    limits.check_size("as a table, it", 8 * width * len(rows), limits.ARRAY_BYTES)
    if titles is None and len(rows) > 1 and all(_is_name(cell) for cell in rows[0]):
        titles, *rows = rows
    for index, cells in enumerate(zip_longest(*rows)):
        title = titles[index] if titles is not None and index < len(titles) else index
        yield from _of_fields(list(cells), f"{path}/{title}")


def _of_fields(cells: list[Any], path: str) -> Arrays:
    """One field of all rows, as one column or several."""
    if any(isinstance(cell, dict) for cell in cells):
        yield from _of_records([cell if isinstance(cell, dict) else {} for cell in cells], path)
    elif any(isinstance(cell, LISTS) for cell in cells):
        yield from _of_rows(cells, path, [])
    else:
        yield path, as_column(cells)


def _is_name(cell: Any) -> bool:
    return isinstance(cell, str) and not is_number(cell) and not is_time(cell)


def _matrix(rows: Any) -> np.ndarray | None:
    if any(isinstance(cell, str) for row in rows if isinstance(row, list) for cell in row):
        return None
    try:
        return np.array(list(rows), np.float64)
    except (ValueError, TypeError, OverflowError):
        return None
