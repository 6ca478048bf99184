"""skchange's seeded binary segmentation (Kovács, Bühlmann, Li and Munk, 2023)."""

import numpy as np
from skchange.detectors import SeededBinarySegmentation
from sklearn.preprocessing import StandardScaler

NAME = "Skchange"
BENCHMARKS = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
GRID = {"penalty_scale": [1, 2, 4, 8]}
ENVIRONMENT = [
    "llvmlite==0.50.0",
    "numba==0.68.1",
    "numpy==2.4.6",
    "scikit-learn==1.9.1",
    "scipy==1.17.1",
    "skchange==0.18.0",
]

SHORTEST = 10  # skchange wants five samples on each side of a cut


def segment(X: np.ndarray, penalty_scale: float = 4) -> list[int]:
    """Changes of mean, by CUSUM. `penalty_scale` multiplies skchange's own penalty."""
    signal = X[:, np.ptp(X, axis=0) > 0].astype(np.float64)
    if len(X) < SHORTEST or not signal.size:
        return []
    # By default it would look at no more than 200 samples at once, and miss any slight change.
    search = SeededBinarySegmentation(penalty_scale=penalty_scale, max_interval_length=len(X))
    signal = np.ascontiguousarray(StandardScaler().fit_transform(signal))
    return list(map(int, search.fit_predict(signal)))
