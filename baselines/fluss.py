"""stumpy's FLUSS (Gharghabi and others, 2017): cuts where few nearest-neighbour arcs cross."""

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

stumpy.cache._enable()  # otherwise each process compiles for most of a minute


def segment(X: np.ndarray, n_segments: int | str, threshold: float = 0.45) -> list[int]:
    channels = [np.array(channel, dtype=np.float64) for channel in X.T if np.ptp(channel) > 0]
    if len(X) < SHORTEST or not channels:
        return []
    try:
        window = int(np.median([suss(channel) for channel in channels]))
    except OverflowError:  # the search found no window that fits the series
        return []
    radius = EXCLUDED_WINDOWS * window
    if len(X) - window < 2 * radius:
        return []
    curve = np.mean([_arc_curve(channel, window) for channel in channels], axis=0)
    if n_segments == "auto":
        return _valleys(curve, radius, most=len(curve), below=threshold)
    return _valleys(curve, radius, most=int(n_segments) - 1, below=1)


def _arc_curve(channel: np.ndarray, window: int) -> np.ndarray:
    """The arcs over each position, as a share of those that chance would give, at most 1."""
    neighbours = stumpy.stump(channel, window).I_
    # The paper's parabola. stumpy would take seconds to estimate it by simulation.
    positions = np.arange(len(neighbours))
    by_chance = 2 * positions * (1 - positions / len(positions))
    return stumpy.fluss(neighbours, window, 1, EXCLUDED_WINDOWS, custom_iac=by_chance)[0]


def _valleys(curve: np.ndarray, radius: int, most: int, below: float) -> list[int]:
    """Deepest first. stumpy's own search takes neither a threshold nor a mean of curves."""
    curve, cuts = curve.copy(), list[int]()
    while len(cuts) < most and curve.min() < below:
        cuts.append(int(curve.argmin()))
        curve[max(0, cuts[-1] - radius) : cuts[-1] + radius] = 1
    return sorted(cuts)
