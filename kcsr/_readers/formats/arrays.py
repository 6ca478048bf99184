"""NPY and NPZ files. Nothing is unpickled."""

import zipfile
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from kcsr._readers.formats.variables import Variable, decoded, from_array, from_variables
from kcsr._readers.limits import named_damage
from kcsr._readers.table import Options, Table


def read_npy(path: Path, options: Options) -> Table:
    with named_damage("NPY"), path.open("rb") as file:
        variable = _read_header(file)
    _refuse_objects("it", variable)
    with named_damage("NPY"):
        array = np.asarray(np.load(path, mmap_mode="r", allow_pickle=False))
    return from_array(array, options)


def read_npz(path: Path, options: Options) -> Table:
    variables = {}
    with named_damage("NPZ"), zipfile.ZipFile(path) as archive:
        for member in archive.namelist():
            if member.endswith(".npy"):
                with archive.open(member) as file:
                    variables[member.removesuffix(".npy")] = _read_header(file)

    def load(name: str) -> np.ndarray:
        _refuse_objects(f"variable {name!r}", variables[name])
        with named_damage("NPZ"), np.load(path, allow_pickle=False) as arrays:
            return decoded(arrays[name])

    return from_variables(variables, load, options)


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
