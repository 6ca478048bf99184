"""Cut where the mean of a sliding window jumps most."""

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks

NAME = "Jumps"
CONTIGUOUS = True
GRID = {"width": [5, 10, 20, 40]}


def segment(X: np.ndarray, n_segments: int, width: int = 10) -> np.ndarray:
    means = uniform_filter1d(X, width, axis=0, origin=-(width // 2))  # of X[t : t + width]
    jumps = np.linalg.norm(means[width:] - means[:-width], axis=1)
    peaks, _ = find_peaks(jumps, distance=width)
    cuts = width + peaks[np.argsort(-jumps[peaks])[: n_segments - 1]]
    return np.searchsorted(np.sort(cuts), np.arange(len(X)), side="right")
