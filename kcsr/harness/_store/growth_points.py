"""The runs behind Table 1: a list of {n, status, seconds, extra_mb}, in which n may recur."""

from statistics import median
from typing import Any

Point = dict[str, Any]

# Fixed costs dominate short runs. So a slope takes only the longest lengths, and needs the
# longest to cost several times what the cheapest does.
N_FITTED = 3
LEAST_GROWTH = 8


def by_length(points: list[Point], measure: str) -> dict[int, list[float]]:
    """The measurements of the finished runs, in order of n."""
    values: dict[int, list[float]] = {}
    for point in sorted(points, key=lambda point: point["n"]):
        if point["status"] == "ok":
            values.setdefault(point["n"], []).append(point[measure])
    return values


def outgrows_fixed_costs(points: list[Point], measure: str) -> bool:
    medians = [median(values) for values in by_length(points, measure).values()]
    return bool(medians) and medians[-1] >= LEAST_GROWTH * min(medians)
