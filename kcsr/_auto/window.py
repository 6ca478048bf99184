"""The pattern kernel between the blocks of one stretch of a signal."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from kcsr._auto.buckets import BUCKETS, MOST_ROWS, block_features, buckets_at, draw_filters
from kcsr._auto.channels import TAME, spread_rows
from kcsr._auto.drift import drifts

SMOOTHING = 0.07  # of the stretch; what varies faster is the pattern, and not its change
RIDGE = 0.3  # of the mean quick variance; weaker directions are not discounted
BRIEF = 0.2  # of two segments; whitening would smear a shorter one into its neighbour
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
        is_steady = np.array([not drifts(channel, blocks) for channel in signal[:, start:end]])
        self._filters = draw_filters(signal[:, start:end], is_steady, seed)
        rows = start + spread_rows(end - start, MOST_ROWS)
        sizes = np.diff(np.searchsorted(rows, self.edges))
        buckets = buckets_at(signal, start, end, rows, self._filters)
        block_of = np.arange(blocks, dtype=np.uint16).repeat(sizes)
        self._features, self._means, self._weights = block_features(
            buckets, block_of, (1 / sizes).astype(np.float32)
        )
        self.gram = (self._features.T @ self._features).astype(np.float64) / len(buckets)
        # Buckets cannot tell a huge step from a fair one, so the blocks' means count as well.
        self.gram += LEVEL_WEIGHT * _level_gram(signal[:, start:end], is_steady, self.edges - start)

    def whitened(self) -> np.ndarray:
        """With G the kernel and Q the quick part, this is the inverse of G⁻¹ + Q / ridge."""
        return np.linalg.solve(_with_ridge(self.gram @ _quick_part(self.blocks)), self.gram)

    def discriminant(self, start: int, cut: int, end: int) -> Callable[[np.ndarray], np.ndarray]:
        """Fisher's, between two segments. For any rows it gives a value
        above 0 if one is more like the second segment than the first.
        """
        features = self._features[:, start:end]
        contrast = np.where(np.arange(start, end) >= cut, 1 / (end - cut), -1 / (cut - start))
        by_block = contrast
        if min(cut - start, end - cut) >= BRIEF * (end - start):
            quick = _quick_part(end - start) @ self.gram[start:end, start:end]
            by_block = np.linalg.solve(_with_ridge(quick), contrast)
        direction = features @ by_block.astype(np.float32)
        middle = direction @ features @ np.abs(contrast) / 2
        votes = self._weights.copy()
        votes[votes > 0] *= direction
        middle += votes @ self._means

        def leaning(rows: np.ndarray) -> np.ndarray:
            buckets = buckets_at(self.signal, self.start, self.end, rows, self._filters)
            first_bucket = np.arange(0, len(votes), BUCKETS)[:, None]
            return votes.take(first_bucket + buckets).sum(axis=0) - middle

        return leaning


def _with_ridge(quick: np.ndarray) -> np.ndarray:
    """I + quick / ridge, in place."""
    quick /= RIDGE * np.trace(quick) / len(quick) + 1e-9
    quick.flat[:: len(quick) + 1] += 1
    return quick


def _level_gram(stretch: np.ndarray, is_steady: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The linear kernel of the blocks' means, each channel in units of its spread here."""
    rows = spread_rows(stretch.shape[1], MOST_ROWS)
    values = stretch.take(rows, axis=1)[is_steady].clip(-TAME, TAME).astype(np.float64)
    values -= values.mean(axis=1, keepdims=True)
    bounds = np.searchsorted(rows, edges)
    means = np.add.reduceat(values, bounds[:-1], axis=1) / np.diff(bounds)
    means /= values.std(axis=1, keepdims=True) + 1e-6
    return means.T.copy() @ means / len(stretch)


@lru_cache(maxsize=16)
def _quick_part(blocks: int) -> np.ndarray:
    """HᵀH, where H takes a Gaussian smoother's result away."""
    places = np.arange(blocks) / (SMOOTHING * blocks)
    smoother = np.exp(-0.5 * (places[:, None] - places) ** 2)
    high_pass = np.eye(blocks) - smoother / smoother.sum(axis=1, keepdims=True)
    return high_pass.T @ high_pass
