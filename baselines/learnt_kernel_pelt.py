"""KernelPELT, with the penalty that covers the labelled recordings best."""

import numpy as np
from ruptures import KernelCPD
from scipy.spatial.distance import pdist

from kcsr.harness import Recording

from ._learning import covering, standardised

NAME = "LearntKernelPELT"
BENCHMARKS = ["learn"]
CONTIGUOUS = True
FINDS_COUNT = True
REQUIRES = ["ruptures"]

PENALTIES = 3 * 2.0 ** np.arange(-8, 9)  # around KernelPELT's own
SHORTEST = 4  # two of ruptures' shortest segments
MEDIAN_SAMPLES = 1000


def learn(recordings: list[Recording]) -> float:
    n_true = sum(len(one.change_points[0]) for one in recordings)
    scores: dict[float, float] = {}

    def attempt(penalty: float) -> int:
        found = [segment(one.features, penalty) for one in recordings]
        scores[penalty] = sum(map(covering, recordings, found))
        return sum(map(len, found))

    for penalty in PENALTIES:
        n_found = attempt(penalty)
        # The fewer the cuts, the longer PELT takes, and too few will not come to score better.
        if not n_found or (n_found < n_true and scores[penalty] < max(scores.values())):
            break
    best = max(scores, key=scores.__getitem__)
    for penalty in (best / 2**0.5, best * 2**0.5):
        attempt(penalty)
    tied = sorted(penalty for penalty, score in scores.items() if score == max(scores.values()))
    return float(tied[len(tied) // 2])


def segment(X: np.ndarray, learnt: float) -> np.ndarray:
    """Each cut costs `learnt` · ln n."""
    if len(X) < SHORTEST:
        return np.zeros(0, int)
    signal = standardised(X, X)
    # ruptures' median rule, on some of the samples: it would hold all n² distances in memory.
    chosen = np.random.RandomState(0).permutation(len(X))[:MEDIAN_SAMPLES]
    median = np.median(pdist(signal[chosen], "sqeuclidean"))
    search = KernelCPD("rbf", params={"gamma": float(1 / median) if median > 0 else 1.0})
    return np.array(search.fit(signal).predict(pen=learnt * np.log(len(X)))[:-1], int)
