"""A data set of labelled local files, described in the configuration."""

import glob
from collections.abc import Iterator
from dataclasses import asdict
from os.path import commonpath
from pathlib import Path
from typing import Any

import numpy as np

from kcsr._core.checks import check_change_points, check_choice, check_flag
from kcsr._core.segments import change_points_from, labels_from
from kcsr._labels import beside
from kcsr._labels.spans import LabelOptions, Spans
from kcsr._readers import features
from kcsr._readers.signal import Signal, read_signals
from kcsr._readers.table import Options, is_numeric
from kcsr.harness._data.dataset_types import MissingData, Recording
from kcsr.harness._data.options import check_list
from kcsr.harness._helpers.wrapping import taking

ChangePoints = list[int] | dict[str, list[int]] | None  # for all files, or by name


def load(
    files: dict[str, Path],
    path: str | list[str],
    change_points: ChangePoints = None,
    standardize: bool = False,
    labels: str | list[str] | None = None,
    unit: str | None = None,
    rate: float | None = None,
    gaps: object = None,
    tier: str | None = None,
    **reading: Any,
) -> Iterator[Recording]:
    options = Options(**{name: _for_reader(name, value) for name, value in reading.items()})
    if options.label_column is not None and change_points is not None:
        raise ValueError("give `label_column` or `change_points`, not both")
    if labels is not None and change_points is not None:
        raise ValueError("give `labels` or `change_points`, not both")
    check_flag("standardize", standardize)
    label_options = LabelOptions(unit, rate, _for_reader("gaps", gaps), _for_reader("tier", tier))
    paths, label_files = _matching("path", path), None
    if labels is not None:
        label_files = _matching("labels", labels)
        paths = beside.without_label_files(paths, label_files)
    elif label_options != LabelOptions():
        raise ValueError("`unit`, `rate`, `gaps` and `tier` are for the files in `labels`; set it")
    for stem, file in _named(paths).items():
        for signal in read_signals(file, options):
            doubts = [f"column {column} {why}" for column, why in signal.suspicions.items()]
            warnings = filter(None, [*signal.warnings, signal.gap_warning, *doubts])
            for line in signal.account() + [f"warning: {line}" for line in warnings]:
                print(f"{signal.name}: {line}")  # into the job's log
            name = stem if signal.group is None else f"{stem}[{signal.group}]"
            is_alone = len(paths) == 1 and signal.group is None
            try:
                if label_files is None:
                    truth: dict[str, Any] = {"labels": _labels(signal, name, change_points)}
                else:
                    spans, _ = beside.spans_of(signal, label_files, label_options, is_alone)
                    truth = _truth(signal, spans)
            except ValueError as error:
                raise ValueError(f"{signal.name}: {error}") from error
            X = features.standardize([signal.features])[0] if standardize else signal.features
            yield Recording(name, X, **truth)


taking(asdict(Options()), load)  # each of the reader's options is one of the data set


def _for_reader(name: str, value: Any) -> Any:
    """The configuration may hold a number where the reader takes text, or one item for a list."""
    if name in ("transpose", "sort"):
        return check_flag(name, value)
    if name == "missing":  # methods take no holes
        return check_choice("`missing`", value, ("error", "drop", "interpolate"))
    if value is None or name == "header":
        return value
    if name == "missing_codes":
        return list(map(str, np.ravel(value)))
    return check_list(name, value) if name == "columns" else str(value)


def _matching(option: str, patterns: str | list[str]) -> list[Path]:
    found: list[Path] = []
    for pattern in check_list(option, patterns):
        path = Path(pattern).expanduser()
        if path.is_dir():
            raise ValueError(f"`{option}` names a folder; name its files, as in {path / '*.csv'}")
        matches = [str(path)] if path.exists() else sorted(glob.glob(str(path)))  # noqa: PTH207
        if not (matches := [match for match in matches if Path(match).is_file()]):
            raise MissingData(
                f"No file matches {path.absolute()}. Put it there, or change `{option}`."
            )
        found += map(Path, matches)
    return list(dict.fromkeys(found))


def _named(files: list[Path]) -> dict[str, Path]:
    """Name each file by its stem; where stems repeat, by as much of the path as differs."""
    names = [file.stem for file in files]
    if len(set(names)) < len(names):
        shared = commonpath([file.absolute().parent for file in files])
        names = [file.absolute().relative_to(shared).as_posix() for file in files]
    return dict(zip(names, files, strict=True))


def _truth(signal: Signal, spans: Spans) -> dict[str, Any]:
    """Each interval is a segment, also where its neighbour has the same name."""
    rows = signal.file_rows(np.arange(len(signal.features)))
    segments = labels_from(spans.edges[1:-1], signal.n_rows)[rows]
    points = change_points_from(segments)
    starts = np.r_[0, points]
    states = [spans.names[segment] for segment in segments[starts]]
    if None in states:
        raise ValueError(
            f"row {rows[starts[states.index(None)]]} has no label, and a truth needs one for each; "
            "set `gaps` to a name for such rows"
        )
    return {"change_points": points, "states": states if spans.is_named else None}


def _labels(signal: Signal, name: str, change_points: ChangePoints) -> np.ndarray:
    rows = signal.file_rows(np.arange(len(signal.features)))
    if isinstance(change_points, dict):
        per_file = {str(key): points for key, points in change_points.items()}
        keys = [key for key in (name, signal.path.name, str(signal.path)) if key in per_file]
        if not keys:
            raise ValueError(f"`change_points` has no entry {name!r}, only {', '.join(per_file)}")
        change_points = per_file[keys[0]] or []
    if change_points is not None:
        edges = check_change_points(np.atleast_1d(change_points).tolist(), signal.n_rows)
        return labels_from(edges[1:-1], signal.n_rows)[rows]

    column = signal.roles.label
    if column is None:
        problem = "it has no labels: set `label_column`, `labels` or `change_points`"
        raise ValueError("; ".join([problem, *signal.table.notes]))
    if column in signal.roles.features:
        raise ValueError(f"`columns` includes the labels, {signal.table.title(column)}")
    cells = signal.table.columns[column].iloc[rows]
    labels, is_absent = cells.to_numpy(), cells.isna().to_numpy()
    if not is_numeric(cells):
        labels = np.char.strip(labels.astype(str))
        is_absent = is_absent | (labels == "")
    if is_absent.any():
        place, _ = signal.table.cell(rows[np.argmax(is_absent)], column)
        raise ValueError(f"{place} has no label")
    return labels
