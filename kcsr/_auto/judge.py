"""How strong a cut between the blocks of a window is.

Each measure compares the cut with what goes on inside its own two segments, so none assumes
independent samples, and none has a unit.
"""

import math

from kcsr._auto.partitions import corner_sums, gain, gains, kernel_scores, ratio
from kcsr._auto.window import Window

FAINT = 0.015  # a squared distance; sides that share no bucket are about 2 apart
MOST_STANDING_OUT = 3.0  # in the whitened kernel, where slow drift reaches any height


class Judge:
    def __init__(self, window: Window) -> None:
        self._sums = corner_sums(window.gram)
        self.plain = kernel_scores(self._sums)
        self.whitened = kernel_scores(corner_sums(window.whitened))

    def subtle(self, start: int, cut: int, end: int) -> float:
        """For a lasting change, which may be far smaller than the swings within a period."""
        scores = self.whitened
        inside = gains(scores, start, cut).sum() + gains(scores, cut, end).sum()
        standing_out = ratio(gain(scores, start, cut, end), inside / max(1, end - start - 2))
        contrast = min(standing_out, MOST_STANDING_OUT) * self._peak(start, cut, end)
        weighed = contrast * self._apart(start, cut, end) ** 0.25
        return math.sqrt(weighed) * self._sudden(start, cut, end)

    def clear(self, start: int, cut: int, end: int) -> float:
        """For a change that may be brief: each side must repeat itself, and not the other side."""
        contrast = self._apart(start, cut, end) * self._peak(start, cut, end)
        return math.sqrt(contrast) * self._sudden(start, cut, end)

    def excess(self, start: int, cut: int, end: int) -> float:
        """What the cut gains beyond the best cut inside its segments."""
        inside = max(gains(self.plain, *side).max(initial=0) for side in ((start, cut), (cut, end)))
        return (gain(self.plain, start, cut, end) - inside) * self._sudden(start, cut, end)

    def _apart(self, start: int, cut: int, end: int) -> float:
        """The sides' distance, over that between the parts of the less even side."""
        uneven = max(
            gains(self.plain, first, last).sum() / max(1, last - first - 1) / (last - first)
            for first, last in ((start, cut), (cut, end))
        )
        return ratio(self._distance(start, cut, end), uneven + FAINT)

    def _distance(self, start: int, cut: int, end: int) -> float:
        """Between the means of the two sides, squared."""
        return gain(self.plain, start, cut, end) * (end - start) / ((cut - start) * (end - cut))

    def _peak(self, start: int, cut: int, end: int) -> float:
        """The contrast of two spans that meet at the cut, over its mean inside the segments."""
        shorter, longer = sorted((cut - start, end - cut))
        span = max(1, min(longer // 3, shorter))
        # Element i is for the spans that meet at i + span.
        single, double = self.plain.diagonal(-span), self.plain.diagonal(-2 * span)
        contrasts = single[:-span] + single[span:] - double
        before = contrasts[start : max(start, cut - 2 * span + 1)]
        after = contrasts[cut : max(cut, end - 2 * span + 1)]
        usual = (before.sum() + after.sum()) / max(1, len(before) + len(after))
        return ratio(contrasts[cut - span], usual)

    def _sudden(self, start: int, cut: int, end: int) -> float:
        """How much of the sides' difference their nearest quarters show: 1/4 in a steady drift."""
        first, last = cut - max(1, (cut - start) // 4), cut + max(1, (end - cut) // 4)
        near = self._along(cut, last, start, cut, end) - self._along(first, cut, start, cut, end)
        return min(1.0, ratio(near, self._distance(start, cut, end)))

    def _along(self, first: int, last: int, start: int, cut: int, end: int) -> float:
        """The product of a span's mean with the difference of the two sides' means."""
        sums = self._sums
        to_start, to_cut, to_end = (sums[last, i] - sums[first, i] for i in (start, cut, end))
        difference = (to_end - to_cut) / (end - cut) - (to_cut - to_start) / (cut - start)
        return float(difference / (last - first))
