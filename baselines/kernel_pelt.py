"""ruptures' kernel search under a penalty (Arlot, Celisse and Harchaoui, 2019), with PELT."""

import numpy as np
from ruptures import KernelCPD
from scipy.spatial.distance import pdist
from sklearn.preprocessing import StandardScaler

NAME = "KernelPELT"
BENCHMARKS = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
REQUIRES = ["ruptures"]
GRID = {"penalty": [0.75, 1.5, 3, 6]}

SHORTEST = 4  # two of ruptures' shortest segments
MEDIAN_SAMPLES = 1000


def segment(X: np.ndarray, penalty: float = 3) -> list[int]:
    """Each cut costs `penalty` · ln n. The kernel is at most 1, however many channels there are."""
    if len(X) < SHORTEST:
        return []
    signal = StandardScaler().fit_transform(X.astype(np.float64))
    search = KernelCPD("rbf", params={"gamma": _gamma(signal)}).fit(signal)
    return list(map(int, search.predict(pen=penalty * np.log(len(X)))[:-1]))


def _gamma(signal: np.ndarray) -> float:
    """ruptures' median rule, on some of the samples: it would hold all n² distances in memory."""
    chosen = np.random.RandomState(0).permutation(len(signal))[:MEDIAN_SAMPLES]
    median = np.median(pdist(signal[chosen], "sqeuclidean"))
    return float(1 / median) if median > 0 else 1.0
