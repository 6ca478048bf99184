"""HDF5 files, among them MAT 7.3 and NetCDF 4."""

from pathlib import Path

import h5py
import numpy as np

from kcsr._readers.formats.variables import TEXT, Variable, decoded, from_variables
from kcsr._readers.limits import named_damage
from kcsr._readers.table import Options, Table


def read_hdf5(path: Path, options: Options, kind: str = "HDF5") -> Table:
    variables = {}

    def visit(name: str, item: h5py.HLObject) -> None:
        # Data kept in other files is not followed, and MATLAB's bookkeeping is no data.
        if not isinstance(item, h5py.Dataset) or item.external or item.is_virtual or not item.shape:
            return
        if name.startswith("#") or item.attrs.get("MATLAB_class") in (b"char", b"cell"):
            return
        shape = item.shape[::-1] if kind == "MAT" else item.shape  # MATLAB stores by columns
        variables[name] = Variable(
            shape, TEXT if h5py.check_string_dtype(item.dtype) else item.dtype
        )

    def load(name: str) -> np.ndarray:
        with named_damage(kind):
            array = decoded(file[name][()])
        return array.T if kind == "MAT" else array

    with named_damage(kind):
        file = h5py.File(path, "r")
    with file:
        with named_damage(kind):
            file.visititems(visit)
        return from_variables(variables, load, options)
