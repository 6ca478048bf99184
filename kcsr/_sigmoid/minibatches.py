"""Random minibatches, of which only those with a gradient are drawn in full."""

from math import ceil

import numpy as np

from kcsr._core.compile import compiled


class Minibatches:
    """Independent uniform draws of `size` of the samples, without replacement within a draw.

    A draw first settles how many *near* samples, those that carry gradient, it holds.
    If none, as in most draws from a long sequence, the rest of it does not matter.
    """

    def __init__(self, n_samples: int, size: int, rng: np.random.Generator) -> None:
        self._n_samples, self._size, self._rng = n_samples, size, rng
        self._hits: dict[int, list[int]] = {}  # drawn ahead, for each number of near samples

    def watch(self, midpoints: np.ndarray, radius: float) -> None:
        """Call near the samples within `radius` of these rising midpoints, which count from 1."""
        self._near = _within(midpoints.ravel(), radius, self._n_samples)

    def draw(self) -> np.ndarray | None:
        """Increasing indices, or None for a minibatch that holds no near sample."""
        near, rng = self._near, self._rng
        n_far = self._n_samples - len(near)
        if not self._hits.get(len(near)):
            self._hits[len(near)] = rng.hypergeometric(len(near), n_far, self._size, 256).tolist()
        n_hits = self._hits[len(near)].pop()
        if n_hits == 0:
            return None
        far = rng.choice(n_far, self._size - n_hits, replace=False, shuffle=False)
        far.sort()
        return _merge(far, rng.permutation(near)[:n_hits], near)


@compiled()
def _within(midpoints: np.ndarray, radius: float, n_samples: int) -> np.ndarray:
    """The indices near any of these rising midpoints."""
    near, count, end = np.empty(len(midpoints) * (ceil(2 * radius) + 1), np.int64), 0, 0
    for midpoint in midpoints:
        first = max(ceil(midpoint - 1 - radius), end)
        end = max(min(ceil(midpoint - 1 + radius), n_samples), end)
        for index in range(first, end):
            near[count] = index
            count += 1
    return near[:count]


@compiled()
def _merge(ranks: np.ndarray, hits: np.ndarray, near: np.ndarray) -> np.ndarray:
    """Rising indices: the hits, and the samples of these rising ranks among those not near."""
    indices, passed = np.empty(len(ranks) + len(hits), np.int64), 0
    for place, rank in enumerate(ranks):
        while passed < len(near) and near[passed] <= rank + passed:
            passed += 1
        indices[place] = rank + passed
    for count, hit in enumerate(hits):
        place = len(ranks) + count
        while place and indices[place - 1] > hit:
            indices[place] = indices[place - 1]
            place -= 1
        indices[place] = hit
    return indices
