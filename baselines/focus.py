"""FOCuS (Romano and others, 2023): the likelihood ratio of a change of mean, at any position."""

from collections.abc import Iterator

import numpy as np
from changepoint_online import Focus, Gaussian

from ._watching import Detector, watch_means

NAME = "FOCuS"
ENVIRONMENT = ["changepoint-online==1.2.1", "numpy==2.4.6", "scipy==1.17.1"]
GRID = {"threshold": [12, 25, 50, 100, 200, 400]}


def watch(samples: Iterator[np.ndarray], threshold: float = 50) -> Iterator[int]:
    def new() -> Detector:
        detector = Focus(Gaussian())
        return lambda value: detector.update(value) or detector.statistic() >= threshold

    return watch_means(samples, new)
