"""AutoSegmenter, told to look for changes of trend."""

import numpy as np

from kcsr import AutoSegmenter

NAME = "Trend"
BY_NAME = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
BENCHMARKS = ["compare"]


def segment(X: np.ndarray, n_segments: int | str) -> np.ndarray:
    return AutoSegmenter(n_segments, "trend").fit_predict(X)
