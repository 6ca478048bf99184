"""Which columns of a live input are channels and times, judged by its first few records."""

import math
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from kcsr._cli.live_records import Record
from kcsr._readers import cells, dates, names
from kcsr._readers.table import Options, Table, frame_of, listing, plain

MOST_JITTER = 0.2  # of a step, in a nameless clock


class Sample(NamedTuple):
    values: list[float]
    time: float | np.datetime64 | None
    written_time: str | float | None


class Columns:
    """Few rows tell little, so a column of numbers is left out only for its name or its pace."""

    def __init__(self, first: list[Record], options: Options) -> None:
        titles = list(dict.fromkeys(name for record in first for name in record))
        filled = {
            name: [cell for one in first if not cells.is_missing(cell := one.get(name, ""))]
            for name in titles
        }
        every_cell = (cell for column in filled.values() for cell in column)
        telling = (cell for cell in every_cell if not cells.AMBIGUOUS.fullmatch(cell))
        self._decimal = options.decimal or cells.decimal_mark(telling) or "."
        self._codes = {self._number(code) or code for code in options.missing_codes or []}
        self._unseen = {name for name in titles if not filled[name]}
        table = Table(frame_of(titles, [np.zeros(0)] * len(titles)))

        roles = {name: self._role(name, filled[name], name == titles[0]) for name in titles}
        self.times = [name for name in titles if roles[name] == "date"][:2]
        if self.times[1:] and ":" in filled[self.times[0]][0]:  # else a day and its time of day
            del self.times[1]
        self.times = self.times or [name for name in titles if roles[name] == "time"][:1]
        if options.time_column is not None:
            self.times = [titles[table.find(options.time_column)]]
        if options.columns is not None:
            self.channels = [titles[table.find(name)] for name in options.columns]
        else:
            self.channels = [name for name in titles if not roles[name] and name not in self.times]
        if not self.channels and len(titles) == 1 and roles[titles[0]] in ("time", "row numbers"):
            self.channels = titles  # a ramp looks like a clock
        if options.time_column is None:
            self.times = [name for name in self.times if name not in self.channels]
        if texts := [name for name in self.channels if roles[name] in ("text", "date")]:
            raise ValueError(f"column {texts[0]!r} holds {filled[texts[0]][0]!r}, not a number")
        self.left_out = {k: v for k, v in roles.items() if k not in self.channels + self.times}
        if not self.channels:
            found = listing([f"{name} ({role})" for name, role in roles.items()])
            raise ValueError(f"no column holds numbers to watch: {found}; see `columns`")
        self._is_dated = any(roles[name] in ("date", "text") for name in self.times)

    def sample(self, record: Record) -> Sample:
        if record.keys().isdisjoint(self.channels):
            raise ValueError(f"it has none of the columns {listing(self.channels)}")
        values = [self._value(name, record.get(name, "")) for name in self.channels]
        if not self.times:
            return Sample(values, None, None)
        written = " ".join(record.get(name, "") for name in self.times)
        time = _instant(written) if self._is_dated else self._number(written)
        if time is None or not np.isfinite(time):
            raise ValueError(f"{written[:40]!r} is no time")
        if isinstance(time, float):
            return Sample(values, time, int(written) if written.isdecimal() else time)
        return Sample(values, time, written)

    def _role(self, name: str, column: list[str], is_first: bool) -> str:
        """Empty for a channel."""
        numbers = [number for cell in column if (number := self._number(cell)) is not None]
        if 2 * len(numbers) < len(column):
            return "date" if 2 * sum(map(cells.is_time, column)) > len(column) else "text"
        if plain(name) in names.CATEGORIES:
            return "labels"
        with np.errstate(all="ignore"):
            steps = np.diff(numbers)
            rises = len(steps) > 1 and steps.min() >= 0 and steps.max() > 0
            is_steady = rises and np.ptp(steps) <= MOST_JITTER * steps.max()
        if names.is_clock(name) or (rises and names.TIMES.intersection(names.words(name))):
            return "time"
        if rises and names.COUNTERS.intersection(names.words(name)):
            return "row numbers"
        return "time" if is_first and is_steady and name == "0" else ""

    def _value(self, name: str, cell: str) -> float:
        number = self._number(cell)
        if cell in self._codes or number in self._codes:
            return math.nan
        # A column that began empty may be one for remarks.
        if number is None and not (cells.is_missing(cell) or name in self._unseen):
            raise ValueError(f"column {name!r} holds {cell[:40]!r}, not a number")
        return number if number is not None and math.isfinite(number) else math.nan

    def _number(self, cell: str) -> float | None:
        return cells.to_number(cells.split_unit(cell)[0], self._decimal)


def _instant(text: str) -> np.datetime64 | None:
    with suppress(ValueError, OverflowError):  # the usual spelling, at a hundredth of the cost
        moment = datetime.fromisoformat(text)
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
        return np.datetime64(moment.replace(tzinfo=None), "us")
    seconds = dates.from_text(np.array([text]))[0] if cells.is_time(text) else math.nan
    return np.datetime64(round(1e6 * seconds), "us") if abs(seconds) < 1e12 else None
