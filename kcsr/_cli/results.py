"""The segments of `kcsr segment`, as JSON, as a table on the terminal, and as CSV."""

import json
import math
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kcsr._cli.fit import Fit
from kcsr._cli.messages import printable
from kcsr._cli.sentences import Change
from kcsr._cli.shares import column_shares
from kcsr._readers.signal import Signal
from kcsr._readers.table import plain_value
from kcsr.harness._store.files import write_text

ADDED_TO_CSV = ("kind", "channel", "before", "after", "probability")
# A key of --split that has one of these names gets a prefix.
OWN_COLUMNS = {"file", "label", "start", "end", "length", "first_time", "last_time", "state"}
OWN_COLUMNS |= {"confidence", "path", *ADDED_TO_CSV}
SAVED_STARTS = (b"file,label,start,end,length", b'{\n  "change_points": [')


class Result(NamedTuple):
    signal: Signal
    fit: Fit
    position: int  # of the signal among those of the fit
    shares: np.ndarray  # of each column in each cut
    changes: list[Change] | None = None

    @property
    def change_points(self) -> list[int]:
        """As rows of the file."""
        return self.signal.file_rows(self.fit.change_points[self.position]).tolist()

    @property
    def states(self) -> np.ndarray | None:
        return self.fit.states[self.position] if self.fit.states else None

    @property
    def names(self) -> list[Any] | None:
        """Of each segment's state: the user's own, or else its number."""
        if self.fit.learnt:
            return self.fit.learnt.names
        return None if self.states is None else self.states.tolist()

    @property
    def time_unit(self) -> str | None:
        return self.fit.auto.time_unit_ if self.fit.auto else None


class Answer(NamedTuple):
    """All that is reported of one recording. Only a picture needs its values to be kept."""

    path: Path
    group: str | None
    facts: dict[str, Any]  # as in the JSON
    sentences: list[str]
    label_file: str  # its text
    result: Result | None

    @property
    def name(self) -> str:
        return self.facts["file"]


class Failure(NamedTuple):
    name: str
    problem: str  # which starts with the name


def result_of(signal: Signal, fit: Fit, position: int, as_read: np.ndarray) -> Result:
    """`as_read` is the signal's features before any --standardize."""
    if not fit.auto:
        shares = column_shares(signal.features, fit.change_points[position])
        return Result(signal, fit, position, shares)
    changes = []
    for found in fit.auto.changes().to_dict("records"):
        row, column = int(signal.file_rows(np.array(found["position"]))), found["channel"]
        ends = np.array([found["before"], found["after"]])
        if as_read is not signal.features:
            ends = _in_units_of(as_read[:, column], signal.features[:, column], found["kind"], ends)
        changes.append(
            Change(
                position=row,
                time=signal.time(row) if signal.time_name else None,
                kind=found["kind"],
                channel=signal.columns[column],
                before=_finite(ends[0]),
                after=_finite(ends[1]),
                probability=found["probability"],
            )
        )
    return Result(signal, fit, position, fit.auto.shares_, changes)


def _in_units_of(column: np.ndarray, scaled: np.ndarray, kind: str, ends: np.ndarray) -> np.ndarray:
    if kind in ("rhythm", "shape"):
        return ends
    low, high = np.nanargmin(scaled), np.nanargmax(scaled)
    unit = (float(column[high]) - float(column[low])) / (scaled[high] - scaled[low])
    return column[low] + unit * (ends - scaled[low]) if kind == "level" else unit * ends


def summary(answers: list[Answer], failures: list[Failure], joint: bool) -> dict[str, Any]:
    return {
        "change_points": [answer.facts["change_points"] for answer in answers],
        "joint": joint,
        "files": [answer.facts for answer in answers],
        "failed": [{"file": name, "error": problem} for name, problem in failures],
    }


