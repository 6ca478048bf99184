"""The rows of delimited text as columns: by the csv module if they are few, else by pandas."""

import io
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, pairwise, zip_longest
from typing import Any, NamedTuple

import numpy as np

from kcsr._core.threads import ordered_map, thread_count
from kcsr._readers.layout import SPACES, Row, split_rows

SMALL_BYTES = 1 << 20  # parsed here in less time than pandas takes to import
PIECE_BYTES, PIECE_LINES = 1 << 22, 1000  # at least; each call of pandas costs time per column
SAMPLE_BYTES = 1 << 18
EMPTY = ("", "nan", "NaN")  # "None" and "NA" may be labels


class Body(NamedTuple):
    """The rows of a text. An offset spares a large one from being copied."""

    text: bytes
    start: int
    most_lines: int

    def open(self) -> io.BytesIO:
        file = io.BytesIO(self.text)
        file.seek(self.start)
        return file


class Dialect(NamedTuple):
    delimiter: str
    decimal: str
    width: int
    spare: int  # further cells that a row may have, if they are empty
    as_text: set[int]
    stamps: dict[int, int]  # the columns that begin with times of one length, and that length

    def is_too_long(self, row: list[str]) -> bool:
        return len(row) > self.width + self.spare or any(row[self.width :])


class _Piece(NamedTuple):
    """Whole lines of a text, which is not copied."""

    text: bytes
    start: int
    end: int


class _PieceFile:
    """pandas' parser takes these bytes as they are, while it would decode those of a BytesIO."""

    def __init__(self, piece: _Piece) -> None:
        self._file, self._end = io.BytesIO(piece.text), piece.end
        self._file.seek(piece.start)

    def read(self, size: int) -> bytes:
        return self._file.read(min(size, self._end - self._file.tell()))

    def __iter__(self) -> Iterator[str]:
        while self._file.tell() < self._end:
            yield self._file.readline().decode()


def parse(body: Body, dialect: Dialect) -> list[np.ndarray] | None:
    """The columns, or None if a row is too long or a quotation is never closed."""
    if len(body.text) <= SMALL_BYTES:
        return _parse_small(body, dialect)
    columns = _parse_large(body, dialect, list(_piece_edges(body)))
    if columns is None and b'"' in body.text:  # a piece may have ended inside a quotation
        return _parse_large(body, dialect, [body.start, len(body.text)])
    return columns


def _parse_small(body: Body, dialect: Dialect) -> list[np.ndarray] | None:
    # An open quotation swallows the line that is added.
    lines = io.StringIO(body.open().read().decode().removesuffix("\n") + "\nend")
    rows = [row.cells for row in split_rows(lines, dialect.delimiter)]
    if rows[-1:] != [["end"]] or any(map(dialect.is_too_long, rows)):
        return None
    columns = islice(zip_longest([""] * dialect.width, *rows[:-1], fillvalue=""), dialect.width)
    return [
        _column(found[1:], dialect.decimal, index in dialect.as_text)
        for index, found in enumerate(columns)
    ]


def _column(written: Sequence[str], decimal: str, as_text: bool) -> np.ndarray:
    foreign = "_." if decimal == "," else "_"  # Python would read 1_000 and 1.000
    if not as_text and not any(mark in "".join(written) for mark in foreign):
        numbers = [cell.replace(decimal, ".") or "nan" for cell in written]
        for dtype in (np.int64, np.float64):
            with suppress(ValueError, OverflowError):
                return np.array(numbers, dtype)
    return np.array([np.nan if cell in EMPTY else cell for cell in written], object)


def _piece_edges(body: Body) -> Iterator[int]:
    size = max(PIECE_BYTES, PIECE_LINES * len(body.text) // body.most_lines)
    edge = body.start
    while edge < len(body.text):
        yield edge
        edge = body.text.find(b"\n", edge + size) + 1 or len(body.text)
    yield edge


def _parse_large(body: Body, dialect: Dialect, edges: list[int]) -> list[np.ndarray] | None:
    from kcsr._core.progress import progress_bar

    head = body.open().read(SAMPLE_BYTES)
    is_spaced = f"{dialect.delimiter} ".encode() in head or head[:1] == b" "
    spans = list(pairwise(edges))
    columns: list[np.ndarray] = []
    n_rows = 0
    with progress_bar("reading", len(spans)) as bar:
        for piece in ordered_map(
            lambda span: _parse_piece(_Piece(body.text, *span), dialect, is_spaced),
            spans,
            thread_count(),
        ):
            if piece is None:
                return None
            columns = columns or [np.empty(body.most_lines, part.dtype) for part in piece]
            for index, part in enumerate(piece):
                if (dtype := np.result_type(columns[index], part)) != columns[index].dtype:
                    whole = np.empty(body.most_lines, dtype)
                    whole[:n_rows] = columns[index][:n_rows]
                    columns[index] = whole
                columns[index][n_rows : n_rows + len(part)] = part
            n_rows += len(piece[0]) if piece else 0
            bar.update()
    return [column[:n_rows] for column in columns]


def _parse_piece(piece: _Piece, dialect: Dialect, is_spaced: bool) -> list[np.ndarray] | None:
    """No columns if it has no rows."""
    import pandas as pd

    if (frame := _read_frame(piece, dialect, is_spaced)) is None:
        return None
    parts = [column.to_numpy() for _, column in frame.items()]
    if not all(pd.isna(part).all() for part in parts[dialect.width :]):
        return None
    for index, length in dialect.stamps.items():
        written = np.ascontiguousarray(parts[index], f"S{length + 1}")
        letters = written.view(np.uint8).reshape(-1, length + 1)
        if letters[:, -1].any() or not letters[:, -2].all() or letters.max(initial=0) > 127:
            as_text = dialect.as_text | set(dialect.stamps)
            return _parse_piece(piece, dialect._replace(as_text=as_text, stamps={}), is_spaced)
        parts[index] = letters[:, :-1].astype(np.uint32).view(f"U{length}")[:, 0]
    return parts[: dialect.width] if len(frame) else []


def _read_frame(piece: _Piece, dialect: Dialect, is_spaced: bool) -> Any:
    import pandas as pd

    first = next(split_rows(_PieceFile(piece), dialect.delimiter), Row(0, []))
    # As bytes, times need no Python object each. One more byte shows a cell that is too long.
    stamps = {index: f"S{length + 1}" for index, length in dialect.stamps.items()}
    # Columns that the rows do not fill slow pandas by half, so the spare ones come second.
    for n_columns in (dialect.width, dialect.width + dialect.spare):
        if len(first.cells) > n_columns:  # pandas would take its surplus for an index
            continue
        with suppress(pd.errors.ParserError):
            return pd.read_csv(
                _PieceFile(piece),
                sep=r"\s+" if dialect.delimiter == SPACES else dialect.delimiter,
                header=None,
                names=range(n_columns),
                dtype=dict.fromkeys(dialect.as_text, object) | stamps or None,
                decimal=dialect.decimal,
                skipinitialspace=is_spaced,
                keep_default_na=False,
                na_values=EMPTY,
                low_memory=False,
            )
    return None
