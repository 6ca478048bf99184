"""What any method of `kcsr segment` returns, and the checks of its settings."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from kcsr._auto.segmenter import AutoSegmenter


class Learnt(NamedTuple):
    """What a method that learnt from labels adds to its answer."""

    names: list[str] | None  # of each segment's state
    confidences: list[float]
    scores: dict[str, float | None]


class Fit(NamedTuple):
    method: str
    change_points: list[np.ndarray]  # of each sequence
    classes: list[np.ndarray]  # of each segment; a clusterer may return to an earlier one
    sigma: float | None = None
    objective: float | None = None
    states: list[np.ndarray] | None = None  # of each segment, where alike ones share a state
    auto: AutoSegmenter | None = None  # which has more to tell
    learnt: Learnt | None = None


def check_accepted(method: str, given: Mapping[str, object], accepted: Collection[str]) -> None:
    for name, value in given.items():
        if name not in accepted:
            raise ValueError(f"{method} takes no --{name.replace('_', '-')}, got {value}")


def not_joint(method: str) -> ValueError:
    return ValueError(f"{method} cuts one file at a time; for --joint use Fast or MKCSR")


def needs_count(method: str) -> ValueError:
    return ValueError(f"{method} needs -k N; -k auto needs a method like Auto, Exact or Fast")
