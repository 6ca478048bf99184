"""The frame of scores that every benchmark stores, and CSV files in which text stays text."""

from pathlib import Path
from typing import Any

import pandas as pd

from kcsr.harness._store.files import write_text

COLUMNS = ["dataset", "sequence", "task", "method", "protocol", "seed", "status", "reason"]
COLUMNS += ["acc", "nmi", "f1", "covering", "hausdorff", "objective", "gap", "seconds", "peak_mb"]
COLUMNS += ["oracle", "parameters", "count", "n_found", "split", "bidirectional_covering", "ami"]
OF_ALARMS = ["f1_in_time", "delay", "false_alarms"]
COLUMNS += ["reused", "extra_segments", "named_accuracy", "learn_seconds", *OF_ALARMS]
MEASURES = ["acc", "nmi", "f1", "covering", "hausdorff", "objective", "gap", "seconds", "peak_mb"]
MEASURES += ["bidirectional_covering", "ami", "named_accuracy", "learn_seconds", *OF_ALARMS]
_NUMBERS = dict.fromkeys(MEASURES, "float")
_NUMBERS |= dict.fromkeys(["seed", "n_found", "extra_segments"], "Int64")
_TEXTS = [name for name in COLUMNS if name not in (*_NUMBERS, "oracle", "reused")]
# Where a row, or a file of an earlier release, does not say. A number is then missing.
_DEFAULTS = {"count": "given", "split": "", "reused": False}
# A spreadsheet runs a cell that starts like a formula; an apostrophe in front prevents that.
_GUARDED_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def write_csv(path: Path, frame: pd.DataFrame) -> None:
    rows = [list(map(_guard, row)) for row in frame.to_numpy(object)]
    guarded = pd.DataFrame(rows, columns=list(map(_guard, frame)), dtype=object)
    write_text(path, guarded.to_csv(index=False, lineterminator="\n"))


def write_scores(path: Path, rows: list[dict[str, Any]]) -> None:
    scores = pd.DataFrame([_DEFAULTS | row for row in rows], columns=COLUMNS)
    write_csv(path, scores.astype(_NUMBERS).round(dict.fromkeys(MEASURES, 9)))


def read_scores(path: Path) -> pd.DataFrame:
    # An empty number alone is missing: "NA" may be someone's name for a method.
    types, missing = dict.fromkeys(_TEXTS, str) | _NUMBERS, {name: [""] for name in _NUMBERS}
    scores = pd.read_csv(path, dtype=types, keep_default_na=False, na_values=missing)
    scores = scores.assign(**{name: _DEFAULTS.get(name) for name in COLUMNS if name not in scores})
    texts = {name: scores[name].str.removeprefix("'") for name in _TEXTS}
    return scores.assign(**texts).astype(_NUMBERS | {"reused": bool})[COLUMNS]


def _guard(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.startswith(_GUARDED_STARTS) else value
