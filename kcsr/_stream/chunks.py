"""A user's chunk as plain arrays, checked against the stream's first one."""

import warnings
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kcsr._auto.clock import as_times
from kcsr._core.checks import check_signal
from kcsr._core.times import channel_names, indexed_by_dates, times_of

KINDS = {"M": "dates", "m": "durations"} | dict.fromkeys("iuf", "numbers")


class Form(NamedTuple):
    """What all chunks of a stream share."""

    names: list[Hashable]
    clock: str  # one of KINDS, or "no times"
    zone: Any


def read_chunk(
    chunk: Any, times: ArrayLike | None, form: Form | None
) -> tuple[np.ndarray, np.ndarray | None, Form]:
    """The values, their times, and the stream's form."""
    chunk = indexed_by_dates(chunk)
    if form and len(form.names) > 1 and np.ndim(chunk) == 1:  # one sample
        if hasattr(chunk, "to_frame"):
            times = chunk.name if times is None and form.clock != "no times" else times
        chunk = chunk.to_frame().T if hasattr(chunk, "to_frame") else np.ma.atleast_2d(chunk)
    if form and hasattr(chunk, "columns") and form.names != list(range(len(form.names))):
        if sorted(map(str, chunk.columns)) != sorted(map(str, form.names)):
            raise ValueError(f"chunk has the columns {[*chunk.columns]}, not {form.names}")
        chunk = chunk if list(chunk.columns) == form.names else chunk[form.names]
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # of a single row
        values = check_signal(chunk if np.ndim(chunk) else [chunk], "chunk", allow_nan=True)
    times = times_of(chunk) if times is None else times
    stamps: Any = times if np.ndim(times) else [times]  # type: ignore[arg-type]
    ticks = None if times is None else as_times(stamps, len(values))
    own = Form(
        channel_names(chunk, values.shape[1]),
        "no times" if ticks is None else KINDS[ticks.dtype.kind],
        getattr(getattr(times, "dtype", times), "tz", None),
    )
    if form and len(own.names) != len(form.names):
        raise ValueError(
            f"chunk has {len(own.names)} channels, but the stream has {len(form.names)}"
        )
    if form and own.clock != form.clock:
        raise ValueError(f"chunk has {own.clock} for its times, but the stream has {form.clock}")
    return values, ticks, form or own
