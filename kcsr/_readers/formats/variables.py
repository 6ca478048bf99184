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
    known = names.TIMES | names.LABELS
    beside = [name for name in variables if name in given or plain(name.split("/")[-1]) in known]
    chosen, *others = _choose(variables, beside, options.variable, are_columns)
    folder, main = _folder([chosen, *others]), variables[chosen]
    usable = [name for name in variables if name in given or not variables[name].dtype.hasobject]

    def loaded(wanted: list[str]) -> list[np.ndarray]:
        limits.check_width(len(wanted), "; set `variable`")
        n_bytes = sum(variables[name].size * variables[name].dtype.itemsize for name in wanted)
        limits.check_size("unpacked, it", n_bytes, limits.ARRAY_BYTES)
        return list(map(load, wanted))

    is_lone = not others and (chosen in (FEATURES, options.variable) or not are_columns)
    if main.is_vector and not is_lone:
        vectors = [
            name
            for name in usable
            if variables[name].is_vector and variables[name].size == main.size
            if options.variable is None or name.startswith(folder) or name in beside
        ]
        start = len(_folder(vectors))
        return Table(frame_of([name[start:] for name in vectors], map(np.ravel, loaded(vectors))))

    near = [x for x in usable if x in beside and x != chosen and folder.startswith(_folder([x]))]
    beside = list(dict.fromkeys(near + given))
    matrix, *arrays = loaded([chosen, *beside])
    table = from_array(matrix, options)
    table.all_features = chosen == FEATURES
    if len(variables) > 1:
        table.notes.append(f"using the variable {chosen!r}")
    for name, vector in zip(beside, arrays, strict=True):
        problem = f"{name!r} has shape {vector.shape}, but {chosen!r} has {table.n_rows} rows"
        if vector.size == table.n_rows == max(vector.shape, default=1):
            title = name if name in given else name.split("/")[-1]
            column = frame_of([title], [vector.ravel()])[title]
            table.frame.insert(len(table.names), title, column, allow_duplicates=True)
        elif name in given:
            raise ValueError(problem + " (see `transpose`)" * (vector.size in main.shape))
        elif plain(name) in names.LABELS:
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
        return Table(frame_of(fields, [decoded(array[name]) for name in fields]), keeps_text=True)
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
