"""Tables of polars, pyarrow and xarray, turned into pandas' so that all else knows one kind."""

from typing import Any


def as_pandas(X: Any) -> Any:
    """A table or column of another library, or a list of them. Anything else is returned as is."""
    if isinstance(X, list | tuple) and len(X) > 0 and _is_foreign(X[0]):
        return [as_pandas(one) for one in X]
    if not _is_foreign(X):
        return X
    if hasattr(X, "reset_coords"):
        return _from_xarray(X)
    if type(X).__module__.startswith("pyarrow"):  # it restores an index that pandas stored
        return X.to_pandas(date_as_object=False)
    return _through_narwhals(X)


def _is_foreign(X: object) -> bool:
    return hasattr(X, "to_pandas") and not hasattr(X, "iloc")


def _through_narwhals(X: Any) -> Any:
    """Column by column, since polars' own `to_pandas` needs pyarrow."""
    import narwhals as nw
    import pandas as pd

    table = nw.from_native(X, eager_only=True, allow_series=True, pass_through=True)
    if not isinstance(table, nw.DataFrame | nw.Series):
        return X
    columns = {}
    for column in [table] if isinstance(table, nw.Series) else table.iter_columns():
        values = column.to_numpy()
        if values.ndim != 1:  # a column of vectors, which NumPy takes as it is
            return X
        series = pd.Series(values, name=column.name or None)
        if zone := getattr(column.dtype, "time_zone", None):
            series = series.dt.tz_localize("UTC").dt.tz_convert(zone)
        columns[column.name] = series
    return columns[table.name] if isinstance(table, nw.Series) else pd.DataFrame(columns)


def _from_xarray(X: Any) -> Any:
    """The samples run along the dimension that has dates, or else along the first."""
    if len(X.dims) not in ((1,) if hasattr(X, "data_vars") else (1, 2)):
        return X
    dates = {
        coordinate.dims[0]: coordinate
        for coordinate in X.coords.values()
        if coordinate.ndim == 1 and coordinate.dtype.kind in "Mm"
    }
    along = min(X.dims, key=lambda name: name not in dates)
    table = X.reset_coords(drop=True).transpose(along, ...).to_pandas()
    if along in dates and table.index.dtype.kind not in "Mm":
        return table.set_axis(dates[along].to_numpy()).rename_axis(dates[along].name)
    return table if along in X.coords else table.reset_index(drop=True)
