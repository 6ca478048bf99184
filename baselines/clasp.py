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
MOST_WORK = 4.5e8  # n²·d, at which a run takes about half of the comparison's minute


def segment(X: np.ndarray, n_segments: int | str) -> list[int]:
    n, d = X.shape
    step = math.ceil(n * math.sqrt(d / MOST_WORK))
    means = X[: n - n % step].reshape(-1, step, d).mean(axis=1, dtype=np.float64)
    channels = [channel for channel in means.T if _has_window(channel)]
    if not channels:
        return []
    # The significance test decides the count, so it is off when the count is given. Without it
    # the first model of the ensemble would pass, and stop the others from being tried.
    given = {"n_segments": n_segments, "validation": None, "early_stopping": False}
    search = BinaryClaSPSegmentation(n_jobs=1, **({} if n_segments == "auto" else given))
    # Always a writable array of one layout, as any other would be compiled for anew.
    return sorted(step * int(cut) for cut in search.fit_predict(np.column_stack(channels)))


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
