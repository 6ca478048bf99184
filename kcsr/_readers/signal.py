"""From a user's file to features, with an account of what was used."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from kcsr._core.checks import check_choice
from kcsr._readers import doubts, rows, times
from kcsr._readers.conversion import convert_cells
from kcsr._readers.features import MISSING_RULES, select, settle_missing
from kcsr._readers.formats import read_table
from kcsr._readers.roles import Roles, assign_roles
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
    is_waits: bool = False  # between events, so its times are its values and no clock

    @property
    def name(self) -> str:
        return _name(self.path, self.group)

    @property
    def n_rows(self) -> int:
        return self.table.n_rows

    @property
    def columns(self) -> list[str]:
        return [self.table.title(index) for index in self.roles.features]

    @property
    def time_name(self) -> str | None:
        return " ".join(map(self.table.title, self.roles.times)) or None

    @property
    def clock(self) -> np.ndarray | None:
        """Each sample's time as a date, a duration or the file's own number, if all have one."""
        clock = self._instants if self.kept_rows is None else self._instants[self.kept_rows]
        return clock if np.isfinite(clock).all() and not self.is_waits else None

    @property
    def warnings(self) -> list[str]:
        return self.table.warnings + self._of_order(doubts.WARNING)

    @property
    def gap_warning(self) -> str | None:
        """For methods that take the rows as evenly spaced."""
        return None if self.is_waits else next(iter(self._of_order(doubts.GAPS)), None)

    @cached_property
    def suspicions(self) -> dict[str, str]:
        """The used columns that look like a clock or a label, or hold a missing-value code."""
        with np.errstate(all="ignore"):
            return doubts.of_columns(self.table, self.roles.features, self.options)

    @cached_property
    def _instants(self) -> np.ndarray:
        with np.errstate(all="ignore"):
            return times.instants(self.table, self.roles.times)

    @cached_property
    def _order(self) -> list[tuple[str, str]]:
        with np.errstate(all="ignore"):
            return [*doubts.of_order(self.table, self.roles, self._instants, bool(self.group))]

    def _of_order(self, level: str) -> list[str]:
        return [remark for own, remark in self._order if own == level]

    def file_rows(self, samples: np.ndarray) -> np.ndarray:
        return samples if self.kept_rows is None else self.kept_rows[samples]

    def time(self, row: int) -> str | int | float | None:
        """The time of a row as the file has it."""
        parts = [plain_value(self.table.frame.iat[row, index]) for index in self.roles.times]
        if not parts or None in parts:
            return None
        return parts[0] if len(parts) == 1 else " ".join(map(str, parts))

    def account(self) -> list[str]:
        lines = [f"{len(self.features):,} samples; columns used: {listing(self.columns)}"]
        if self.time_name:
            lines.append(f"times from column {self.time_name}")
        if self.roles.ignored:
            lines.append(f"columns left out: {self.table.explain(self.roles.ignored)}")
        return lines + self.table.notes + self._of_order(doubts.NOTE)


def read_signals(path: Path, options: Options) -> list[Signal]:
    """The file's signal, or with `split` one for each group. The path "-" is standard input."""
    check_choice("`missing`", options.missing or "error", MISSING_RULES)
    if options.split is not None and options.pivot is not None:
        raise ValueError("set `split` or `pivot`, not both")
    group, signals = None, []
    try:
        with np.errstate(all="ignore"):  # any column may hold infinities or huge numbers
            table = read_table(path, options)
            convert_cells(table, options)
            for group, part in rows.split(table, table.find_all(options.split)).items():
                signals.append(_signal(path, part, options, group))
    except ValueError as error:
        raise ValueError(f"{_name(path, group)}: {error}") from error
    return signals


def read_signal(path: Path, options: Options) -> Signal:
    (signal,) = read_signals(path, options)
    return signal


def _signal(path: Path, table: Table, options: Options, group: str | None) -> Signal:
    roles = assign_roles(table, options)
    if options.pivot is not None:
        table, roles = rows.pivot(table, roles, table.find_all(options.pivot))
    elif options.sort:
        table = rows.sort(table, roles)
    if is_waits := not roles.features:
        table, roles = rows.waits(table, roles)
    doubts.check_first_rows(table, roles.features)
    features = select(table, roles.features)
    features, kept = settle_missing(features, table, roles.features, options.missing or "error")
    return Signal(path, features, kept, table, roles, options, group, is_waits)


def _name(path: Path, group: str | None) -> str:
    return str(path) if group is None else f"{path}[{group}]"
