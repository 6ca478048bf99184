"""A second opinion on the network's candidates, from the values that were really recorded."""

from bisect import bisect, insort

import numpy as np

from kcsr._auto.changes import PLAIN, describe
from kcsr._auto.evidence import standing_out
from kcsr._auto.excerpts import Excerpt, excerpts
from kcsr._auto.holes import Series

LIKELY, DOUBTFUL = 0.5, 0.25  # probabilities
SHORTEST_HOLE = 3.5  # steps between two values; the bridge over fewer leaves no mark
OTHER_PACE = 1.25  # times as many values in the same time


def reviewed(
    series: Series, places: np.ndarray, probabilities: np.ndarray, is_counted: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The candidates as rows of the input, the most probable first.

    Holes, gaps and other sampling rates leave marks, so a cut there stays only if its change is
    plain. And unless the count is given, a doubtful cut at a plain step becomes a likely one.
    """
    firsts = np.sort(np.unique(series.rows_at(places), return_index=True)[1])
    cuts, probabilities = series.rows_at(places[firsts]), probabilities[firsts]
    is_likely = probabilities >= LIKELY
    is_doubtful = ~is_likely & (probabilities >= DOUBTFUL) & (not is_counted)
    edges = [0, *np.sort(cuts[is_likely]).tolist(), len(series.input)]
    # Each cut is judged between the likely ones. These go first and in order, so that one at the
    # end of a hole is compared with what came before the hole.
    for index in np.argsort(np.where(is_likely, cuts, edges[-1]), kind="stable"):
        if series.step is None and not is_doubtful[index]:
            continue
        cut = int(cuts[index])
        own = [edges[bisect(edges, cut - 1) - 1], cut, edges[bisect(edges, cut)]]
        promise = standing_out(series.values, *series.places_of(np.array(own)))
        around = excerpts(series.input, series.clock, own, promise)
        is_disturbed = series.step is not None and _is_disturbed(around[0], series.step)
        if not (is_disturbed or is_doubtful[index]):
            continue
        _, change = describe(around)
        if is_disturbed and change.gain < PLAIN:
            probabilities[index] = 0
            edges = [edge for edge in edges if edge != cut]
        elif is_doubtful[index] and change.gain >= PLAIN and change.kind == "level":
            probabilities[index] = LIKELY
            insort(edges, cut)
    order = np.argsort(-probabilities, kind="stable")[: np.count_nonzero(probabilities)]
    return cuts[order], probabilities[order]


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
