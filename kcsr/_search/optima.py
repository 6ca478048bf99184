"""Best segmentations for a range of counts."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np

from kcsr._core.embedding import Embedding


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
    """What a solver hands to its estimator, in the embedding's units."""

    objectives: np.ndarray  # of 1, 2, ... segments
    # Given a count: the edges of each sequence, to which `objectives` belongs. They come quickly.
    edges: Callable[[int], list[np.ndarray]]
    # Given a count: the objective and the edges of the solver's best effort.
    pick: Callable[[int], tuple[float, list[np.ndarray]]]

    @classmethod
    def exact(cls, objectives: np.ndarray, edges: Callable[[int], np.ndarray]) -> Self:
        """Of one sequence, with nothing left to refine."""
        return cls(
            objectives,
            lambda count: [edges(count)],
            lambda count: (float(objectives[count - 1]), [edges(count)]),
        )


# Called with the signals, the embedding, the most segments, balance in its units, and min_size.
Solver = Callable[[Sequence[np.ndarray], Embedding, int, float, int], Solutions]
