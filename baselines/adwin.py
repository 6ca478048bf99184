"""river's ADWIN (Bifet and Gavaldà, 2007): alarms when two parts of a window differ in mean."""

from collections.abc import Iterator

import numpy as np
from river.drift import ADWIN

from ._watching import Detector, watch_means

NAME = "ADWIN"
ENVIRONMENT = ["numpy==2.4.6", "river==0.27.0", "scipy==1.17.1"]
GRID = {"delta": [0.5, 2e-3, 1e-6, 1e-12, 1e-24, 1e-48], "clock": [4, 32]}


def watch(samples: Iterator[np.ndarray], delta: float = 2e-3, clock: int = 32) -> Iterator[int]:
    """`delta` is the significance of a test, which is made after every `clock` samples."""

    def new() -> Detector:
        detector = ADWIN(delta, clock)
        return lambda value: detector.update(value) or detector.drift_detected

    return watch_means(samples, new)
