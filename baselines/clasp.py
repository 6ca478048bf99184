"""ClaSP (Ermshaus, Schäfer and Leser, 2023): splits where a classifier tells the sides apart."""

import math

import claspy.distance
import claspy.scoring
import numpy as np
from claspy.segmentation import BinaryClaSPSegmentation
from claspy.window_size import suss
from numba.core.dispatcher import Dispatcher

NAME = "ClaSP"
BENCHMARKS = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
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

# claspy needs ten windows of at least 10 samples. Below that it finds no change, or raises.
SHORTEST = 100
MOST_WORK = 1e8  # the time grows as n²·d, so neighbouring samples are averaged down to this
SHORTEST_SHARE = 0.25  # with the count given, of the mean length of a segment
SMALLEST_WINDOW = 3
EXCLUDED_WINDOWS = 5  # claspy's default: no cut lies nearer to another, or to an end


def segment(X: np.ndarray, n_segments: int | str) -> list[int]:
    n, d = X.shape
    step = math.ceil(n * math.sqrt(d / MOST_WORK))
    means = X[: n - n % step].reshape(-1, step, d).mean(axis=1, dtype=np.float64)
    channels = [channel for channel in means.T if _has_window(channel)]
    if not channels or n_segments == 1:
        return []
    # Always a writable array of one layout, as any other would be compiled for anew.
    signal = np.column_stack(channels)
    if n_segments == "auto":
        cuts = BinaryClaSPSegmentation(n_jobs=1).fit_predict(signal)
    else:
        cuts = _cut_into(signal, int(n_segments))
    return sorted(step * int(cut) for cut in cuts)


def _cut_into(signal: np.ndarray, n_segments: int) -> np.ndarray:
    """The count replaces the significance test, which also kept cuts away from the ends."""
    shortest = SHORTEST_SHARE * len(signal) / n_segments
    usual = min(suss(channel.copy()) for channel in signal.T) // 2  # claspy's own choice
    window = max(SMALLEST_WINDOW, min(usual, int(shortest / EXCLUDED_WINDOWS)))
    radius = max(EXCLUDED_WINDOWS, int(shortest / window))
    settings = {"window_size": window, "validation": None, "early_stopping": False, "n_jobs": 1}
    cuts = BinaryClaSPSegmentation(n_segments, excl_radius=radius, **settings).fit_predict(signal)
    if len(cuts) == n_segments - 1 or radius == EXCLUDED_WINDOWS:
        return cuts
    # The search stops short if a best cut lies at the edge of what is allowed, so allow more.
    return max(cuts, BinaryClaSPSegmentation(n_segments, **settings).fit_predict(signal), key=len)


def _has_window(channel: np.ndarray) -> bool:
    """claspy raises if its search finds no window for any one channel."""
    if len(channel) < SHORTEST or np.ptp(channel) == 0:
        return False
    try:
        suss(channel.copy())
    except OverflowError:
        return False
    return True


def _keep_compiled_code() -> None:
    """Save each process two minutes of compiling.

    claspy passes compiled functions as arguments. Numba's cache knows those by an id that it
    draws anew in each process, and so never finds its own work. Their names serve as lasting ids.
    """
    for module in (claspy.distance, claspy.scoring):
        for name, function in vars(module).items():
            if isinstance(function, Dispatcher) and function.__module__ == module.__name__:
                function._set_uuid(f"{module.__name__}.{name}")  # type: ignore[attr-defined]


_keep_compiled_code()
