"""ruptures' binary segmentation, which makes the best single change of mean again and again."""

import numpy as np
from ruptures import Binseg
from sklearn.preprocessing import StandardScaler

NAME = "BinarySegmentation"
BENCHMARKS = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
REQUIRES = ["ruptures"]

SHORT = 1000  # up to here every position is tried, as ruptures' every fifth would be too coarse


def segment(X: np.ndarray, n_segments: int | str) -> list[int]:
    n, d = X.shape
    search = Binseg("l2", jump=1) if n <= SHORT else Binseg("l2")
    most = n // max(search.min_size, search.jump) - 1
    if most < 1:
        return []
    search.fit(StandardScaler().fit_transform(X.astype(np.float64)))
    if n_segments == "auto":
        return search.predict(pen=(d + 2) * np.log(n))[:-1]
    return search.predict(n_bkps=min(int(n_segments) - 1, most))[:-1]
