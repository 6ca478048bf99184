"""One look of Auto at the newest samples of a stream."""

import numpy as np

from kcsr._auto.segmenter import AutoSegmenter


class Look(AutoSegmenter):
    """Its cuts are the last change that was announced, and those that it finds after that.

    The samples before that change are read too. Without them, each cycle of a slow rhythm
    would look like a change of its own.
    """

    _doubt = 0  # samples by which the last change may have been misplaced

    def after(self, last: int, doubt: int) -> "Look":
        """`last` counts from the first sample that it is fitted to, and may lie before it."""
        self._since, self._doubt = last, doubt
        return self

    def _choose(
        self, cuts: np.ndarray, probabilities: np.ndarray, count: int | None, n: int
    ) -> np.ndarray:
        cuts = super()._choose(cuts, probabilities, count, n)
        distances = np.abs(cuts - self._since)
        is_the_last = distances == distances[distances <= self._doubt].min(initial=n)
        last = np.full(int(self._since > 0), self._since)
        return np.r_[last, cuts[(cuts > self._since) & ~is_the_last]]