def describe(result: Result) -> dict[str, Any]:
    signal, fit, points = result.signal, result.fit, result.change_points
    spans = pairwise([0, *points, signal.n_rows])
    segments: list[dict[str, Any]] = [
        {"label": int(label), "start": start, "end": end, "length": end - start}
        for label, (start, end) in zip(fit.classes[result.position], spans, strict=True)
    ]
    for segment in segments if signal.time_name else []:
        segment["first_time"] = signal.time(segment["start"])
        segment["last_time"] = signal.time(segment["end"] - 1)
    for index, segment in enumerate(segments):
        if fit.learnt and fit.learnt.names:
            segment["state"] = fit.learnt.names[index]
        if fit.learnt:
            segment["confidence"] = fit.learnt.confidences[index]
    auto = fit.auto
    return {
        "change_points": points,
        "change_times": list(map(signal.time, points)) if signal.time_name else None,
        "n_segments": len(segments),
        "segments": segments,
        "states": result.names,
        "method": fit.method,
        "sigma": fit.sigma,
        "objective": _finite(fit.objective),
        "change": auto.change_ if auto else None,
        "changes": result.changes,
        "time_unit": result.time_unit,
        "strengths": list(map(_finite, auto.strengths_)) if auto else None,
        "probabilities": auto.probabilities_.tolist() if auto else None,
        "shares": result.shares.round(4).tolist(),
        "file": signal.name,
        "path": str(signal.path),
        "key": _key(signal),
        "n_rows": signal.n_rows,
        "n_samples": len(signal.features),
        "columns": signal.columns,
        "time_column": signal.time_name,
    } | ({"left_out": fit.learnt.scores} if fit.learnt else {})


def _key(signal: Signal) -> dict[str, Any] | None:
    """The columns of --split, and their values in this group."""
    table, keys = signal.table, signal.table.find_all(signal.options.split)
    return {table.title(index): plain_value(table.frame.iat[0, index]) for index in keys} or None


def _key_columns(facts: dict[str, Any]) -> dict[str, Any]:
    key = facts["key"] or {}
    return {f"key_{name}" if name in OWN_COLUMNS else name: value for name, value in key.items()}


def _finite(value: float | None) -> float | None:
    """JSON has no infinity."""
    return float(value) if value is not None and math.isfinite(value) else None


def as_text(summary: dict[str, Any]) -> str:
    if "files" in summary:
        return "\n".join(f"{printable(one['file'])}\n{as_text(one)}" for one in summary["files"])
    segments = [segment | _key_columns(summary) for segment in summary["segments"]]
    rows = [list(map(printable, segments[0]))] + [
        ["" if value is None else printable(str(value)) for value in segment.values()]
        for segment in segments
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join("  ".join(map(str.rjust, row, widths)) + "\n" for row in rows)


def save(path: Path, summary: dict[str, Any]) -> None:
    if path.suffix.lower() == ".json":
        write_text(path, json.dumps(summary, indent=2) + "\n")
        return
    from kcsr.harness._store.scores_file import write_csv

    rows, keys = [], []
    for file in summary.get("files", [summary]):
        own = [{"file": printable(file["file"]), **segment} for segment in file["segments"]]
        if file["states"]:
            own = [row | {"state": state} for row, state in zip(own, file["states"], strict=True)]
            if file["changes"] is not None:  # a segment's row tells of the change that starts it
                changes: list[dict[str, Any]] = [{}, *file["changes"]]
                for row, change in zip(own, changes, strict=True):
                    row |= {name: change.get(name) for name in ADDED_TO_CSV}
        rows += own
        key = {"path": printable(file["path"]), **_key_columns(file)} if file["key"] else {}
        keys += [key] * len(own)
    write_csv(path, pd.DataFrame(rows, dtype=object).join(pd.DataFrame(keys, dtype=object)))


def is_saved(path: Path) -> bool:
    """Whether `save` wrote this file."""
    with path.open("rb") as file:
        return file.read(max(map(len, SAVED_STARTS))).startswith(SAVED_STARTS)
