"""The feature matrix. Copies of large ones go to a temporary file, so memory stays bounded."""

from collections.abc import Callable, Iterable, Sequence
from tempfile import TemporaryFile

import numpy as np

from kcsr._core.checks import row_blocks
from kcsr._readers.cells import is_missing
from kcsr._readers.table import Table, listing

MISSING_RULES = ("keep", "error", "drop", "interpolate")
IN_MEMORY_BYTES = 1 << 28


def select(table: Table, columns: list[int]) -> np.ndarray:
    if max(columns) >= table.matrix_width:
        return table.frame.iloc[:, columns].to_numpy(np.float64, copy=True)
    matrix = table.frame.iloc[:, : table.matrix_width].to_numpy()
    steps = set(np.diff(columns).tolist()) or {1}
    if len(steps) == 1 and min(steps) > 0:
        return matrix[:, columns[0] : columns[-1] + 1 : min(steps)]
    return rewritten(matrix, lambda block: block[:, columns])


def settle_missing(
    X: np.ndarray, table: Table, columns: list[int], rule: str
) -> tuple[np.ndarray, np.ndarray | None]:
    """Return the features and, if some were dropped, the file's row of each sample."""
    if X.dtype.kind != "f" or all(np.isfinite(block).all() for block in _blocks(X)):
        return X, None
    whole = np.concatenate([np.isfinite(block).all(axis=1) for block in _blocks(X)])
    n_holes = np.sum([np.sum(~np.isfinite(block), axis=0) for block in _blocks(X)], axis=0)
    titles = np.array([table.title(column) for column in columns], object)
    is_possible = {
        "keep": n_holes.min() < len(X),
        "drop": whole.any(),
        "interpolate": n_holes.max() < len(X),
    }
    row, share = int(np.argmin(whole)), f"{np.sum(~whole):,} of {len(X):,} rows"
    place, cell = table.cell(row, columns[int(np.argmin(np.isfinite(X[row])))])
    first = f"{place} is missing ({cell!r})" if is_missing(cell) else f"{place} holds {cell!r}"
    if not is_possible.get(rule):
        rules = " or ".join(name for name in ("drop", "interpolate") if is_possible[name])
        remedies = [f"set `missing` to {rules}"] if rules else []
        if complete := listing(titles[n_holes == 0].tolist()):
            # Losing many rows for the sake of one column is the last thing to do.
            rank = 0 if whole.mean() < 0.9 else 1
            remedies.insert(rank, f"set `columns` to the complete ones ({complete})")
        advice = ", or ".join(remedies) or f"{titles[n_holes.argmax()]} has no value at all"
        raise ValueError(f"{first}, counting from 0, and {share} lack a finite number; {advice}")
    if rule == "drop":
        table.notes.append(f"dropped {share} for missing values")
        if whole.mean() < 0.5:
            table.warn_of_loss(
                "rows", f"{share}, for holes in {titles[n_holes.argmax()]}", "missing"
            )
        kept = rewritten(X, lambda block: block[np.isfinite(block).all(axis=1)])
        return kept, np.flatnonzero(whole)
    if rule == "interpolate":
        table.notes.append(f"interpolated missing values in {share}")
        return _interpolated(X), None
    counts = [f"{n:,} in {title}" for title, n in zip(titles, n_holes, strict=True) if n]
    table.notes.append(f"cells without a number are left as holes: {listing(counts)}; {first}")
    if any(np.isinf(block).any() for block in _blocks(X)):
        X = rewritten(X, lambda block: np.where(np.isinf(block), np.nan, block))
    return X, None


def _interpolated(X: np.ndarray) -> np.ndarray:
    X = rewritten(X, np.asarray)
    for values in X.T:
        if not (known := np.isfinite(values)).all():
            rows = np.arange(len(X))
            values[~known] = np.interp(rows[~known], rows[known], values[known].astype(float))
    return X


def standardize(signals: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Give each column mean 0 and variance 1 over all signals; a constant column becomes 0."""
    blocks = [block for X in signals for block in _blocks(X)]
    counts = np.maximum(1, sum(np.sum(~np.isnan(block), axis=0) for block in blocks))
    # Measured from the lowest and in units of the range, no digits cancel and no square overflows.
    origin = np.fmin.reduce([np.fmin.reduce(block) for block in blocks]).astype(np.float64)
    unit = np.fmax.reduce([np.fmax.reduce(block - origin) for block in blocks])
    unit[unit == 0] = 1
    mean = sum(np.nansum((block - origin) / unit, axis=0) for block in blocks) / counts
    squares = sum(np.nansum(((block - origin) / unit - mean) ** 2, axis=0) for block in blocks)
    deviation = np.sqrt(np.where(squares > 0, squares / counts, 1))

    def scaled(block: np.ndarray) -> np.ndarray:
        values = ((block - origin) / unit - mean) / deviation
        return values.astype(np.result_type(block.dtype, np.float32))

    return [rewritten(X, scaled) for X in signals]


def rewritten(X: np.ndarray, change: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """A copy in which each block of rows is changed."""
    if X.nbytes <= IN_MEMORY_BYTES:
        return np.concatenate([change(block) for block in _blocks(X)])
    with TemporaryFile() as file:  # the map outlives it, and the space is freed with the map
        for block in map(change, _blocks(X)):
            file.write(block.tobytes())
        file.flush()
        return np.asarray(np.memmap(file, block.dtype, "r+")).reshape(-1, block.shape[1])


def _blocks(X: np.ndarray) -> Iterable[np.ndarray]:
    return (block for _, block in row_blocks(X))
