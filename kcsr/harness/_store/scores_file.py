"""CSV files in which users' text stays text."""

from pathlib import Path

import pandas as pd

from kcsr.harness._store.files import write_text

TEXT_COLUMNS = ["dataset", "sequence", "task", "method", "protocol", "status", "reason"]
MEASURES = ["acc", "nmi", "f1", "covering", "hausdorff", "objective", "gap", "seconds", "peak_mb"]
COMPARISON_MEASURES = ["bidirectional_covering", "ami"]
# For the columns that the paper's benchmark and earlier releases do not write.
_ABSENT = {"split": "", **dict.fromkeys(COMPARISON_MEASURES, float("nan")), "reused": False}
# A spreadsheet runs a cell that starts like a formula; an apostrophe in front prevents that.
_GUARDED_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def write_csv(path: Path, frame: pd.DataFrame) -> None:
    guarded = frame.astype(object).apply(
        lambda column: pd.Series([_guard(value) for value in column], column.index, dtype=object)
    )
    write_text(path, guarded.rename(columns=_guard).to_csv(index=False, lineterminator="\n"))


def read_scores(path: Path) -> pd.DataFrame:
    text = [*TEXT_COLUMNS, "parameters"]
    numbers = dict.fromkeys(MEASURES + COMPARISON_MEASURES, "float")
    numbers |= dict.fromkeys(["seed", "n_found"], "Int64")
    scores = pd.read_csv(
        path,
        dtype=dict.fromkeys(text, str) | numbers,
        keep_default_na=False,  # "NA" may be someone's name for a method
        na_values={column: [""] for column in numbers},
    )
    for column in text:
        scores[column] = scores[column].str.removeprefix("'")
    return scores.assign(**{name: value for name, value in _ABSENT.items() if name not in scores})


def _guard(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.startswith(_GUARDED_STARTS) else value
