"""From a user's file to features, with an account of what was used."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from kcsr._core.checks import check_choice
from kcsr._readers.arrays import read_mat, read_npy, read_npz
from kcsr._readers.delimited import read_delimited
from kcsr._readers.features import MISSING_RULES, select, settle_missing
from kcsr._readers.roles import Roles, assign_roles
from kcsr._readers.table import Options, Table, listing


@dataclass
class Signal:
    path: Path
    features: np.ndarray
    kept_rows: np.ndarray | None  # the file's row of each sample, if some rows were dropped
    table: Table
    roles: Roles

    @property
    def name(self) -> str:
        return str(self.path)

    @property
    def warnings(self) -> list[str]:
        return []

    @property
    def suspicions(self) -> dict[str, str]:
        return {}

    @property
    def n_rows(self) -> int:
        return len(self.table.columns[0])

    @property
    def columns(self) -> list[str]:
        return [self.table.title(index) for index in self.roles.features]

    @property
    def time_name(self) -> str | None:
        return " ".join(map(self.table.title, self.roles.times)) or None

    def file_rows(self, samples: np.ndarray) -> np.ndarray:
        return samples if self.kept_rows is None else self.kept_rows[samples]

    def time(self, row: int) -> Any:
        """The time of a row as the file has it: text or a number, or None."""
        parts = [_plain_value(self.table.columns[index][row]) for index in self.roles.times]
        if not parts or None in parts:
            return None
        return parts[0] if len(parts) == 1 else " ".join(map(str, parts))

    def account(self) -> list[str]:
        lines = [f"{len(self.features):,} samples; columns used: {listing(self.columns)}"]
        if self.time_name:
            lines.append(f"times from column {self.time_name}")
        if ignored := [f"{self.table.title(i)} ({why})" for i, why in self.roles.ignored.items()]:
            lines.append(f"columns left out: {listing(ignored)}")
        return lines + self.table.notes


def read_signals(path: Path, options: Options) -> list[Signal]:
    return [read_signal(path, options)]


def read_signal(path: Path, options: Options) -> Signal:
    check_choice("`missing`", options.missing, MISSING_RULES)
    try:
        table = _read_table(path, options)
        roles = assign_roles(table, options)
        features = select(table, roles.features)
        features, kept_rows = settle_missing(features, table, roles.features, options.missing)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    return Signal(path, features, kept_rows, table, roles)


def _read_table(path: Path, options: Options) -> Table:
    suffix = path.suffix.lower()
    if options.variable is not None and suffix not in (".npz", ".mat"):
        raise ValueError("`variable` is for NPZ and MAT files; see `columns`")
    if options.transpose and suffix not in (".npy", ".npz", ".mat"):
        raise ValueError("`transpose` is for NPY, NPZ and MAT files")
    if suffix in (".pkl", ".pickle"):
        raise ValueError("files are never unpickled; save the data as NPY or CSV")
    if suffix == ".wav":
        from kcsr._readers.sound import read_sound  # librosa is slow to import

        return read_sound(path, options)
    readers = {".npy": read_npy, ".npz": read_npz, ".mat": read_mat}
    return readers.get(suffix, read_delimited)(path, options)


def _plain_value(cell: Any) -> Any:
    if pd.isna(cell):
        return None
    if isinstance(cell, np.floating):
        number = float(str(cell))  # a float32 keeps its short spelling
        return None if np.isinf(number) else int(number) if number.is_integer() else number
    is_integer = isinstance(cell, np.integer) and not isinstance(cell, np.timedelta64)
    return int(cell) if is_integer else str(cell).strip()
