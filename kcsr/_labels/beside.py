"""The labels of a recording that is a file: in one of its columns, or in a file beside it."""

import glob
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from kcsr._labels.reading import read_spans
from kcsr._labels.spans import LabelOptions, Spans, as_text
from kcsr._labels.timeline import Timeline
from kcsr._readers import times
from kcsr._readers.signal import Signal
from kcsr._readers.table import listing

# What follows a recording's name in that of its label file. The last two are Raven's.
ENDINGS = (".labels.*", ".txt", ".json", ".Table.*.selections.txt", ".selections.txt")


def name_of(recording: Path, group: str | None) -> str:
    """As the names of its label files begin."""
    is_packed = recording.suffix.lower() in (".gz", ".bz2", ".xz")
    stem = Path(recording.stem).stem if is_packed else recording.stem
    return stem if group is None else f"{stem}[{group.replace('/', '_')}]"


def label_files(recording: Path, given: list[Path] | None, group: str | None = None) -> list[Path]:
    """Those that are named after the recording: among the `given` ones, or else beside it."""
    name = name_of(recording, group)
    patterns = [glob.escape(name) + ending for ending in ENDINGS]
    if given is None:
        found = (sorted(set(recording.parent.glob(one)) - {recording}) for one in patterns)
        return next(filter(None, found), [])
    own = [path for path in given if path.stem == name or any(map(path.match, patterns))]
    return [path for path in own if path.parent == recording.parent] or own


def without_label_files(paths: list[Path], given: list[Path] | None) -> list[Path]:
    """A pattern like *.csv also matches the label files beside the recordings."""
    files = given or [one for path in paths for one in label_files(path, None)]
    labels = set(map(Path.resolve, files))
    return [path for path in paths if path.resolve() not in labels] or paths


def timeline_of(signal: Signal, rate: float | None) -> Timeline:
    """Of all the file's rows, also those that were dropped for their missing values."""
    if not signal.roles.times:
        return Timeline(signal.n_rows, None, rate)
    with np.errstate(all="ignore"):
        instants = pd.Index(times.instants(signal.table, signal.roles.times))
    if instants.dtype.kind == "M":  # the readers give UTC, but labels may be in the file's zone
        with suppress(ValueError):
            typed = signal.table.columns[next(iter(signal.roles.times))].dtype
            if zone := getattr(typed, "tz", None) or pd.Timestamp(str(signal.time(0))).tz:
                instants = instants.tz_localize("UTC").tz_convert(zone)
    return Timeline(signal.n_rows, instants, rate, signal.time)


def spans_of(
    signal: Signal, given: list[Path] | None, options: LabelOptions, is_alone: bool
) -> tuple[Spans, str]:
    """The labels of the file's rows, and where they are from. `is_alone`: no others are read."""
    column = signal.roles.label
    if column is not None and given is None:
        if column in signal.roles.features:
            raise ValueError(f"`columns` includes the labels, {signal.table.title(column)}")
        spans = Spans.of(signal.table.columns[column])
        names = [None if name is None else as_text(name).strip() or None for name in spans.names]
        if not any(names):
            raise ValueError(f"its column {signal.table.title(column)} holds no label")
        spans = Spans.of(spans._replace(names=names).filled(options.gaps).labels())
        return spans, f"column {signal.table.title(column)}"
    files = label_files(signal.path, given, signal.group)
    if len(files) > 1:
        raise ValueError(f"it has several label files, {listing(files)}; set `labels`")
    name = name_of(signal.path, signal.group)
    if not files and not given:
        raise ValueError(
            f"it has no labels: set `label_column` or `labels`, or put {name}.labels.csv beside it"
        )
    if not files and given and len(given) > 1:
        raise ValueError(f"none of the files in `labels` is named after it, like {name}.txt")
    (file,), is_shared = files or given or [], not files and not is_alone
    timeline = timeline_of(signal, options.rate)
    return read_spans(file, timeline, options, signal.name, is_shared), str(file)
