"""How a detector of one channel's mean gets several channels, units, and a position."""

from collections.abc import Callable, Iterator

import numpy as np

Detector = Callable[[float], bool]  # takes the next value, and says whether to raise an alarm


def watch_means(samples: Iterator[np.ndarray], new: Callable[[], Detector]) -> Iterator[int]:
    """Each channel has a detector. An alarm of any is announced, and all then start anew.

    A channel's unit is its standard deviation so far, around the mean of each stretch.
    """
    stretch: list[np.ndarray] = []
    squares = np.zeros(1)
    for taken, row in enumerate(samples, 1):
        sample = row.astype(np.float64)
        if not stretch:
            detectors, mean = [new() for _ in sample], sample
        stretch.append(sample)
        step = (sample - mean) / len(stretch)
        squares = squares + len(stretch) * (len(stretch) - 1) * step**2
        mean = mean + step
        unit = np.sqrt(squares / taken)
        values = ((sample - stretch[0]) / np.where(unit > 0, unit, 1)).tolist()
        alarms = [detect(value) for detect, value in zip(detectors, values, strict=True)]
        if any(alarms) and len(stretch) > 1:
            yield taken - len(stretch) + best_split(np.array(stretch)[:, alarms.index(True)])
            stretch = []


def best_split(values: np.ndarray) -> int:
    """Where two means fit best. river's detectors name no position, and FOCuS names this one."""
    sizes = np.arange(1, len(values))
    sums = np.cumsum(values - values.mean())[:-1]
    return 1 + int(np.argmax(sums**2 / (sizes * sizes[::-1])))
