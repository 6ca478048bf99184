"""The times and names of a pandas input, without importing pandas, which would slow a start."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from kcsr._core.tables import as_pandas

if TYPE_CHECKING:
    import pandas as pd


def times_of(X: object) -> "pd.Index | None":
    """The index, if it holds dates, durations, periods, floats or named integers.

    Integers without a name are row numbers, whose gaps only show that rows were filtered.
    """
    if not hasattr(X, "iloc") or not hasattr(X, "index"):
        return None
    index = X.index
    kind = index.dtype.kind
    is_time = kind in "Mmf" or index.inferred_type in ("period", "date", "datetime")
    return index if is_time or (kind in "iu" and index.name is not None) else None


def indexed_by_dates(X: ArrayLike) -> ArrayLike:
    """A table's one column of dates or durations becomes its index."""
    X = as_pandas(X)
    if not hasattr(X, "select_dtypes") or not hasattr(X, "set_index"):
        return X
    dated = X.select_dtypes(["datetime", "datetimetz", "timedelta"]).columns
    return X.set_index(dated[0]) if len(dated) == 1 else X


def channel_names(X: object, width: int) -> list[Hashable]:
    name = getattr(X, "name", None) if width == 1 else None
    return list(getattr(X, "columns", range(width) if name is None else [name]))
