"""changeforest (Londschien and others, 2023): cuts where a random forest tells the sides apart."""

import math

import numpy as np
from changeforest import Control, changeforest

NAME = "ChangeForest"
BENCHMARKS = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
ENVIRONMENT = ["changeforest==1.2.1", "numpy==2.2.6"]
# Its 199 permutations give no p-value below 0.005, so no stricter `alpha` would ever cut.
GRID = {"alpha": [0.006, 0.02], "shortest_share": [0.02, 0.04, 0.08]}

SHORTEST = 10
LONGEST = 1000  # it fits four forests for each cut that it tries, so longer series are averaged


def segment(X: np.ndarray, alpha: float = 0.006, shortest_share: float = 0.04) -> list[int]:
    """A cut needs a p-value below `alpha`, and that share of the series on each side."""
    n, d = X.shape
    step = math.ceil(n / LONGEST)
    means = X[: n - n % step].reshape(-1, step, d).mean(axis=1, dtype=np.float64)
    signal = np.ascontiguousarray(means[:, np.ptp(means, axis=0) > 0])
    if n < SHORTEST or not signal.size:
        return []
    control = Control(
        model_selection_alpha=alpha,
        minimal_relative_segment_length=shortest_share,
        random_forest_n_jobs=1,
    )
    cuts = changeforest(signal, "random_forest", "bs", control).split_points()
    return [step * cut for cut in cuts]
