"""CLaP (Ermshaus, Schäfer and Leser, 2025): ClaSP's segments, merged into recurring states."""

from contextlib import AbstractContextManager
from unittest.mock import patch

import numpy as np
from aeon.transformations.collection.convolution_based import Rocket
from claspy.state_detection import AgglomerativeCLaPDetection

from ._claspy import ENVIRONMENT as ENVIRONMENT
from ._claspy import clasp_signal, significant_cuts

NAME = "CLaP"
BENCHMARKS = ["compare"]
FINDS_COUNT = True
GRID = {"distance": ["znormed_euclidean_distance", "euclidean_distance"]}

FOLDS = 3  # of its cross-validation. claspy's five take much longer


def segment(X: np.ndarray, distance: str = "znormed_euclidean_distance") -> np.ndarray:
    """A state for each sample. `distance` is that of the ClaSP which finds the segments."""
    signal = clasp_signal(X)
    # The search that CLaP would make itself. With no cut there is nothing to classify.
    if signal is None or not len(cuts := significant_cuts(signal, distance)):
        return np.zeros(len(X), dtype=int)
    window = int(np.mean(signal.windows))  # claspy's own choice, which it would search for again
    detection = AgglomerativeCLaPDetection(window_size=window, n_splits=FOLDS, n_jobs=1)
    with _features_computed_once():
        states = detection.fit_predict(signal.values, cuts)
    return np.pad(np.repeat(states, signal.step), (0, len(X) % signal.step), mode="edge")


def _features_computed_once() -> AbstractContextManager[object]:
    """Every fold's classifier draws the same kernels, and would apply them to all windows anew."""
    transform, known = Rocket._transform, dict[bytes, np.ndarray]()

    def remembering(rocket: Rocket, X: np.ndarray, y: object = None) -> np.ndarray:
        keys = [window.tobytes() for window in X]
        if new := [index for index, key in enumerate(keys) if key not in known]:
            known.update(zip([keys[i] for i in new], transform(rocket, X[new]), strict=True))
        return np.array([known[key] for key in keys])

    return patch.object(Rocket, "_transform", remembering)
