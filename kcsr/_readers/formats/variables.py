"""From named arrays to a table: NPZ and MAT variables, struct fields, HDF5 data sets, JSON keys."""

import math
from collections.abc import Callable
from itertools import takewhile
from typing import NamedTuple

import numpy as np
import pandas as pd

from kcsr._readers import limits, names
from kcsr._readers.conversion import are_codes
from kcsr._readers.features import rewritten
from kcsr._readers.table import Options, Table, frame_of, listing, named, plain

FEATURES = "features"  # the array of this name is taken whole, as it is
TEXT = np.dtype("U16")  # stands for texts that do not state their size
MINOR = 10  # an array this many times smaller than another is a detail, not the data


class Variable(NamedTuple):
    shape: tuple[int, ...]
    dtype: np.dtype

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def is_vector(self) -> bool:
        return self.size == max(self.shape, default=1) and not self.dtype.names


def from_variables(
    variables: dict[str, Variable],
    load: Callable[[str], np.ndarray],
    options: Options,
    are_columns: bool = False,
) -> Table:
    """Nested names are joined by slashes. With `are_columns`, even a lone vector keeps its name."""
    given = [name for name in (options.time_column, options.label_column) if name in variables]
    beside = [
        name
        for name in variables
        if name in given or plain(name.rpartition("/")[2]) in names.TIMES | names.LABELS
    ]
    chosen, *others = _choose(variables, beside, options.variable, are_columns)

    def check_size(loaded: list[str]) -> None:
        n_bytes = sum(variables[name].size * variables[name].dtype.itemsize for name in loaded)
        limits.check_size("unpacked, it", n_bytes, limits.ARRAY_BYTES)

    folder = _folder([chosen, *others])
    is_lone = not others and (chosen in (FEATURES, options.variable) or not are_columns)
    if variables[chosen].is_vector and not is_lone:
        vectors = [
            name
            for name, variable in variables.items()
            if variable.is_vector and variable.size == variables[chosen].size
            if not variable.dtype.hasobject
            if options.variable is None or name.startswith(folder) or name in beside
        ]
        limits.check_width(len(vectors), "; set `variable`")
        check_size(vectors)
        start = len(_folder(vectors))
        columns = [decoded(load(name).ravel()) for name in vectors]
        return Table(frame_of([name[start:] for name in vectors], columns))

    beside = [
        name
        for name in beside
        if name in given or (name != chosen and not variables[name].dtype.hasobject)
        if name in given or folder.startswith(_folder([name]))
    ]
    check_size([chosen, *beside])
    table = from_array(load(chosen), options)
    table.all_features = chosen == FEATURES
    if len(variables) > 1:
        table.notes.append(f"using the variable {chosen!r}")
    for name in beside:
        vector = load(name)
        if vector.size == table.n_rows == max(vector.shape, default=1):
            title = name if name in given else name.rpartition("/")[2]
            column = frame_of([title], [vector.ravel()])[title]
            table.frame.insert(len(table.names), title, column, allow_duplicates=True)
        elif name in given or plain(name) in names.LABELS:
            problem = f"{name!r} has shape {vector.shape}, but {chosen!r} has {table.n_rows} rows"
            if name in given:
                would_fit = vector.size in variables[chosen].shape
                raise ValueError(problem + " (see `transpose`)" * would_fit)
            table.notes.append(problem)
    return table


def _folder(paths: list[str]) -> str:
    """The groups that hold them all, like "run/left/"."""
    levels = zip(*(path.split("/")[:-1] for path in paths), strict=False)
    return "".join(f"{level[0]}/" for level in takewhile(lambda x: len(set(x)) == 1, levels))


def _choose(
    variables: dict[str, Variable], beside: list[str], wanted: str | None, are_columns: bool
) -> list[str]:
    """One array, or vectors of one length."""
    within = list(variables)
    if wanted is not None:
        path = wanted if wanted in variables else wanted.strip("/").replace(".", "/")
        if path in variables:
            return [path]
        if not (within := [name for name in variables if name.startswith(f"{path}/")]):
            raise ValueError(f"unknown `variable` {wanted!r}; valid ones: {listing([*variables])}")
    elif FEATURES in variables:
        return [FEATURES]
    arrays = [name for name in within if variables[name].size > 1]
    numeric = [name for name in arrays if are_columns or variables[name].dtype.kind in "biufcV"]
    candidates = [name for name in numeric if name not in beside] or numeric or arrays
    if not candidates:
        raise ValueError("it holds no array of numbers (objects and sparse matrices are not read)")
    largest = max(variables[name].size for name in candidates)
    candidates = [
        name
        for name in candidates
        if variables[name].size == largest
        or (MINOR * variables[name].size > largest and variables[name].dtype != TEXT)
    ]
    if len(candidates) == 1 or all(
        variables[name].is_vector and variables[name].size == largest for name in candidates
    ):
        return candidates
    shapes = [f"{name} {variables[name].shape}" for name in candidates]
    raise ValueError(f"it holds several arrays; set `variable` to one of: {listing(shapes)}")


def from_array(array: np.ndarray, options: Options) -> Table:
    if array.size == 0 or array.ndim == 0:
        raise ValueError(f"it has no samples: the array's shape is {array.shape}")
    if fields := array.dtype.names:
        if any(array[name].ndim != 1 or array[name].dtype.kind == "V" for name in fields):
            raise ValueError("each field of a structured array must hold one value a row")
        return Table(frame_of(fields, [decoded(array[name]) for name in fields]))
    if array.dtype.kind not in "biuf":
        raise ValueError(f"it must hold real numbers, got dtype {array.dtype}")
    notes = []
    if options.transpose:
        array = np.moveaxis(array, -1, 0)
    if array.size == max(array.shape):  # MATLAB has no vectors, only matrices of one row
        array = array.reshape(-1)
    advice = "" if options.transpose else "; if samples are columns, set `transpose`"
    limits.check_width(array.size // len(array), advice)
    if array.ndim > 2:
        notes.append(f"each sample, of shape {array.shape[1:]}, is flattened")
    elif array.ndim == 2 and array.shape[1] > len(array) and not options.transpose:
        notes.append(f"it has more columns than rows{advice}")
    matrix = array.reshape(len(array), -1)
    if codes := options.missing_codes:
        matrix = rewritten(matrix, lambda block: np.where(are_codes(block, codes), np.nan, block))
    elif not matrix.dtype.isnative:  # pandas cannot reorder such rows
        matrix = rewritten(matrix, lambda block: block.astype(block.dtype.newbyteorder("=")))
    frame = named(pd.DataFrame(matrix, copy=False), [""] * matrix.shape[1])
    return Table(frame, notes, matrix_width=matrix.shape[1])


def decoded(array: np.ndarray) -> np.ndarray:
    """With bytes as text."""
    if array.dtype.kind not in "SO":
        return array
    cells = [x.decode(errors="replace") if isinstance(x, bytes) else str(x) for x in array.flat]
    return np.array(cells, object).reshape(array.shape)
