"""The segments of `kcsr segment`, as JSON, as a table on the terminal, and as CSV."""

import json
import math
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from kcsr._cli.fit import Fit
from kcsr._cli.messages import printable
from kcsr._cli.shares import column_shares
from kcsr._readers.signal import Signal
from kcsr.harness._store.files import write_text


class Result(NamedTuple):
    signal: Signal
    fit: Fit
    position: int  # of the signal among those of the fit
    shares: np.ndarray  # of each column in each cut

    @property
    def change_points(self) -> list[int]:
        """As rows of the file."""
        return self.signal.file_rows(self.fit.change_points[self.position]).tolist()


def result_of(signal: Signal, fit: Fit, position: int) -> Result:
    if fit.shares is not None:
        return Result(signal, fit, position, fit.shares)
    shares = column_shares(signal.features, fit.change_points[position])
    return Result(signal, fit, position, shares)


def summary(results: list[Result], joint: bool) -> dict[str, Any]:
    files = list(map(_describe, results))
    if len(files) == 1:
        return files[0]
    points = [file["change_points"] for file in files]
    return {"change_points": points, "joint": joint, "files": files}


def _describe(result: Result) -> dict[str, Any]:
    signal, fit, points = result.signal, result.fit, result.change_points
    spans = pairwise([0, *points, signal.n_rows])
    segments = [
        {"label": int(label), "start": start, "end": end, "length": end - start}
        for label, (start, end) in zip(fit.classes[result.position], spans, strict=True)
    ]
    for segment in segments if signal.time_name else []:
        segment["first_time"] = signal.time(segment["start"])
        segment["last_time"] = signal.time(segment["end"] - 1)
    return {
        "change_points": points,
        "change_times": list(map(signal.time, points)) if signal.time_name else None,
        "n_segments": len(segments),
        "segments": segments,
        "method": fit.method,
        "sigma": fit.sigma,
        "objective": _finite(fit.objective),
        "change": fit.change,
        "strengths": None if fit.strengths is None else list(map(_finite, fit.strengths)),
        "probabilities": None if fit.probabilities is None else fit.probabilities.tolist(),
        "shares": result.shares.round(4).tolist(),
        "file": signal.name,
        "n_rows": signal.n_rows,
        "n_samples": len(signal.features),
        "columns": signal.columns,
        "time_column": signal.time_name,
    }


def _finite(value: float | None) -> float | None:
    """JSON has no infinity."""
    return float(value) if value is not None and math.isfinite(value) else None


def as_text(summary: dict[str, Any]) -> str:
    if "files" in summary:
        return "\n".join(f"{printable(one['file'])}\n{as_text(one)}" for one in summary["files"])
    segments = summary["segments"]
    rows = [list(segments[0])] + [
        ["" if value is None else printable(str(value)) for value in segment.values()]
        for segment in segments
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join("  ".join(map(str.rjust, row, widths)) + "\n" for row in rows)


def save(path: Path, summary: dict[str, Any]) -> None:
    if path.suffix.lower() == ".json":
        write_text(path, json.dumps(summary, indent=2) + "\n")
        return
    import pandas as pd  # it would double the time of a small file

    from kcsr.harness._store.scores_file import write_csv

    rows = [
        {"file": printable(file["file"]), **segment}
        for file in summary.get("files", [summary])
        for segment in file["segments"]
    ]
    write_csv(path, pd.DataFrame(rows, dtype=object))
