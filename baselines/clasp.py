"""ClaSP (Ermshaus, Schäfer and Leser, 2023): splits where a classifier tells the sides apart."""

import claspy.distance
import claspy.scoring
import numpy as np
from claspy.segmentation import BinaryClaSPSegmentation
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


def segment(X: np.ndarray, n_segments: int | str) -> list[int]:
    if len(X) < SHORTEST:
        return []
    # The significance test decides the count, so it is off when the count is given.
    count = {} if n_segments == "auto" else {"n_segments": n_segments, "validation": None}
    # Always a writable array of one type, as any other would be compiled for anew.
    signal = np.array(X, dtype=np.float64, order="C")
    try:
        return sorted(map(int, BinaryClaSPSegmentation(n_jobs=1, **count).fit_predict(signal)))
    except OverflowError:  # its search found no window that fits the series
        return []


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
