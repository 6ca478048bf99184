"""The pattern kernel between the blocks of one stretch of a signal."""

from functools import lru_cache

import numpy as np

from kcsr._auto.buckets import BUCKETS, MOST_ROWS, draw_filters, frequencies
from kcsr._auto.channels import TAME, spread_rows
from kcsr._auto.drift import drifts

SMOOTHING = 0.07  # of the stretch; what varies faster is the pattern, and not its change
RIDGE = 0.3  # of the mean quick variance; weaker directions are not discounted
LEVEL_WEIGHT = 0.1  # more would cut noise with a long memory
SHORTEST_BLOCK = 2


class Window:
    """A stretch in blocks. `gram` is their chi-square kernel, and `whitened` discounts the
    directions in which it varies quickly, as Fisher's discriminant does: the phase within a
    period is the strongest signal in the buckets, and is no change.
    """

    def __init__(self, signal: np.ndarray, start: int, end: int, blocks: int, seed: int) -> None:
        blocks = min(blocks, max(2, (end - start) // SHORTEST_BLOCK))
        self.signal, self.start, self.end, self.blocks = signal, start, end, blocks
        self.edges = start + np.arange(blocks + 1) * (end - start) // blocks
        # A level that wanders would be cut anywhere, so only its shapes are looked at.
        is_steady = np.array([not drifts(channel) for channel in signal[:, start:end]])
        self._filters = draw_filters(signal[:, start:end], is_steady, seed)
        features = frequencies(signal, start, end, self._filters, self.edges)
        tables = features.shape[1] // BUCKETS
        mean = np.full(blocks, 1 / blocks, np.float32) @ features
        self._used = np.flatnonzero(mean)  # often under half, and the product below is the cost
        features, self._mean = features.take(self._used, axis=1), mean[self._used]
        # A rare bucket says more than a common one, but an almost empty one is mostly noise.
        self._weights = (self._mean + 1 / BUCKETS) ** -0.5
        features -= self._mean
        features *= self._weights
        self._features = features
        self.gram = (features @ features.T).astype(np.float64) / tables
        # Buckets cannot tell a huge step from a fair one, so the blocks' means count as well.
        self.gram += LEVEL_WEIGHT * _level_gram(signal[:, start:end], is_steady, self.edges - start)

        quick = _high_pass(blocks, SMOOTHING)
        across = quick @ self.gram
        within = across @ quick.T
        within[np.diag_indices(blocks)] += RIDGE * np.trace(within) / blocks + 1e-9
        self._discount = np.linalg.solve(within, across)
        self.whitened = self.gram - across.T @ self._discount

    def nearest_edge(self, row: int) -> int:
        return int(np.abs(self.edges[1:-1] - row).argmin()) + 1

    def leaning(self, cut: int, edges: np.ndarray) -> np.ndarray:
        """For other blocks: above 0 if one is more like what follows the cut than what precedes."""
        after = np.arange(self.blocks) >= cut
        contrast = np.where(after, 1 / (self.blocks - cut), -1 / cut)
        contrast -= _high_pass(self.blocks, SMOOTHING).T @ (self._discount @ contrast)
        direction = contrast.astype(np.float32) @ self._features
        own = self._features @ direction
        found = frequencies(self.signal, self.start, self.end, self._filters, edges)
        found = found.take(self._used, axis=1)
        direction *= self._weights
        return (
            found @ direction - self._mean @ direction - (own[:cut].mean() + own[cut:].mean()) / 2
        )


def _level_gram(stretch: np.ndarray, is_steady: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The linear kernel of the blocks' means, each channel in units of its spread here."""
    rows = spread_rows(stretch.shape[1], MOST_ROWS)
    values = stretch[:, rows][is_steady].clip(-TAME, TAME).astype(np.float64)
    values -= values.mean(axis=1, keepdims=True)
    bounds = np.searchsorted(rows, edges)
    means = np.add.reduceat(values, bounds[:-1], axis=1) / np.diff(bounds)
    means /= values.std(axis=1, keepdims=True) + 1e-6
    return means.T @ means / len(stretch)


@lru_cache(maxsize=16)
def _high_pass(blocks: int, width: float) -> np.ndarray:
    places = np.arange(blocks) / (width * blocks)
    smoother = np.exp(-0.5 * (places[:, None] - places) ** 2)
    return np.eye(blocks) - smoother / smoother.sum(axis=1, keepdims=True)
