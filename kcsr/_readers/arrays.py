"""NPY, NPZ and MAT files. Nothing is unpickled."""

import math
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tokenize import TokenError
from typing import IO, NamedTuple

import numpy as np
from numpy.lib import format as npy

from kcsr._core.checks import check_choice
from kcsr._readers import limits
from kcsr._readers.roles import LABEL_NAMES, TIME_NAMES
from kcsr._readers.table import Options, Table, listing, plain

FEATURES = "features"  # the array of this name is taken whole, as it is
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, RuntimeError)
# A cell array, which may hold labels, does not state its size; it counts as short texts.
MAT_CLASSES = {"double": "f8", "single": "f4", "logical": "?", "char": "U1", "cell": "U64"} | {
    f"{sign}int{bits}": f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}


class Variable(NamedTuple):
    shape: tuple[int, ...]
    dtype: np.dtype


def read_npy(path: Path, options: Options) -> Table:
    with _named_damage("NPY"), path.open("rb") as file:
        variable = _read_header(file)
    _refuse_objects("it", variable)
    with _named_damage("NPY"):
        array = np.asarray(np.load(path, mmap_mode="r", allow_pickle=False))
    return _table(array, options)


def read_npz(path: Path, options: Options) -> Table:
    variables = {}
    with _named_damage("NPZ", *ZIP_FAULTS), zipfile.ZipFile(path) as archive:
        for member in archive.namelist():
            if member.endswith(".npy"):
                with archive.open(member) as file:
                    variables[member.removesuffix(".npy")] = _read_header(file)

    def load(name: str) -> np.ndarray:
        _refuse_objects(f"variable {name!r}", variables[name])
        with _named_damage("NPZ", *ZIP_FAULTS), np.load(path, allow_pickle=False) as arrays:
            return arrays[name]

    return _from_variables(variables, load, options)


def read_mat(path: Path, options: Options) -> Table:
    from scipy.io import loadmat, whosmat
    from scipy.io.matlab import MatReadError

    faults = (MatReadError, IndexError, TypeError, zlib.error)
    with _named_damage("MAT", *faults):
        try:
            listed = whosmat(str(path))
        except NotImplementedError:
            listed = None
    if listed is None:
        raise ValueError("MAT files of version 7.3 are not read; in MATLAB, save with -v7")
    variables = {
        name: Variable(shape, np.dtype(MAT_CLASSES[kind]))
        for name, shape, kind in listed
        if kind in MAT_CLASSES
    }

    def load(name: str) -> np.ndarray:
        with _named_damage("MAT", *faults):
            array = loadmat(str(path), variable_names=[name])[name]
        if array.dtype.kind == "O":  # a cell array of labels or times
            return np.array(["".join(map(str, np.ravel(cell))) for cell in array.flat])
        return array

    return _from_variables(variables, load, options)


@contextmanager
def _named_damage(kind: str, *more: type[Exception]) -> Iterator[None]:
    faults: tuple[type[Exception], ...] = (ValueError, EOFError, OSError, TokenError, *more)
    try:
        yield
    except faults as error:
        if isinstance(error, OSError) and error.filename:
            raise
        raise ValueError(f"it is damaged, cut short or no {kind} file ({error})") from error


def _read_header(file: IO[bytes]) -> Variable:
    is_first_version = npy.read_magic(file) == (1, 0)
    read = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read(file)
    return Variable(shape, dtype)


def _refuse_objects(what: str, variable: Variable) -> None:
    if variable.dtype.hasobject:
        raise ValueError(
            f"{what} holds Python objects, and files are never unpickled; "
            "save it with .astype(float), or text with .astype(str)"
        )


def _from_variables(
    variables: dict[str, Variable], load: Callable[[str], np.ndarray], options: Options
) -> Table:
    """The chosen variable's columns, and after them the variables of times and labels."""
    given = [name for name in (options.time_column, options.label_column) if name in variables]
    beside = [
        name for name in variables if name in given or plain(name) in TIME_NAMES | LABEL_NAMES
    ]
    chosen = _choose_variable(variables, beside, options.variable)
    beside = [
        name
        for name in beside
        if name in given or (name != chosen and not variables[name].dtype.hasobject)
    ]
    sizes = {name: math.prod(shape) * dtype.itemsize for name, (shape, dtype) in variables.items()}
    limits.check_size(
        "unpacked, it", sum(sizes[name] for name in (chosen, *beside)), limits.ARRAY_BYTES
    )
    table = _table(load(chosen), options)
    table.all_features = chosen == FEATURES
    if len(variables) > 1:
        table.notes.append(f"using the variable {chosen!r}")
    n_rows = len(table.columns[0])
    for name in beside:
        vector = load(name)
        if vector.size == n_rows and max(vector.shape, default=1) == n_rows:
            table.names.append(name)
            table.columns.append(vector.ravel())
        elif name in given or plain(name) in LABEL_NAMES:
            problem = f"{name!r} has shape {vector.shape}, but {chosen!r} has {n_rows} rows"
            if name in given:
                raise ValueError(f"{problem} (see `transpose`)")
            table.notes.append(problem)
    return table


def _choose_variable(variables: dict[str, Variable], beside: list[str], wanted: str | None) -> str:
    if wanted is not None:
        return check_choice("`variable`", wanted, variables)
    if FEATURES in variables:
        return FEATURES
    arrays = [name for name, (shape, _) in variables.items() if math.prod(shape) > 1]
    numeric = [name for name in arrays if variables[name].dtype.kind in "biufcV"]
    candidates = [name for name in numeric if name not in beside] or numeric or arrays
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        raise ValueError("it holds no array of numbers (structs and sparse matrices are not read)")
    shapes = [f"{name} {variables[name].shape}" for name in candidates]
    raise ValueError(f"it holds several arrays; set `variable` to one of: {listing(shapes)}")


def _table(array: np.ndarray, options: Options) -> Table:
    if array.size == 0 or array.ndim == 0:
        raise ValueError(f"it has no samples: the array's shape is {array.shape}")
    if names := array.dtype.names:
        if any(array[name].ndim != 1 for name in names):
            raise ValueError("each field of a structured array must hold one value a row")
        return Table(list(names), [array[name] for name in names])
    if array.dtype.kind not in "biuf":
        raise ValueError(f"it must hold real numbers, got dtype {array.dtype}")
    notes = []
    if options.transpose:
        array = np.moveaxis(array, -1, 0)
    if array.size == max(array.shape):  # MATLAB has no vectors, only matrices of one row
        array = array.reshape(-1)
    limits.check_width(array.size // len(array), "if samples are columns, set `transpose`")
    if array.ndim > 2:
        notes.append(f"each sample, of shape {array.shape[1:]}, is flattened")
    elif array.ndim == 2 and array.shape[1] > len(array) and not options.transpose:
        notes.append("it has more columns than rows; if samples are columns, set `transpose`")
    matrix = array.reshape(len(array), -1)
    return Table([""] * matrix.shape[1], list(matrix.T), matrix, notes=notes)
