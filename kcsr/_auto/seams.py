"""Which cuts are only seams: the marks that holes, gaps and other sampling rates leave."""

from bisect import bisect

import numpy as np

from kcsr._auto.changes import PLAIN, describe
from kcsr._auto.clock import Clock
from kcsr._auto.evidence import standing_out
from kcsr._auto.excerpts import Excerpt, excerpts
from kcsr._auto.holes import Series

SHORTEST_HOLE = 3.5  # steps between two values; the bridge over fewer leaves no mark
OTHER_PACE = 1.25  # times as many values in the same time


def without_seams(
    X: np.ndarray, clock: Clock, series: Series, places: np.ndarray, probabilities: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The candidates as rows of X. Where its sampling is disturbed, a change must be plain in
    the values that were recorded.

    Each cut is judged between the likely ones. These go first and in order, so that a cut at the
    end of a hole is compared with what came before the hole.
    """
    if series.rows is None or not len(places):
        return places, probabilities
    firsts = np.sort(np.unique(series.rows_at(places), return_index=True)[1])
    cuts, probabilities = series.rows_at(places[firsts]), probabilities[firsts]
    step, is_likely = np.median(np.diff(clock.at(series.rows))), probabilities > 0.5
    edges, is_kept = [0, *np.sort(cuts[is_likely]).tolist(), len(X)], np.ones(len(cuts), bool)
    for index in np.lexsort((cuts, ~is_likely)):
        cut = int(cuts[index])
        own = [edges[bisect(edges, cut - 1) - 1], cut, edges[bisect(edges, cut)]]
        promise = standing_out(series.values, *series.places_of(np.array(own)))
        around = excerpts(X, clock, own, promise)
        is_kept[index] = not _is_disturbed(around[0], step) or describe(around)[1].gain >= PLAIN
        if is_likely[index] and not is_kept[index]:
            edges.remove(cut)
    return cuts[is_kept], probabilities[is_kept]


def _is_disturbed(excerpt: Excerpt, step: float) -> bool:
    first, last = excerpt.times[0] - step, excerpt.times[-1] + step
    for _, times, _ in excerpt.recorded():
        ends = np.r_[first, times, last]
        gaps = np.diff(ends) / step
        # The longer a hole, the farther from it the network may put its cut.
        distances = np.maximum(ends[:-1], -ends[1:]) / step
        if ((gaps > SHORTEST_HOLE) & (distances <= SHORTEST_HOLE + gaps / 4)).any():
            return True
        sides = [side for side in (gaps[ends[1:] < 0], gaps[ends[1:] >= 0]) if len(side)]
        paces = [np.minimum(side, SHORTEST_HOLE * np.median(side)).mean() for side in sides]
        if max(paces) > OTHER_PACE * min(*paces, OTHER_PACE):
            return True
    return False
