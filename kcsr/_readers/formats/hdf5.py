"""HDF5 files, among them MAT 7.3 and NetCDF 4."""

from pathlib import Path

import h5py
import numpy as np

from kcsr._readers.formats.variables import TEXT, Variable, decoded, from_variables
from kcsr._readers.limits import named_damage
from kcsr._readers.table import Options, Table, named

UNWRITTEN = [9.969209968386869e36]  # what NetCDF leaves in floats that were never set


def read_hdf5(path: Path, options: Options, kind: str = "HDF5") -> Table:
    variables = {}

    def visit(name: str, item: h5py.HLObject) -> None:
        # Data kept in other files is not followed, and MATLAB's bookkeeping is no data.
        if not isinstance(item, h5py.Dataset) or item.external or item.is_virtual or not item.shape:
            return
        if name.startswith("#") or item.attrs.get("MATLAB_class") in (b"char", b"cell"):
            return
        if "not a netCDF variable" in str(item.attrs.get("NAME")):  # a dimension without values
            return
        shape = item.shape[::-1] if kind == "MAT" else item.shape  # MATLAB stores by columns
        variables[name] = Variable(
            shape, TEXT if h5py.check_string_dtype(item.dtype) else item.dtype
        )

    def load(name: str) -> np.ndarray:
        with named_damage(kind):
            array = _unpacked(decoded(file[name][()]), file[name].attrs)
        return array.T if kind == "MAT" else array

    with named_damage(kind):
        file = h5py.File(path, "r")
    with file:
        with named_damage(kind):
            file.visititems(visit)
            is_netcdf = any("DIMENSION_LIST" in file[name].attrs for name in variables)
        table = from_variables(variables, load, options, are_columns=is_netcdf)
    if is_netcdf and options.variable and table.matrix_width == 1:
        named(table.frame, [options.variable, *table.names[1:]])
    return table


def _unpacked(array: np.ndarray, about: h5py.AttributeManager) -> np.ndarray:
    """By NetCDF's conventions for missing and packed values."""
    if array.dtype.kind not in "iuf":
        return array
    codes = [np.ravel(about.get(key, [])) for key in ("_FillValue", "missing_value")]
    is_missing = np.isin(array, np.concatenate([UNWRITTEN, *codes]))
    if "scale_factor" in about or "add_offset" in about:
        array = array * np.float64(about.get("scale_factor", 1)) + about.get("add_offset", 0)
    return np.where(is_missing, np.nan, array) if is_missing.any() else array
