"""The times of a pandas input. Nothing here imports pandas, which would slow a start."""

from typing import TYPE_CHECKING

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
    is_time = kind in "Mmf" or hasattr(index, "to_timestamp")
    return index if is_time or (kind in "iu" and index.name is not None) else None
