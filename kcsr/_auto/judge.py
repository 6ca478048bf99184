"""How strong a cut between the blocks of a window is.

Each measure compares a cut with what goes on inside its own two segments, so none assumes
independent samples, and none has a unit. `plain` and `whitened` are the scores of a window's two
kernels, and `sums` the corner sums of the plain one.
"""

import math

import numpy as np

from kcsr._auto.loops import helper, hot
from kcsr._auto.partitions import box_sum, gain, quarters_at

FAINT = 0.015  # a squared distance; sides that share no bucket are about 2 apart
MOST_STANDING_OUT = 3.0  # in the whitened kernel, where slow drift reaches any height


@hot
def subtle(
    sums: np.ndarray, plain: np.ndarray, whitened: np.ndarray, start: int, cut: int, end: int
) -> float:
    """For a lasting change, which may be far smaller than the swings within a period."""
    inside = _gains_inside(whitened, start, cut) + _gains_inside(whitened, cut, end)
    standing_out = ratio(gain(whitened, start, cut, end), inside / max(1, end - start - 2))
    contrast = min(standing_out, MOST_STANDING_OUT) * _peak(plain, start, cut, end)
    weighed = contrast * math.sqrt(math.sqrt(_apart(plain, start, cut, end)))
    return math.sqrt(weighed) * _sudden(sums, plain, start, cut, end)


@hot
def clear(sums: np.ndarray, plain: np.ndarray, start: int, cut: int, end: int) -> float:
    """For a change that may be brief: each side must repeat itself, and not the other side."""
    contrast = _apart(plain, start, cut, end) * _peak(plain, start, cut, end)
    return math.sqrt(contrast) * _sudden(sums, plain, start, cut, end)


def excess(sums: np.ndarray, plain: np.ndarray, start: int, cut: int, end: int) -> float:
    """What the cut gains beyond the best cut inside its segments."""
    sides = (start, cut), (cut, end)
    rival = max(gain(plain, a, np.arange(a + 1, b), b).max(initial=0) for a, b in sides)
    return (gain(plain, start, cut, end) - rival) * _sudden(sums, plain, start, cut, end)


@helper
def _apart(plain: np.ndarray, start: int, cut: int, end: int) -> float:
    """The sides' distance, over that between the parts of the less even side."""
    before = _gains_inside(plain, start, cut) / max(1, (cut - start - 1) * (cut - start))
    after = _gains_inside(plain, cut, end) / max(1, (end - cut - 1) * (end - cut))
    return ratio(_distance(plain, start, cut, end), max(before, after) + FAINT)


@helper
def _peak(plain: np.ndarray, start: int, cut: int, end: int) -> float:
    """The contrast of two spans that meet at the cut, over its mean inside the segments."""
    span = max(1, min(max(cut - start, end - cut) // 3, cut - start, end - cut))
    total, places = 0.0, 0
    for middle in range(start + span, end - span + 1):
        if abs(middle - cut) >= span:
            total += gain(plain, middle - span, middle, middle + span)
            places += 1
    return ratio(gain(plain, cut - span, cut, cut + span), total / max(1, places))


@helper
def _sudden(sums: np.ndarray, plain: np.ndarray, start: int, cut: int, end: int) -> float:
    """How much of the sides' difference their nearest quarters show: 1/4 in a steady drift."""
    first, last = quarters_at(start, cut, end)
    # The product of the difference across the cut with that of the whole sides.
    along = 0.0
    for a, b, sign in ((first, cut, -1), (cut, last, 1)):
        after = box_sum(sums, a, b, cut, end) / (end - cut)
        along += sign * (after - box_sum(sums, a, b, start, cut) / (cut - start)) / (b - a)
    return min(1.0, ratio(along, _distance(plain, start, cut, end)))


@helper
def _distance(plain: np.ndarray, start: int, cut: int, end: int) -> float:
    """Between the means of the two sides, squared."""
    return gain(plain, start, cut, end) * (end - start) / ((cut - start) * (end - cut))


@helper
def _gains_inside(scores: np.ndarray, start: int, end: int) -> float:
    total = 0.0
    for cut in range(start + 1, end):
        total += gain(scores, start, cut, end)
    return total


@helper
def ratio(value: float, usual: float) -> float:
    """Finite, also where there is no noise or no change."""
    return value / max(usual, 1e-6 * value) if value > 1e-9 else 0.0
