"""ruptures' PELT (Killick, Fearnhead and Eckley, 2012): changes of mean, under a penalty."""

import numpy as np
from ruptures import KernelCPD
from sklearn.preprocessing import StandardScaler

NAME = "PELT"
BENCHMARKS = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
REQUIRES = ["ruptures"]


def segment(X: np.ndarray, penalty: float = 4) -> list[int]:
    """Each cut costs `penalty` · d ln n."""
    n, d = X.shape
    search = KernelCPD("linear")  # with a penalty, this is Pelt("l2", jump=1) in C
    if n < 2 * search.min_size:
        return []
    signal = StandardScaler().fit_transform(X.astype(np.float64))
    return list(map(int, search.fit(signal).predict(pen=penalty * d * np.log(n))[:-1]))
