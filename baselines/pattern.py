"""AutoSegmenter, told to look for changes of pattern."""

import numpy as np

from kcsr import AutoSegmenter

NAME = "Pattern"
BY_NAME = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
BENCHMARKS = ["compare"]


def segment(X: np.ndarray, n_segments: int | str) -> np.ndarray:
    return AutoSegmenter(n_segments, "pattern").fit_predict(X)
