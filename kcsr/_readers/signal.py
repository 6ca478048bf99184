"""From a user's file to features, with an account of what was used."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from kcsr._core.checks import check_choice
from kcsr._readers import dates, rows, times
from kcsr._readers.features import MISSING_RULES, blank_codes, select, settle_missing
from kcsr._readers.formats import read_table
from kcsr._readers.roles import Roles, assign_roles
from kcsr._readers.suspicions import check_first_rows, suspicions
from kcsr._readers.table import Options, Table, listing, plain_value


@dataclass
class Signal:
    path: Path
    features: np.ndarray
    kept_rows: np.ndarray | None  # the file's row of each sample, if some rows were dropped
    table: Table
    roles: Roles
    options: Options
    group: str | None = None  # like "sensor=b", if the file was split
    gap_warning: str | None = None  # for methods that take the rows as evenly spaced

    @property
    def name(self) -> str:
        return _name(self.path, self.group)

    @property
    def warnings(self) -> list[str]:
        return self.table.warnings

    @cached_property
    def suspicions(self) -> dict[str, str]:
        """The used columns that look like a clock or a label, or hold a missing-value code."""
        with np.errstate(all="ignore"):
            return suspicions(self.table, self.roles.features, self.options.columns is not None)

    @property
    def n_rows(self) -> int:
        return self.table.n_rows

    @property
    def columns(self) -> list[str]:
        return [self.table.title(index) for index in self.roles.features]

    @property
    def time_name(self) -> str | None:
        return " ".join(map(self.table.title, self.roles.times)) or None

    @cached_property
    def clock(self) -> np.ndarray | None:
        """Each sample's time as a date, a duration or the file's own number, if all have one."""
        if not self.roles.times:
            return None
        clock = self.table.columns[self.roles.times[0]]
        is_plain = clock.dtype.kind in "iuf" and dates.from_digits(clock) is None
        if len(self.roles.times) > 1 or not (is_plain or clock.dtype.kind in "mM"):
            seconds, is_dated = times.instants(self.table, self.roles.times, self.roles.calendar)
            clock = (1e6 * seconds).round().astype("M8[us]" if is_dated else "m8[us]")
        clock = clock if self.kept_rows is None else clock[self.kept_rows]
        return clock if np.isfinite(clock).all() else None

    def file_rows(self, samples: np.ndarray) -> np.ndarray:
        return samples if self.kept_rows is None else self.kept_rows[samples]

    def time(self, row: int) -> Any:
        """The time of a row as the file has it: text or a number, or None."""
        parts = [plain_value(self.table.columns[index][row]) for index in self.roles.times]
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
    """The file's signal, or with `split` one for each group. The path "-" is standard input."""
    check_choice("`missing`", options.missing or "error", MISSING_RULES)
    if options.split is not None and options.pivot is not None:
        raise ValueError("set `split` or `pivot`, not both")
    group = None
    try:
        with np.errstate(all="ignore"):  # any column may hold infinities or huge numbers
            table = read_table(path, options)
            blank_codes(table, options.missing_codes or [])
            if options.split is None:
                return [_signal(path, table, options, None)]
            signals = []
            for group, part in rows.split(table, options.split).items():
                signals.append(_signal(path, part, options, group))
            return signals
    except ValueError as error:
        raise ValueError(f"{_name(path, group)}: {error}") from error


def read_signal(path: Path, options: Options) -> Signal:
    (signal,) = read_signals(path, options)
    return signal


def _signal(path: Path, table: Table, options: Options, group: str | None) -> Signal:
    roles = assign_roles(table, options)
    if options.pivot is not None:
        table, roles = rows.pivot(table, roles, options.pivot)
    elif options.sort:
        table = rows.sort(table, roles)
    gap_warning = rows.check_rows(table, roles)
    check_first_rows(table, roles.features)
    features = select(table, roles.features)
    features, kept_rows = settle_missing(
        features, table, roles.features, options.missing or "error"
    )
    return Signal(path, features, kept_rows, table, roles, options, group, gap_warning)


def _name(path: Path, group: str | None) -> str:
    return str(path) if group is None else f"{path}[{group}]"
