"""ruptures' binary segmentation, which makes the best single change of mean again and again."""

from typing import Self

import numpy as np
from ruptures import Binseg
from ruptures.base import BaseCost
from sklearn.preprocessing import StandardScaler

NAME = "BinarySegmentation"
BENCHMARKS = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
REQUIRES = ["ruptures"]
GRID = {"penalty": [1, 2, 4, 8, 16, 32]}

SHORT = 1000  # up to here every position is tried, as ruptures' every fifth would be too coarse


class SquaredError(BaseCost):
    """ruptures' cost "l2" from running sums. Its own reads the whole segment for each position."""

    model = "l2 from running sums"
    min_size = 1

    def fit(self, signal: np.ndarray) -> Self:
        self.signal = signal
        padded = np.pad(signal, [(1, 0), (0, 0)])
        self._sums = padded.cumsum(axis=0)
        self._squares = np.square(padded).sum(axis=1).cumsum()
        return self

    def error(self, start: int, end: int) -> float:
        total = self._sums[end] - self._sums[start]
        return self._squares[end] - self._squares[start] - total.dot(total) / (end - start)


def segment(X: np.ndarray, n_segments: int | str, penalty: float = 4) -> list[int]:
    """With the count unknown, each cut costs `penalty` · d ln n."""
    n, d = X.shape
    search = Binseg(custom_cost=SquaredError(), jump=1 if n <= SHORT else 5)
    most = n // max(search.min_size, search.jump) - 1
    if most < 1:
        return []
    search.fit(StandardScaler().fit_transform(X.astype(np.float64)))
    if n_segments == "auto":
        return search.predict(pen=penalty * d * np.log(n))[:-1]
    return search.predict(n_bkps=min(int(n_segments) - 1, most))[:-1]
