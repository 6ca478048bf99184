"""A line of CSV or JSON Lines as a record: the text of each cell, by its column's name."""

import json
from collections import Counter
from collections.abc import Iterator

from kcsr._readers.cells import is_value
from kcsr._readers.formats.delimiters import VALUE_LIKE, find_delimiter, split_rows
from kcsr._readers.table import Options

Record = dict[str, str]


class JsonLines:
    """An object or an array on each line. Nested names are joined by dots."""

    def record(self, line: str) -> Record | None:
        try:
            value = json.loads(line, parse_int=str, parse_float=str, parse_constant=str)
            return dict(_flattened(value, ()))
        except (ValueError, RecursionError):
            raise ValueError("it is no JSON") from None


class Delimited:
    """The first lines settle the delimiter and the names. Nameless columns go by their index."""

    def __init__(self, lines: list[str], options: Options) -> None:
        lines = [line for line in lines if not _is_comment(line)]
        self._delimiter = find_delimiter(lines, options)
        rows = list(map(self._cells, lines))
        data = [row for row in rows if any(map(is_value, row))] or rows
        width = Counter(map(len, data[::-1])).most_common(1)[0][0]
        first = next(row for row in data if len(row) == width)
        above = [row for row in rows[: rows.index(first)] if len(row) == width and _are_names(row)]
        header = max(above, key=lambda row: len(set(row)), default=[""] * width)
        self._above, self._header = above, header

    def record(self, line: str) -> Record | None:
        """None for a comment, and for the names, which each new file may repeat in any order."""
        cells = self._cells(line)
        if any(self._header) and sorted(cells) == sorted(self._header):
            self._header = cells
        elif not (_is_comment(line) or cells in self._above):
            if len(cells) != len(self._header):
                raise ValueError(f"it has {len(cells)} cells, not {len(self._header)}")
            record: Record = {}
            for index, (name, cell) in enumerate(zip(self._header, cells, strict=True)):
                record[name if name and name not in record else str(index)] = cell
            return record
        return None

    def _cells(self, line: str) -> list[str]:
        return next((row.cells for row in split_rows([line], self._delimiter)), [])


def format_of(lines: list[str], options: Options) -> JsonLines | Delimited:
    filled = list(filter(holds_values, lines))
    is_json = 2 * sum(line.lstrip()[0] + line.rstrip()[-1] in ("{}", "[]") for line in filled)
    return JsonLines() if is_json > len(filled) else Delimited(lines, options)


def holds_values(line: str) -> bool:
    return bool(VALUE_LIKE.search(line)) and not _is_comment(line)


def _is_comment(line: str) -> bool:
    return line.startswith("# ")


def _are_names(cells: list[str]) -> bool:
    return not any(map(is_value, cells))


def _flattened(value: object, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flattened(inner, (*path, str(key)))
    else:
        yield ".".join(path), "" if value is None else str(value)
