"""A second opinion on the network's candidates, from the values that were really recorded."""

from bisect import bisect, insort

import numpy as np

from kcsr._auto.changes import PLAIN, describe
from kcsr._auto.evidence import standing_out
from kcsr._auto.excerpts import Excerpt, excerpts
from kcsr._auto.holes import Series

LIKELY, DOUBTFUL = 0.5, 0.1  # probabilities
CONVINCING = 10.0  # a gain times the squared probability: the less likely, the plainer it must be
CERTAIN = 500.0  # a gain that convinces at any probability
TWINS = 0.1  # of the shorter segment beside them, within which two cuts may mark one change
SHORTEST_HOLE = 3.5  # steps between two values; the bridge over fewer leaves no mark
OTHER_PACE = 1.25  # times as many values in the same time


def reviewed(
    series: Series, places: np.ndarray, probabilities: np.ndarray, is_counted: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The candidates as rows of the input, the most probable first."""
    found: dict[int, float] = {}
    for cut, probability in zip(series.rows_at(places).tolist(), probabilities, strict=True):
        found.setdefault(cut, probability)
    # Each cut is judged between the likely ones.
    edges = [0, *sorted(cut for cut in found if found[cut] >= LIKELY), len(series.input)]
    if series.step is not None:
        _drop_seams(series, series.step, found, edges)
    if not is_counted:
        _raise_plain(series, found, edges)
    _drop_twins(series, found, edges)
    cuts = sorted(found, key=lambda cut: -found[cut])
    return np.array(cuts, np.intp), np.array([found[cut] for cut in cuts], float)


def _drop_seams(series: Series, step: float, found: dict[int, float], edges: list[int]) -> None:
    """Holes, gaps and other sampling rates leave marks, so a change there must be plain."""
    # The likely go first and in order, so that one at a hole's end meets what came before it.
    for cut in sorted(found, key=lambda cut: (found[cut] < LIKELY, cut)):
        around = _around(series, edges, cut)
        if _is_disturbed(around[0], step) and describe(around)[1].gain < PLAIN:
            del found[cut]
            if cut in edges:
                edges.remove(cut)


def _drop_twins(series: Series, found: dict[int, float], edges: list[int]) -> None:
    """Where one rhythm gives way to another, the broken cycle between them is no segment."""
    for index in range(len(edges) - 3):
        start, first, second, end = edges[index : index + 4]
        if second - first < TWINS * min(first - start, end - second):
            weaker, stronger = sorted([first, second], key=found.__getitem__)
            _, change = describe(_around(series, [start, end], stronger))
            if change.gain >= PLAIN and change.kind in ("rhythm", "shape"):
                del found[weaker]  # the next pair cannot be twins too, as it is far apart


def _raise_plain(series: Series, found: dict[int, float], edges: list[int]) -> None:
    """The network often doubts a change under a season or among idle channels.

    Rhythms and shapes are left to it, as their models take a slow drift for a change.
    """

    def gain(cut: int) -> float:
        _, change = describe(_around(series, edges, cut))
        is_plain = change.gain >= min(CERTAIN, CONVINCING / found[cut] ** 2)
        return change.gain if is_plain and change.kind in ("level", "slope", "spread") else 0

    # To save time, a fainter one is tried only if it is the likeliest of its segment.
    unlikely = [cut for cut in found if found[cut] < LIKELY]
    likeliest = {bisect(edges, cut): cut for cut in reversed(unlikely)}.values()
    gains = {cut: gain(cut) for cut in unlikely if found[cut] >= DOUBTFUL or cut in likeliest}
    for cut in sorted(gains, key=lambda cut: -gains[cut]):
        if gains[cut] and gain(cut):  # again, as a new neighbour may have taken its change
            found[cut] = LIKELY
            insort(edges, cut)


def _around(series: Series, edges: list[int], cut: int) -> list[Excerpt]:
    own = [edges[bisect(edges, cut - 1) - 1], cut, edges[bisect(edges, cut)]]
    promise = standing_out(series.values, *series.places_of(np.array(own)))
    return excerpts(series.input, series.clock, own, promise)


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
