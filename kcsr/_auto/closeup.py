"""One cut of pattern, in a window of its own: for its channels' shares, and to compare cuts
that different windows found.
"""

import numpy as np

from kcsr._auto import judge
from kcsr._auto.partitions import corner_sums, gain, kernel_scores
from kcsr._auto.window import Window

BLOCKS = 64
CONTEXT = 8  # times the shorter side; more of the longer one would leave it too few blocks


class CloseUp:
    def __init__(self, channels: np.ndarray, start: int, cut: int, end: int, seed: int) -> None:
        reach = CONTEXT * min(cut - start, end - cut)
        window = Window(channels, max(start, cut - reach), min(end, cut + reach), BLOCKS, seed)
        self._sums = corner_sums(window.gram)
        self._plain = kernel_scores(self._sums)
        self._whitened = kernel_scores(corner_sums(window.whitened()))
        nearest = int(np.abs(window.edges[1:-1] - cut).argmin()) + 1
        near = np.arange(max(1, nearest - 1), min(window.blocks, nearest + 2))
        edge = near[gain(self._whitened, 0, near, window.blocks).argmax()]
        self._edges = 0, int(edge), window.blocks

    def strength(self) -> float:
        return judge.subtle(self._sums, self._plain, self._whitened, *self._edges)

    def excess(self) -> float:
        return judge.excess(self._sums, self._plain, *self._edges)
