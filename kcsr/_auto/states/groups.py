"""Which segments share a state: those that differ little more than the parts of each do."""

import numpy as np
from numpy.typing import NDArray

from kcsr._auto.states.likeness import glides, ratios
from kcsr._auto.states.signal import Signal

ALIKE, CLEAR = 0.27, 7.0  # a ratio's limit is ALIKE × √(that at the usual cut, at most CLEAR)
NEIGHBOURS = 1.5  # count as so many times less alike: a change was found between them
FEW = 3  # levels that add so many states, and one for every third segment, do not return
BATCH = 96  # segments compared at once; up to half stand for the states that were seen last

Indices = NDArray[np.intp]
Link = tuple[float, int, int]  # a distance, and a segment of each of the two groups that it joins


def find_states(signal: Signal, cuts: Indices, n_states: int | None) -> Indices:
    """One state for each segment, numbered in order of first appearance."""
    edges, count = np.r_[0, cuts, signal.n].astype(np.intp), len(cuts) + 1
    if not signal.d:
        return np.minimum(np.arange(count), (n_states or 1) - 1)
    links = _links(signal, edges, by_level=True)
    # A level that glides to ever new heights is a position or a count: an odometer's states are
    # standing and driving.
    if count > FEW and glides(signal, edges):
        blind = _links(signal, edges, by_level=False)
        heights = _groups(links, count, None).max() - _groups(blind, count, None).max()
        links = blind if heights >= FEW + count / 3 else links
    return _groups(links, count, n_states)


def _links(signal: Signal, edges: Indices, by_level: bool) -> list[Link]:
    """Enough to join all segments. Those below 0 join segments that are alike."""
    lengths, links = np.diff(edges), list[Link]()
    known, done = [0], 1
    while done < len(lengths):
        batch = np.r_[known, done : min(done + BATCH - len(known), len(lengths))]
        logs = np.log(ratios(signal, edges[batch], lengths[batch], by_level) + 1e-3)
        # The cuts show how large a difference matters in this recording.
        logs -= np.log(ALIKE) + np.minimum(logs.diagonal(1), np.log(CLEAR)).mean() / 2
        own = _average_linkage(logs + np.log(NEIGHBOURS) * (abs(batch - batch[:, None]) == 1))
        links += [(distance, batch[a], batch[b]) for distance, a, b in own]
        groups = _groups(own, len(batch), None)
        latest = sorted((batch[groups == group] for group in set(groups)), key=max)[-BATCH // 2 :]
        known, done = sorted(state[lengths[state].argmax()] for state in latest), batch[-1] + 1
    return links


def _average_linkage(distances: NDArray[np.floating]) -> list[Link]:
    """SciPy's would add to every program's start-up time."""
    sizes, links = np.ones(len(distances)), []
    np.fill_diagonal(distances, np.inf)
    for _ in range(len(distances) - 1):
        a, b = divmod(int(distances.argmin()), len(distances))
        links.append((float(distances[a, b]), a, b))
        distances[a] = distances[:, a] = sizes[[a, b]] @ distances[[a, b]] / (sizes[a] + sizes[b])
        distances[b] = distances[:, b] = np.inf
        sizes[a] += sizes[b]
    return links


def _groups(links: list[Link], count: int, wanted: int | None) -> Indices:
    """Follow the shortest links until `wanted` groups are left, or else all those below 0."""
    parents = list(range(count))

    def first(index: int) -> int:
        while parents[index] != index:
            parents[index] = parents[parents[index]]  # keeps the paths short
            index = parents[index]
        return index

    for distance, a, b in sorted(links):
        if (count <= wanted) if wanted else (distance >= 0):
            break
        a, b = sorted([first(a), first(b)])
        parents[b], count = a, count - (a != b)
    return np.unique([first(index) for index in range(len(parents))], return_inverse=True)[1]
