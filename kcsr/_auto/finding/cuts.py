"""From the number of cuts expected at each place to cuts with their probabilities."""

from bisect import bisect, insort

import numpy as np

from kcsr._auto.finding.search import Expected
from kcsr._auto.finding.windows import LONGEST

# A cut stands for what is expected within this share of the way to its nearest neighbour,
REACH = 0.4
FARTHEST = 0.04  # but no farther than this share of the longest window.
FAINTEST = 0.01  # probability; less is no candidate


def candidates(expected: Expected, n: int) -> tuple[np.ndarray, np.ndarray]:
    """Places and their probabilities, the most probable first.

    From the sharpest peak down, each claims what is expected around it, up to one cut.
    """
    places, left = expected.places, expected.counts.copy()
    likely, found = [0, n], dict[int, float]()
    for peak in _peaks(expected):
        place = min(max(int(places[peak]), 1), n - 1)
        reach = _reach(_room(likely, place), n)
        low, high = places.searchsorted(place - reach), places.searchsorted(place + reach, "right")
        near = low + np.abs(places[low:high] - place).argsort(kind="stable")
        total = np.minimum(left[near].cumsum(), 1.0)
        if len(near) and total[-1] >= FAINTEST:
            claimed = np.diff(total, prepend=0)
            left[near] -= claimed
            # The median place of the claim, which a little more data seldom moves.
            middle = claimed[near.argsort()].cumsum().searchsorted(total[-1] / 2)
            cut = min(max(int(places[low + middle]), 1), n - 1)
            found.setdefault(cut, float(total[-1]))
            if total[-1] > 0.5:
                insort(likely, cut)
    cuts, probabilities = np.array(list(found), np.intp), np.array(list(found.values()))
    order = np.argsort(-probabilities, kind="stable")
    return cuts[order], probabilities[order]


def probabilities_of(
    chosen: np.ndarray, cuts: np.ndarray, probabilities: np.ndarray, n: int
) -> np.ndarray:
    """Each chosen cut has that of the nearest candidate within its reach, or else 0."""
    if not len(cuts):
        return np.zeros(len(chosen))
    order = cuts.argsort()
    nearest = order[np.searchsorted((cuts[order][:-1] + cuts[order][1:]) / 2, chosen)]
    lengths = np.diff(np.r_[0, chosen, n])
    reach = _reach(np.minimum(lengths[:-1], lengths[1:]), n)
    return np.where(np.abs(cuts[nearest] - chosen) <= reach, probabilities[nearest], 0.0)


def spaced(cuts: np.ndarray, n: int, min_size: int) -> np.ndarray:
    """Which of the cuts leave no segment too short. The earlier in the list wins."""
    taken, is_kept = [0, n], np.zeros(len(cuts), bool)
    for index, cut in enumerate(cuts.tolist()):
        is_kept[index] = _room(taken, cut) >= min_size
        if is_kept[index]:
            insort(taken, cut)
    return is_kept


def completed(cuts: np.ndarray, n: int, count: int, min_size: int) -> np.ndarray:
    """Sorted cuts of `count` segments: those that are missing divide the longest evenly."""
    edges = np.r_[0, np.sort(cuts), n]
    lengths, parts = np.diff(edges), np.ones(len(edges) - 1, np.intp)
    for _ in range(count - len(lengths)):
        parts[np.argmax(lengths / (parts + 1))] += 1
    starts = np.concatenate(
        [a + np.arange(k) * size // k for a, size, k in zip(edges, lengths, parts, strict=False)]
    )
    return moved_apart(starts[1:], n, min_size)


def moved_apart(cuts: np.ndarray, n: int, min_size: int) -> np.ndarray:
    """Where sorted cuts leave a segment too little room, they move as far as they must."""
    least = np.arange(1, len(cuts) + 1) * min_size
    return least + np.maximum.accumulate((cuts - least).clip(0, n - (len(cuts) + 1) * min_size))


def _peaks(expected: Expected) -> np.ndarray:
    """Where the cuts expected for each sample are most, the highest first."""
    density = np.convolve(expected.counts / np.gradient(expected.places), [1, 2, 1])
    middle = density[1:-1]
    peaks = np.flatnonzero((middle >= density[:-2]) & (middle > density[2:]))
    peaks = peaks[expected.counts[peaks] > FAINTEST / 20]
    return peaks[np.argsort(-middle[peaks], kind="stable")]


def _room(taken: list[int], place: int) -> int:
    """The distance to the nearest of the sorted places, which include both ends."""
    following = bisect(taken, place)
    return min(place - taken[following - 1], taken[following] - place)


def _reach(room: np.ndarray | int, n: int) -> np.ndarray:
    return np.maximum(1.0, np.minimum(REACH * room, FARTHEST * min(n, LONGEST)))
