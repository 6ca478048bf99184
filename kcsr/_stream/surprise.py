"""A cheap running statistic, which says when to look. It raises no alarm.

Its arithmetic is the same, bit for bit, however the samples were divided into chunks.
"""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kcsr._auto.arrays import pooled
from kcsr._stream.history import History

WIDTHS = (4, 16, 64, 256)  # samples of a block
BEFORE = 24  # blocks that the newest is compared with
BEYOND = 0.6  # of their range, by which it must lie outside


def surprises(history: History, since: int) -> Iterator[tuple[int, int]]:
    """The end and the width of each new block whose mean, or whose mean move, stands out."""
    for width in WIDTHS:
        first, last = max(since // width + 1, BEFORE + 2), history.end // width
        if first > last:
            continue
        values = history[(first - BEFORE - 2) * width : last * width].T
        lags, own = sorted({1, width // 4}), values[:, width:]
        with np.errstate(all="ignore"):
            views = np.vstack([own, *(np.abs(own - values[:, width - lag : -lag]) for lag in lags)])
            is_known = np.isfinite(views)
            means = pooled(np.where(is_known, views, 0), width) / pooled(1.0 * is_known, width)
            before, newest = sliding_window_view(means[:, :-1], BEFORE, axis=1), means[:, BEFORE:]
            low, high = np.fmin.reduce(before, axis=2), np.fmax.reduce(before, axis=2)
            stands_out = np.maximum(newest - high, low - newest) > BEYOND * (high - low)
        for block in np.flatnonzero(stands_out.any(axis=0)).tolist():
            yield (first + block) * width, width
