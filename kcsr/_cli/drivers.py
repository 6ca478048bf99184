"""Which columns account for the cuts, and whether that should worry the user."""

from collections.abc import Iterator

import numpy as np

from kcsr._cli.results import Result
from kcsr._cli.shares import segment_moments
from kcsr._readers.table import listing

NAMED_SHARE = 0.8  # columns are named, the largest first, until they account for this much
MOST_NAMED = 4
DOMINANT_SPREAD = 10  # times that of other columns, which then weigh a hundredth as much


def describe_drivers(result: Result) -> str | None:
    if len(result.signal.columns) == 1 or not result.shares.any():
        return None
    shares = result.shares.mean(axis=0)
    named = [f"{result.signal.columns[i]} ({shares[i]:.0%})" for i in _leading(shares)]
    return f"the cuts come from {listing(named)}"


def doubts(result: Result, is_rescaled: bool) -> Iterator[str]:
    """What is wrong with the columns that lead any one cut."""
    signal = result.signal
    drivers = sorted({column for shares in result.shares for column in _leading(shares)})
    for name in (signal.columns[column] for column in drivers):
        if suspicion := signal.suspicions.get(name):
            yield f"column {name} drives cuts, but it {suspicion}"
    if is_rescaled or len(drivers) in (0, len(signal.columns)):
        return
    _, spreads = segment_moments(signal.features, result.fit.change_points[result.position])
    noise = np.median(spreads, axis=0)
    others = np.delete(noise, drivers)
    if others.any():
        ratios = noise / np.median(others[others > 0])
        if loud := [column for column in drivers if ratios[column] >= DOMINANT_SPREAD]:
            yield (
                f"column {listing([signal.columns[column] for column in loud])} drives the cuts by "
                f"its unit, with {ratios[loud].min():,.0f} times the spread of the others; "
                "see --standardize and --columns"
            )


def _leading(shares: np.ndarray) -> list[int]:
    order = np.argsort(-shares, kind="stable")[:MOST_NAMED]
    before = np.cumsum(shares[order]) - shares[order]
    return order[(before < NAMED_SHARE) & (shares[order] > 0)].tolist()
