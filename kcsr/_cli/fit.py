"""What any method of `kcsr segment` returns, and the checks of its settings."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np


class Fit(NamedTuple):
    method: str
    change_points: list[np.ndarray]  # of each sequence
    classes: list[np.ndarray]  # of each segment; a clusterer may return to an earlier one
    sigma: float | None = None
    objective: float | None = None
    # Only AutoSegmenter tells these.
    change: str | None = None
    strengths: np.ndarray | None = None
    shares: np.ndarray | None = None
    probabilities: np.ndarray | None = None


def check_accepted(method: str, given: dict[str, Any], accepted: Collection[str]) -> None:
    for name, value in given.items():
        if name not in accepted:
            raise ValueError(f"{method} takes no --{name.replace('_', '-')}, got {value}")


def not_joint(method: str) -> ValueError:
    return ValueError(f"{method} cuts one file at a time; for --joint use Fast or MKCSR")


def needs_count(method: str) -> ValueError:
    return ValueError(f"{method} needs -k N; -k auto needs a method like Auto, Exact or Fast")
