"""MAT files."""

import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.io import loadmat, whosmat
from scipy.io.matlab import matfile_version

from kcsr._readers import limits, names
from kcsr._readers.formats.nested import from_nested
from kcsr._readers.formats.variables import Variable, from_variables
from kcsr._readers.limits import named_damage
from kcsr._readers.table import Options, Table, plain

# A cell array, which may hold labels, does not state its size; it counts as short texts.
CLASSES = {"double": "f8", "single": "f4", "logical": "?", "char": "U1", "cell": "U64"} | {
    f"{sign}int{bits}": f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}
HEADER_BYTES, COMPRESSED = 128, 15


def read_mat(path: Path, options: Options) -> Table:
    with named_damage("MAT"):
        is_hdf5 = matfile_version(str(path))[0] == 2
        listed = [] if is_hdf5 else whosmat(str(path))
    if is_hdf5:
        from kcsr._readers.formats.hdf5 import read_hdf5

        return read_hdf5(path, options, "MAT")
    variables = {
        name: Variable(shape, np.dtype(CLASSES[kind]))
        for name, shape, kind in listed
        if kind in CLASSES
    }
    has_array = any(
        variable.size > 1 and variable.dtype.kind != "U" and plain(name) not in names.TIMES
        for name, variable in variables.items()
    )
    is_within = not has_array if options.variable is None else options.variable not in variables
    if is_within and any(kind == "struct" for _, _, kind in listed):
        with named_damage("MAT"):
            limits.check_size("unpacked, it", sum(_sizes(path)), limits.ARRAY_BYTES)
            content = loadmat(str(path), simplify_cells=True)
        return from_nested({k: v for k, v in content.items() if not k.startswith("__")}, options)

    def load(name: str) -> np.ndarray:
        with named_damage("MAT"):
            array = loadmat(str(path), variable_names=[name])[name]
        if array.dtype.kind == "O":  # a cell array of labels or times
            return np.array(["".join(map(str, np.ravel(cell))) for cell in array.flat])
        return array

    return from_variables(variables, load, options)


def _sizes(path: Path) -> Iterator[int]:
    """Each variable's unpacked size, from the tag before it; SciPy gives none for a struct."""
    with path.open("rb") as file:
        tag = struct.Struct("<II" if file.read(HEADER_BYTES).endswith(b"IM") else ">II")
        while len(start := file.read(tag.size)) == tag.size:
            kind, size = tag.unpack(start)
            end = file.tell() + size
            if kind == COMPRESSED:
                _, size = tag.unpack(zlib.decompressobj().decompress(file.read(1024), tag.size))
            yield size
            file.seek(end)
