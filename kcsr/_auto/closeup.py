"""One cut of pattern, looked at between its two neighbours."""

import numpy as np

from kcsr._auto.judge import Judge
from kcsr._auto.partitions import gain
from kcsr._auto.window import Window

BLOCKS = 64
CONTEXT = 8  # times the shorter side; more of the longer one would leave it too few blocks
RADIUS = 3  # blocks, within which a cut may move
STEPS = 64  # places tried at once
STEP_RADIUS = 64  # samples; the width of the usual filters
STEP_CONTEXT = 128
UNRIVALLED = 1.75  # in noise the largest jump is seldom a third above the next


class CloseUp:
    def __init__(self, channels: np.ndarray, start: int, cut: int, end: int, seed: int) -> None:
        self.start, self.cut, self.end = start, cut, end
        reach = CONTEXT * min(cut - start, end - cut)
        self._window = Window(
            channels, max(start, cut - reach), min(end, cut + reach), BLOCKS, seed
        )
        self._judge = Judge(self._window)
        nearest = self._window.nearest_edge(cut)
        blocks = self._window.blocks
        near = np.arange(max(1, nearest - 1), min(blocks, nearest + 2))
        self._edge = int(near[gain(self._judge.whitened, 0, near, blocks).argmax()])
        self._edges = np.array([[0], [self._edge], [blocks]])

    def strength(self) -> float:
        return self._judge.subtle(*self._edges).item()

    def excess(self) -> float:
        return self._judge.excess(*self._edges).item()

    def best_place(self, min_size: int) -> int:
        """Zoom in on the sample where the signal turns from one side's pattern to the other's.

        A cut keeps to its own half of each segment, so that its neighbours may move at once.
        """
        window, cut = self._window, self.cut
        lowest = cut - (cut - self.start - min_size) // 2
        highest = cut + (self.end - cut - min_size) // 2
        radius = RADIUS * (window.end - window.start) // window.blocks
        while (low := max(cut - radius, lowest)) < (high := min(cut + radius, highest)):
            edges = np.unique(low + np.arange(STEPS + 1) * (high - low) // STEPS)
            leaning = window.leaning(self._edge, edges) * np.diff(edges)
            cut = int(edges[np.append(0, leaning.cumsum()).argmin()])
            radius = 2 * (high - low) // STEPS if high - low > STEPS else 0
        step = self._step_near(cut)
        return step if lowest <= step <= highest else cut

    def _step_near(self, cut: int) -> int:
        """The filters blur a step over their width. Its jump, if it has no rival, places it."""
        first = max(self.start, cut - STEP_CONTEXT)
        nearby = self._window.signal[:, first : min(self.end, cut + STEP_CONTEXT)]
        jumps = np.abs(np.diff(nearby, append=nearby[:, -1:]))
        rival, largest = np.sort(jumps)[:, -2:].T
        places = first + 1 + jumps.argmax(axis=1)
        is_step = (largest > UNRIVALLED * rival) & (np.abs(places - cut) <= STEP_RADIUS)
        return int(places[is_step][0]) if is_step.any() else cut
