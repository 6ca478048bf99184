"""Reading a label file of any format."""

import csv
import warnings
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from kcsr._core.checks import check_choice
from kcsr._labels import label_studio, tables
from kcsr._labels.placing import place
from kcsr._labels.spans import UNITS, LabelOptions, Spans
from kcsr._labels.timeline import Timeline
from kcsr._readers.formats.decoding import read_utf8


def read_labels(
    path: str | PathLike[str],
    recording: ArrayLike,
    *,
    unit: str | None = None,
    rate: float | None = None,
    gaps: object = None,
    tier: str | None = None,
    name: str | None = None,
) -> np.ndarray:
    """Read a label file, and return the label of each sample, or None where it has none.

    Labels are text, unless all are whole numbers. Cuts without names give segments' numbers.

    Parameters
    ----------
    path : str or path
        A table of intervals, a column of labels, the text that Audacity, ELAN or Raven exports,
        or Label Studio's JSON for time series.
    recording : array-like of shape (n_samples, n_features) or (n_samples,)
        The recording that the labels belong to. A pandas input's dates or index are its times.
    unit : "rows", "seconds" or "times", optional
        What the file's numbers are: rows from 0, seconds since the first sample, or the
        recording's own times. It is needed only if the file leaves that open.
    rate : float, optional
        Samples per second, for labels in seconds on a recording whose times are not.
    gaps : str, optional
        The state of the samples that no interval holds. By default they are not labelled.
    tier : str, optional
        Which labels to read, if there are several kinds: ELAN's tier, a table's column, or
        the name of Label Studio's control.
    name : str, optional
        The name of the recording's file, if the label file covers several recordings.
    """
    options = LabelOptions(unit=unit, rate=rate, tier=tier)
    spans = read_spans(Path(path), Timeline.of(recording, rate), options, name)
    return spans.numbered().filled(gaps).labels()


def read_spans(
    path: Path, timeline: Timeline, options: LabelOptions, name: str | None, is_shared: bool = False
) -> Spans:
    """`is_shared` says that the file is given for other recordings too."""
    if options.unit is not None:
        check_choice("`unit`", options.unit, UNITS)
    try:
        with warnings.catch_warnings(record=True, action="always") as warned:
            spans = _read(path, timeline, options, name, is_shared)
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from error
    for warning in warned:
        warnings.warn(f"{path}: {warning.message}", stacklevel=3)
    return spans.filled(options.gaps)


def _read(
    path: Path, timeline: Timeline, options: LabelOptions, name: str | None, is_shared: bool
) -> Spans:
    text = read_utf8(path, None, []).decode()
    if not text.strip():
        raise ValueError("it holds no labels")
    if path.suffix.lower() == ".json":
        listing = label_studio.read_export(text, options.tier, name, is_shared)
    else:
        lines = tables.split_lines(text)
        if all(len(cells) == 1 for _, cells in lines):
            return _column(text, timeline.n_rows)
        listing = tables.read_table(lines, options.tier, name, is_shared)
    if options.unit is not None:
        per_second = listing.per_second if options.unit == "seconds" else 1
        listing = listing._replace(units=(options.unit,), per_second=per_second)
    return place(listing, timeline)


def _column(text: str, n_rows: int) -> Spans:
    cells = [line.strip().strip('"') for line in text.removesuffix("\n").split("\n")]
    while len(cells) > n_rows and not cells[-1]:
        cells.pop()
    if len(cells) == n_rows + 1 and cells[0] not in cells[1:]:  # a title
        del cells[0]
    if len(cells) != n_rows:
        raise ValueError(
            f"it is a column of {len(cells):,} labels, but the recording has {n_rows:,} rows; "
            "a table of intervals needs a start, an end and a name in each line"
        )
    return Spans.of(cells)
