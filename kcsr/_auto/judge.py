"""How strong cuts between the blocks of a window are.

Each measure compares a cut with what goes on inside its own two segments, so none assumes
independent samples, and none has a unit. All take arrays, with an element for each cut.
"""

import numpy as np

from kcsr._auto.partitions import Edges, corner_sums, gain, gains, kernel_scores, quarters_at, ratio
from kcsr._auto.window import Window

FAINT = 0.015  # a squared distance; sides that share no bucket are about 2 apart
MOST_STANDING_OUT = 3.0  # in the whitened kernel, where slow drift reaches any height


class Judge:
    def __init__(self, window: Window) -> None:
        self._sums = corner_sums(window.gram)
        self.plain = kernel_scores(self._sums)
        self.whitened = kernel_scores(corner_sums(window.whitened))

    def subtle(self, start: Edges, cut: Edges, end: Edges) -> np.ndarray:
        """For a lasting change, which may be far smaller than the swings within a period."""
        scores = self.whitened
        inside = (gains(scores, start, cut) + gains(scores, cut, end)).sum(axis=1)
        standing_out = ratio(gain(scores, start, cut, end), inside / np.maximum(1, end - start - 2))
        contrast = np.minimum(standing_out, MOST_STANDING_OUT) * self._peak(start, cut, end)
        weighed = contrast * self._apart(start, cut, end) ** 0.25
        return np.sqrt(weighed) * self._sudden(start, cut, end)

    def clear(self, start: Edges, cut: Edges, end: Edges) -> np.ndarray:
        """For a change that may be brief: each side must repeat itself, and not the other side."""
        contrast = self._apart(start, cut, end) * self._peak(start, cut, end)
        return np.sqrt(contrast) * self._sudden(start, cut, end)

    def excess(self, start: Edges, cut: Edges, end: Edges) -> np.ndarray:
        """What the cut gains beyond the best cut inside its segments."""
        inside = (gains(self.plain, start, cut) + gains(self.plain, cut, end)).max(axis=1)
        return (gain(self.plain, start, cut, end) - inside) * self._sudden(start, cut, end)

    def _apart(self, start: Edges, cut: Edges, end: Edges) -> np.ndarray:
        """The sides' distance, over that between the parts of the less even side."""
        before, after = (
            gains(self.plain, a, b).sum(axis=1) / np.maximum(1, (b - a - 1) * (b - a))
            for a, b in ((start, cut), (cut, end))
        )
        return ratio(self._distance(start, cut, end), np.maximum(before, after) + FAINT)

    def _distance(self, start: Edges, cut: Edges, end: Edges) -> np.ndarray:
        """Between the means of the two sides, squared."""
        return gain(self.plain, start, cut, end) * (end - start) / ((cut - start) * (end - cut))

    def _peak(self, start: Edges, cut: Edges, end: Edges) -> np.ndarray:
        """The contrast of two spans that meet at the cut, over its mean inside the segments."""
        shorter, longer = np.sort([cut - start, end - cut], axis=0)
        span = np.maximum(1, np.minimum(longer // 3, shorter))
        # Each cut has a row, with the places where its spans fit into one of its segments.
        middle, reach = np.arange(len(self.plain)), span[:, None]
        first, last = middle - reach, middle + reach
        fits = (first >= start[:, None]) & (last <= end[:, None])
        fits &= np.abs(middle - cut[:, None]) >= reach
        row, middle = fits.nonzero()
        contrasts = gain(self.plain, first[fits], middle, last[fits])
        usual = np.bincount(row, contrasts, len(cut)) / np.maximum(1, fits.sum(axis=1))
        return ratio(gain(self.plain, cut - span, cut, cut + span), usual)

    def _sudden(self, start: Edges, cut: Edges, end: Edges) -> np.ndarray:
        """How much of the sides' difference their nearest quarters show: 1/4 in a steady drift."""
        first, last = quarters_at(start, cut, end)
        # The product of the difference across the cut with that of the whole sides.
        near, far = np.array([first, cut, last]), np.array([start, cut, end])
        products = np.diff(np.diff(self._sums[near[:, None], far], axis=0), axis=1)
        products /= np.diff(near, axis=0)[:, None] * np.diff(far, axis=0)
        along = products[0, 0] + products[1, 1] - products[0, 1] - products[1, 0]
        return np.minimum(1.0, ratio(along, self._distance(start, cut, end)))
