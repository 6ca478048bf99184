"""Labels as a file lists them, and as stretches of rows."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kcsr._core.segments import change_points_from

UNITS = ("rows", "seconds", "times")
WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")


@dataclass(frozen=True)
class LabelOptions:
    """How to read or write a label file. Messages name these fields in backticks."""

    unit: str | None = None
    rate: float | None = None
    gaps: object = None
    tier: str | None = None


class Interval(NamedTuple):
    place: str  # in the file, like "line 3"
    start: str
    end: str
    name: str


class Listing(NamedTuple):
    intervals: list[Interval]
    units: tuple[str, ...] = UNITS  # that its times may be in
    per_second: int = 1
    holds_end: bool | None = False  # whether `end` is the last sample; None if the file must show
    prefers_first: bool = False  # of the units that fit, where otherwise two are an error


class Spans(NamedTuple):
    """A whole recording in stretches. Neighbours may share a name, and None is no label."""

    edges: np.ndarray  # 0, the change points, and the length
    names: list[Any]
    is_named: bool = True  # or else the names only number the segments

    @classmethod
    def of(cls, labels: Any) -> "Spans":
        values = np.asarray(labels, dtype=None if hasattr(labels, "dtype") else object)
        if values.ndim != 1 or not len(values):
            raise ValueError(f"labels must hold one label per sample, got shape {values.shape}")
        codes, names = pd.factorize(values)
        known = [*(None if name == "" else name for name in names.tolist()), None]
        starts = np.r_[0, change_points_from(codes)]
        return cls(np.r_[starts, len(codes)], [known[code] for code in codes[starts]])

    def labels(self) -> np.ndarray:
        return np.repeat(np.array(self.names, object), np.diff(self.edges))

    def filled(self, gaps: object) -> "Spans":
        return self._replace(names=[gaps if name is None else name for name in self.names])

    def numbered(self) -> "Spans":
        """With whole numbers for names, if all are spelled as such."""
        if all(name is None or WHOLE_NUMBER.fullmatch(str(name)) for name in self.names):
            return self._replace(names=[name if name is None else int(name) for name in self.names])
        return self


def as_text(name: object) -> str:
    """A column of whole numbers with a hole holds floats, and 2.0 is still the state 2."""
    return str(int(name) if isinstance(name, float) and name.is_integer() else name)
