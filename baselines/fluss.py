"""stumpy's FLUSS (Gharghabi and others, 2017): cuts where few nearest-neighbour arcs cross."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import stumpy
import stumpy.cache
from claspy.window_size import suss

NAME = "FLUSS"
BENCHMARKS = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
# The same as ClaSP's, so that it is installed once.
ENVIRONMENT = [
    "aeon==1.6.0",
    "claspy==0.2.8",
    "llvmlite==0.44.0",
    "numba==0.61.2",
    "numpy==2.2.6",
    "pandas==2.3.3",
    "scikit-learn==1.7.2",
    "scipy==1.15.3",
    "statsmodels==0.15.0",
    "stumpy==1.14.1",
]

EXCLUDED_WINDOWS = 5  # stumpy's default: no cut lies nearer to another, or to an end
SHORTEST = 100  # both ends' exclusion, at the shortest window of 10
MOST_WORK = 5e8  # the time grows as n²·d, so neighbouring samples are averaged down to this

stumpy.cache._enable()  # otherwise each process compiles for most of a minute


class Arcs(NamedTuple):
    curve: np.ndarray
    radius: int  # of the stretch around a cut in which no other may lie
    step: int  # samples for each point of the curve


def prepare(X: np.ndarray) -> Arcs | None:
    """The mean arc curve of the channels, or None if the series is too short for its window."""
    n, d = X.shape
    step = math.ceil(n * math.sqrt(d / MOST_WORK))
    means = X[: n - n % step].reshape(-1, step, d).mean(axis=1, dtype=np.float64)
    channels = [channel.copy() for channel in means.T if np.ptp(channel) > 0]
    if len(means) < SHORTEST:
        return None
    windows = []
    for channel in channels:
        with suppress(OverflowError):  # the search found no window that fits the channel
            windows.append(suss(channel))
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
