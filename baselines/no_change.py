"""One segment, whatever the data: the score that costs nothing when the count is unknown."""

import numpy as np

NAME = "NoChange"
BENCHMARKS = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True


def segment(X: np.ndarray) -> list[int]:
    return []
