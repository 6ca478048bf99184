"""The feature matrix. Copies of large ones go to a temporary file, so memory stays bounded."""

from collections.abc import Iterable, Sequence
from tempfile import TemporaryFile

import numpy as np

from kcsr._core.checks import row_blocks
from kcsr._core.threads import ordered_map, thread_count
from kcsr._readers.cells import is_missing, to_number
from kcsr._readers.table import Table, is_numeric, listing

MISSING_RULES = ("keep", "error", "drop", "interpolate")
IN_MEMORY_BYTES = 1 << 28


def blank_codes(table: Table, codes: Sequence[str]) -> None:
    """Make the cells that hold one of the codes missing."""
    numbers = [number for code in codes if (number := to_number(code, ".")) is not None]

    def blanked(values: np.ndarray) -> np.ndarray:
        wanted = np.array(numbers, values.dtype if values.dtype.kind == "f" else np.float64)
        is_code = np.isin(values, wanted)
        return np.where(is_code, np.nan, values) if is_code.any() else values

    if not numbers:
        return
    n_done = 0
    if (matrix := table.matrix) is not None:
        blocks = (blanked(block) for _, block in row_blocks(matrix))
        dtype = matrix.dtype if matrix.dtype.kind == "f" else np.dtype(np.float64)
        table.matrix, n_done = _collect(blocks, matrix.shape, dtype), matrix.shape[1]
        table.columns[:n_done] = table.matrix.T
    table.columns[n_done:] = [blanked(x) if is_numeric(x) else x for x in table.columns[n_done:]]


def select(table: Table, columns: list[int]) -> np.ndarray:
    matrix = table.matrix
    if matrix is None or max(columns) >= matrix.shape[1]:
        X = np.empty((table.n_rows, len(columns)))

        def fill(placed: tuple[int, np.ndarray]) -> None:
            start, block = placed  # which stays in the cache while its columns are filled
            np.stack([table.columns[i][start : start + len(block)] for i in columns], 1, block)

        list(ordered_map(fill, list(row_blocks(X)), thread_count()))
        return X
    steps = set(np.diff(columns).tolist()) or {1}
    if len(steps) == 1 and min(steps) > 0:
        return matrix[:, columns[0] : columns[-1] + 1 : min(steps)]
    blocks = (block[:, columns] for _, block in row_blocks(matrix))
    return _collect(blocks, (len(matrix), len(columns)), matrix.dtype)


def settle_missing(
    X: np.ndarray, table: Table, columns: list[int], rule: str
) -> tuple[np.ndarray, np.ndarray | None]:
    """Return finite features and, if some were dropped, the file's row of each sample."""
    if X.dtype.kind != "f" or all(np.isfinite(block).all() for _, block in row_blocks(X)):
        return X, None
    whole = np.concatenate([np.isfinite(block).all(axis=1) for _, block in row_blocks(X)])
    n_gaps, row = len(X) - int(whole.sum()), int(np.argmin(whole))
    if rule == "error":
        feature = int(np.argmin(np.isfinite(X[row])))
        column = columns[feature]
        cell = table.locate(row, column)[1] if table.locate else str(X[row, feature])
        problem = f"is missing ({cell!r})" if is_missing(cell) else f"holds {cell!r}"
        raise ValueError(
            f"{table.place(row, column)} {problem}, counting from 0, and {n_gaps:,} of {len(X):,} "
            f"rows lack a finite number; {_advice(X, table, columns, n_gaps)}"
        )
    if rule == "drop":
        if n_gaps == len(X):
            raise ValueError("every row has a missing value; choose other `columns`")
        table.notes.append(f"dropped {n_gaps:,} of {len(X):,} rows for missing values")
        blocks = (block[whole[start : start + len(block)]] for start, block in row_blocks(X))
        return _collect(blocks, (len(X) - n_gaps, X.shape[1]), X.dtype), np.flatnonzero(whole)
    X = _collect((block for _, block in row_blocks(X)), X.shape, X.dtype)
    holes = {}
    for values, column in zip(X.T, columns, strict=True):
        known = np.isfinite(values)
        if not known.any():
            raise ValueError(f"column {table.title(column)} has no value; choose other `columns`")
        if len(gaps := np.flatnonzero(~known)) and rule == "keep":
            values[gaps], holes[table.title(column)] = np.nan, len(gaps)
        elif len(gaps):
            edges = np.union1d(gaps - 1, gaps + 1).clip(0, len(X) - 1)
            edges = edges[known[edges]]
            values[gaps] = np.interp(gaps, edges, values[edges])
    counts = listing([f"{count:,} in {title}" for title, count in holes.items()])
    table.notes.append(
        f"cells that hold no number are left as holes: {counts}"
        if holes
        else f"interpolated missing values in {n_gaps:,} of {len(X):,} rows"
    )
    return X, None


def _advice(X: np.ndarray, table: Table, columns: list[int], n_gaps: int) -> str:
    """Dropping many rows for the sake of one column is the last thing to do."""
    is_whole = np.all([np.isfinite(block).all(axis=0) for _, block in row_blocks(X)], axis=0)
    whole = [table.title(column) for column, keep in zip(columns, is_whole, strict=True) if keep]
    fill = f"set `missing` to {'drop or ' * (n_gaps < len(X))}interpolate"
    choose = f"set `columns` to the complete ones ({listing(whole)})"
    if not whole:
        return fill
    return f"{choose}, or {fill}" if 10 * n_gaps > len(X) else f"{fill}, or {choose}"


def standardize(signals: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Give each column mean 0 and variance 1 over all signals; a constant column becomes 0."""
    blocks = [block for X in signals for _, block in row_blocks(X)]
    n_samples = np.maximum(1, sum(np.sum(block == block, axis=0) for block in blocks))
    # Measured from a sample and in units of the range, no digits cancel and no square overflows.
    origin = np.fmin.reduce([np.fmin.reduce(block) for block in blocks]).astype(np.float64)
    unit = np.fmax.reduce([np.fmax.reduce(block - origin) for block in blocks])
    unit[unit == 0] = 1
    mean = sum(np.nansum((block - origin) / unit, axis=0) for block in blocks) / n_samples
    squares = sum(np.nansum(((block - origin) / unit - mean) ** 2, axis=0) for block in blocks)
    deviation = np.sqrt(np.where(squares > 0, squares / n_samples, 1))
    return [
        _collect(
            (((block - origin) / unit - mean) / deviation for _, block in row_blocks(X)),
            X.shape,
            np.result_type(X.dtype, np.float32),
        )
        for X in signals
    ]


def _collect(blocks: Iterable[np.ndarray], shape: tuple[int, ...], dtype: np.dtype) -> np.ndarray:
    if shape[0] * shape[1] * dtype.itemsize <= IN_MEMORY_BYTES:
        return np.concatenate(list(blocks), dtype=dtype)
    with TemporaryFile() as file:  # the map outlives it, and the space is freed with the map
        for block in blocks:
            file.write(block.astype(dtype).tobytes())
        file.flush()
        return np.asarray(np.memmap(file, dtype, "r+", shape=shape))
