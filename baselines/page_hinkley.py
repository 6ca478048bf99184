"""river's Page-Hinkley test (Page, 1954): alarms when the deviations from the mean add up."""

from collections.abc import Iterator

import numpy as np
from river.drift import PageHinkley

from ._watching import Detector, watch_means

NAME = "PageHinkley"
ENVIRONMENT = ["numpy==2.4.6", "river==0.27.0", "scipy==1.17.1"]
GRID = {"threshold": [100, 200, 400], "delta": [0.005, 0.25]}


def watch(
    samples: Iterator[np.ndarray], threshold: float = 50, delta: float = 0.005
) -> Iterator[int]:
    """The deviations beyond `delta` must add up to `threshold`."""

    def new() -> Detector:
        detector = PageHinkley(delta=delta, threshold=threshold)
        return lambda value: detector.update(value) or detector.drift_detected

    return watch_means(samples, new)
