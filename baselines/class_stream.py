"""ClaSS (Ermshaus, Schäfer and Leser, 2024): ClaSP's classifier on a sliding window."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
from claspy.streaming.segmentation import StreamingClaSPSegmentation

from ._claspy import ENVIRONMENT as ENVIRONMENT
from ._claspy import SMALLEST_WINDOW, window_of

NAME = "ClaSS"
GRID = {"distance": ["znormed_euclidean_distance", "euclidean_distance"], "warmup": [500, 2000]}


def watch(
    samples: Iterator[np.ndarray], distance: str = "znormed_euclidean_distance", warmup: int = 2000
) -> Iterator[int]:
    """It reads one channel, so it gets the first principal component of the warm-up's."""
    first = np.array(list(islice(samples, warmup)), np.float64)
    mean, unit = first.mean(axis=0), np.where(first.std(axis=0) > 0, first.std(axis=0), 1)
    axis = np.linalg.svd((first - mean) / unit, full_matrices=False)[2][0] / unit
    if (window := window_of((first - mean) @ axis)) is None:
        return
    detector = StreamingClaSPSegmentation(
        n_warmup=len(first),
        window_size=max(SMALLEST_WINDOW, window),
        distance=distance,
        log_cps=True,  # `predict` counts from the start of the sliding window, and not the stream's
    )
    announced = 0
    for sample in chain(first, samples):
        found = detector.update(float((sample - mean) @ axis)).change_points
        yield from map(int, found[announced:])
        announced = len(found)
