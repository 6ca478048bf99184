"""stumpy's FLUSS (Gharghabi and others, 2017): cuts where few nearest-neighbour arcs cross."""

from typing import NamedTuple

import numpy as np
import stumpy
import stumpy.cache

from ._claspy import ENVIRONMENT as ENVIRONMENT
from ._claspy import EXCLUDED_WINDOWS, averaged, window_of

NAME = "FLUSS"
BENCHMARKS = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
GRID = {"threshold": [0.15, 0.3, 0.45, 0.6, 0.75, 0.8, 0.85, 0.9, 0.95, 1]}  # no curve exceeds 1

MOST_WORK = 5e8  # the time grows as n²·d, so neighbouring samples are averaged down to this

stumpy.cache._enable()  # otherwise each process compiles for most of a minute


class Arcs(NamedTuple):
    curve: np.ndarray
    radius: int  # of the stretch around a cut in which no other may lie
    step: int  # samples for each point of the curve


def prepare(X: np.ndarray) -> Arcs | None:
    """The mean arc curve of the channels, or None if the series is too short for its window."""
    means, step = averaged(X, MOST_WORK)
    channels = [channel.copy() for channel in means.T if np.ptp(channel) > 0]
    windows = list(filter(None, map(window_of, channels)))
    if not windows:
        return None
    window = int(np.median(windows))
    radius = EXCLUDED_WINDOWS * window
    if len(means) - window < 2 * radius:
        return None
    curve = np.mean([_arc_curve(channel, window) for channel in channels], axis=0)
    return Arcs(curve, radius, step)


def segment(arcs: Arcs | None, n_segments: int | str, threshold: float = 0.9) -> list[int]:
    if arcs is None:
        return []
    if n_segments == "auto":
        return _valleys(arcs, most=len(arcs.curve), below=threshold)
    return _valleys(arcs, most=int(n_segments) - 1, below=1)


def _arc_curve(channel: np.ndarray, window: int) -> np.ndarray:
    """The arcs over each position, as a share of those that chance would give, at most 1."""
    neighbours = stumpy.stump(channel, window).I_
    # The paper's parabola. stumpy would take seconds to estimate it by simulation.
    positions = np.arange(len(neighbours))
    by_chance = 2 * positions * (1 - positions / len(positions))
    return stumpy.fluss(neighbours, window, 1, EXCLUDED_WINDOWS, custom_iac=by_chance)[0]


def _valleys(arcs: Arcs, most: int, below: float) -> list[int]:
    """Deepest first. stumpy's own search takes neither a threshold nor a mean of curves."""
    curve, radius, cuts = arcs.curve.copy(), arcs.radius, list[int]()
    while len(cuts) < most and curve.min() < below:
        cuts.append(int(curve.argmin()))
        curve[max(0, cuts[-1] - radius) : cuts[-1] + radius] = 1
    return sorted(arcs.step * cut for cut in cuts)
