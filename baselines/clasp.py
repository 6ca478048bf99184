"""ClaSP (Ermshaus, Schäfer and Leser, 2023): splits where a classifier tells the sides apart."""

from functools import partial

import numpy as np
from claspy.segmentation import BinaryClaSPSegmentation

from ._claspy import ENVIRONMENT as ENVIRONMENT
from ._claspy import EXCLUDED_WINDOWS, SMALLEST_WINDOW, Signal, clasp_signal, significant_cuts

NAME = "ClaSP"
BENCHMARKS = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
GRID = {"distance": ["znormed_euclidean_distance", "euclidean_distance"]}

SHORTEST_SHARE = 0.25  # with the count given, of the mean length of a segment


def prepare(X: np.ndarray) -> Signal | None:
    return clasp_signal(X)


def segment(
    signal: Signal | None, n_segments: int | str, distance: str = "znormed_euclidean_distance"
) -> list[int]:
    """The z-normalised `distance` compares the windows' shapes, the plain one their values."""
    if signal is None or n_segments == 1:
        return []
    if n_segments == "auto":
        cuts = significant_cuts(signal, distance)
    else:
        cuts = _cut_into(signal, int(n_segments), distance)
    return sorted(signal.step * int(cut) for cut in cuts)


def _cut_into(signal: Signal, n_segments: int, distance: str) -> np.ndarray:
    """The count replaces the significance test, which also kept cuts away from the ends."""
    shortest = SHORTEST_SHARE * len(signal.values) / n_segments
    window = max(SMALLEST_WINDOW, min(signal.clasp_window, int(shortest / EXCLUDED_WINDOWS)))
    radius = max(EXCLUDED_WINDOWS, int(shortest / window))
    search = partial(
        BinaryClaSPSegmentation,
        n_segments,
        window_size=window,
        distance=distance,
        validation=None,
        early_stopping=False,
        n_jobs=1,
    )
    cuts = search(excl_radius=radius).fit_predict(signal.values)
    if len(cuts) == n_segments - 1 or radius == EXCLUDED_WINDOWS:
        return cuts
    # The search stops short if a best cut lies at the edge of what is allowed, so allow more.
    return max(cuts, search().fit_predict(signal.values), key=len)
