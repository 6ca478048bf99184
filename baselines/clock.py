"""An alarm at fixed intervals, whatever the data: the score that costs nothing when watching."""

from collections.abc import Iterator

import numpy as np

NAME = "Clock"
GRID = {"interval": [50, 100, 200, 400, 800, 1600]}


def watch(samples: Iterator[np.ndarray], interval: int = 400) -> Iterator[int]:
    for index, _ in enumerate(samples):
        if index and index % interval == 0:
            yield index
