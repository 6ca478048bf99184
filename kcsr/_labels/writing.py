"""Writing labels for other tools."""

import csv
import io
from collections.abc import Callable
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from kcsr._core.checks import check_choice
from kcsr._labels import label_studio
from kcsr._labels.spans import UNITS, Spans, as_text
from kcsr._labels.tables import guarded
from kcsr._labels.timeline import Timeline

Stretch = tuple[int, int, str]  # its start, its end, and its name or ""

# The units that each ending can hold, with the default first.
SUFFIXES = {".csv": UNITS, ".txt": ("seconds",), ".json": ("times", "rows")}
TITLES = {"rows": "row", "seconds": "seconds", "times": "time"}
AUDACITY_DECIMALS = 6


def write_labels(
    path: str | PathLike[str],
    labels: ArrayLike,
    recording: ArrayLike | None = None,
    *,
    unit: str | None = None,
    rate: float | None = None,
    name: str | None = None,
) -> None:
    """Write the labels of a recording as intervals, which `read_labels` reads back.

    Parameters
    ----------
    path : str or path
        Its ending sets the format: .csv for a table of intervals without gaps, .txt for Audacity,
        and .json for Label Studio.
    labels : array-like of shape (n_samples,)
        The label of each sample, such as any estimator's `labels_`. None or NaN is no label.
    recording : array-like of shape (n_samples, n_features) or (n_samples,), optional
        The recording, for its times. By default they are those of `labels`, if it is a Series.
    unit : "rows", "seconds" or "times", optional
        How to write the intervals. By default a table has rows, Audacity seconds since the first
        sample, and Label Studio the recording's own times if it has any.
    rate : float, optional
        Samples per second, for seconds on a recording whose times are not.
    name : str, optional
        For Label Studio, the address of the recording's CSV file.
    """
    spans = Spans.of(labels)
    timeline = Timeline.of(labels if recording is None else recording, rate)
    if timeline.n_rows != spans.edges[-1]:
        raise ValueError(
            f"there are {spans.edges[-1]:,} labels, but the recording has {timeline.n_rows:,} rows"
        )
    path = Path(path)
    path.write_text(as_file(path.suffix, spans, timeline, unit, name or ""), encoding="utf-8")


def as_file(suffix: str, spans: Spans, timeline: Timeline, unit: str | None, address: str) -> str:
    suffix = suffix.lower()
    unit = unit_for(suffix, timeline, unit)
    edges = spans.edges.tolist()
    names = ["" if name is None else as_text(name) for name in spans.names]
    if not any(names):
        raise ValueError("no sample has a label, so there is nothing to write")
    for name in set(names):
        if name != name.strip() or not name.replace("\xa0", " ").isprintable():
            raise ValueError(f"the label {name!r} has a tab, a line break or spaces around it")
    axis = timeline.axis(unit)
    for row in edges[1:-1]:
        if axis[row - 1] == axis[row]:
            raise ValueError(
                f"a label begins at row {row:,}, which has the same time as the row before; "
                "set `rate`, or `unit` to rows"
            )
    stretches = list(zip(edges, edges[1:], names, strict=False))
    if suffix == ".txt":
        return _for_audacity(stretches, axis)
    if suffix == ".json":
        time = int if unit == "rows" else timeline.spell or timeline.time
        regions = [(time(start), time(end - 1), name) for start, end, name in stretches if name]
        return label_studio.as_export(regions, address)
    if unit == "seconds":
        return _as_table(stretches, unit, lambda row: f"{axis[row]:.15g}")
    return _as_table(stretches, unit, int if unit == "rows" else timeline.time)


def unit_for(suffix: str, timeline: Timeline, unit: str | None) -> str:
    valid = SUFFIXES[check_choice("ending of a label file", suffix.lower(), SUFFIXES)]
    if unit is None:
        unit = next(filter(timeline.has, valid), valid[0])
    timeline.axis(check_choice(f"`unit` of a {suffix} file", unit, valid))
    return unit


def _for_audacity(stretches: list[Stretch], axis: np.ndarray) -> str:
    steps = np.diff(axis)
    decimals = max(AUDACITY_DECIMALS, 2 - int(np.floor(np.log10(steps[steps > 0].min()))))
    return "".join(
        f"{axis[start]:.{decimals}f}\t{axis[end]:.{decimals}f}\t{name}\n"
        for start, end, name in stretches
        if name
    )


def _as_table(stretches: list[Stretch], unit: str, time: Callable[[int], object]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([f"start_{TITLES[unit]}", f"end_{TITLES[unit]}", "name"])
    writer.writerows((time(start), time(end), guarded(name)) for start, end, name in stretches)
    return text.getvalue()
