"""The runs behind Table 1: a list of points, in which n may recur."""

from statistics import median
from typing import Literal, NotRequired, TypedDict

# Fixed costs dominate short runs. So a slope takes only the longest lengths, and needs the
# longest to cost several times what the cheapest does.
N_FITTED = 3
LEAST_GROWTH = 8

Measure = Literal["seconds", "extra_mb"]


class Point(TypedDict):
    n: int
    n_segments: NotRequired[int]
    reused: NotRequired[bool]
    status: str
    seconds: float | None  # None, like the memory, unless the run finished
    extra_mb: float | None


def by_length(points: list[Point], measure: Measure) -> dict[int, list[float]]:
    """The measurements of the finished runs, in order of n."""
    values: dict[int, list[float]] = {}
    for point in sorted(points, key=lambda point: point["n"]):
        if point["status"] == "ok" and (value := point[measure]) is not None:
            values.setdefault(point["n"], []).append(value)
    return values


def outgrows_fixed_costs(points: list[Point], measure: Measure) -> bool:
    medians = [median(values) for values in by_length(points, measure).values()]
    return bool(medians) and medians[-1] >= LEAST_GROWTH * min(medians)
