"""One cut of pattern, looked at between its two neighbours."""

import numpy as np

from kcsr._auto.judge import Judge
from kcsr._auto.partitions import gain
from kcsr._auto.window import Window

BLOCKS = 64
CONTEXT = 8  # times the shorter side; more of the longer one would leave it too few blocks


class CloseUp:
    def __init__(self, channels: np.ndarray, start: int, cut: int, end: int, seed: int) -> None:
        reach = CONTEXT * min(cut - start, end - cut)
        window = Window(channels, max(start, cut - reach), min(end, cut + reach), BLOCKS, seed)
        self._judge = Judge(window)
        nearest = int(np.abs(window.edges[1:-1] - cut).argmin()) + 1
        near = np.arange(max(1, nearest - 1), min(window.blocks, nearest + 2))
        edge = near[gain(self._judge.whitened, 0, near, window.blocks).argmax()]
        self._edges = np.array([[0], [edge], [window.blocks]])

    def strength(self) -> float:
        return self._judge.subtle(*self._edges).item()

    def excess(self) -> float:
        return self._judge.excess(*self._edges).item()
