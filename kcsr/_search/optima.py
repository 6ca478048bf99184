"""Best segmentations for a range of counts."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Optima(NamedTuple):
    """The best segmentations into 1, 2, ... segments."""

    objectives: np.ndarray
    last_starts: np.ndarray  # [count, e]: where the last segment of the best cut of [0, e) starts

    def edges(self, count: int) -> np.ndarray:
        """0, the change points, and the end."""
        edges = [self.last_starts.shape[1] - 1]
        for level in range(count, 0, -1):
            edges.append(int(self.last_starts[level, edges[-1]]))
        return np.array(edges[::-1])


class Solutions(NamedTuple):
    """What a solver hands to its estimator."""

    objectives: np.ndarray  # of 1, 2, ... segments
    # Given a count, its objective and the change points of each sequence.
    pick: Callable[[int], tuple[float, list[np.ndarray]]]
