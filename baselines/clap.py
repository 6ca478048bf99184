"""CLaP (Ermshaus, Schäfer and Leser, 2025): ClaSP's segments, merged into recurring states."""

import math
from contextlib import suppress

import claspy.distance
import claspy.scoring
import numpy as np
from claspy.segmentation import BinaryClaSPSegmentation
from claspy.state_detection import AgglomerativeCLaPDetection
from claspy.window_size import suss
from numba.core.dispatcher import Dispatcher

NAME = "CLaP"
BENCHMARKS = ["compare"]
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

# claspy needs ten windows of at least 10 samples. Below that it finds no change, or raises.
SHORTEST = 100
MOST_WORK = 1e8  # n²·d, to which neighbouring samples are averaged down. The same as ClaSP's
FOLDS = 3  # of its cross-validation. claspy's five take much longer


def segment(X: np.ndarray) -> np.ndarray:
    """A state for each sample."""
    n, d = X.shape
    step = math.ceil(n * math.sqrt(d / MOST_WORK))
    means = X[: n - n % step].reshape(-1, step, d).mean(axis=1, dtype=np.float64)
    channels = [channel for channel in means.T if _has_window(channel)]
    if not channels:
        return np.zeros(n, dtype=int)
    signal = np.column_stack(channels)
    # The search that CLaP would make itself. With no cut there is nothing to classify.
    cuts = BinaryClaSPSegmentation(n_jobs=1).fit_predict(signal)
    if not len(cuts):
        return np.zeros(n, dtype=int)
    states = AgglomerativeCLaPDetection(n_splits=FOLDS, n_jobs=1).fit_predict(signal, cuts)
    return np.pad(np.repeat(states, step), (0, n % step), mode="edge")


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
                with suppress(AssertionError):  # ClaSP's file has set it, in this process
                    function._set_uuid(f"{module.__name__}.{name}")  # type: ignore[attr-defined]


_keep_compiled_code()
