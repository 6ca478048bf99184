"""AutoSegmenter with no arguments: it chooses between changes of level, trend and pattern."""

import numpy as np

from kcsr import AutoSegmenter

NAME = "Auto"
CONTIGUOUS = True
FINDS_COUNT = True


def segment(X: np.ndarray, n_segments: int | str) -> np.ndarray:
    return AutoSegmenter(n_segments).fit_predict(X)
