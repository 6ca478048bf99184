"""Local patterns as buckets: two samples are alike as far as they share them.

A group reads nine taps around a sample. Each of its tables compares six random filters of the
taps with thresholds, and the six bits name a bucket.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kcsr._auto.loops import hot

TAPS = 9
BITS = 6
BUCKETS = 1 << BITS
TABLES = 12  # of a group
DILATIONS = 4
FULL_CHANNELS = 4  # more channels than this share the tables
MOST_ROWS = 16384  # a longer stretch is sampled
MARGIN = 1e-5  # above a threshold, so that rounding errors set no bit


class Filters(NamedTuple):
    channels: np.ndarray  # (groups, TAPS): where each tap reads
    offsets: np.ndarray  # (groups, TAPS)
    weights: np.ndarray  # (groups, tables, BITS, TAPS)
    thresholds: np.ndarray  # (groups, tables, BITS)


def draw_filters(stretch: np.ndarray, is_steady: np.ndarray, seed: int) -> Filters:
    """Filters for a stretch of shape (d, n). Each threshold is the output at a random sample."""
    d, n = stretch.shape
    channels, weights, places = _random_parts(d, seed)
    weights = weights.copy()
    weights[:: 1 + DILATIONS] *= is_steady[channels[:: 1 + DILATIONS]][:, None, None]
    # The widest filter grows with the stretch, for slow patterns, but stays a small part of it.
    widest = min(max(8, n / 1000), max(1, n / 160), 512)
    dilations = np.rint(widest ** (np.arange(DILATIONS) / (DILATIONS - 1))).astype(np.intp)
    offsets = np.tile(np.append(0, dilations), d)[:, None] * (np.arange(TAPS) - TAPS // 2)
    rows = (places * n).astype(np.intp)[..., None] + offsets[:, None, None]
    taps = stretch[channels[:, None, None], rows.clip(0, n - 1)]
    outputs = (weights * taps).sum(axis=-1)
    return Filters(channels, offsets, weights, outputs + np.float32(MARGIN) * (1 + np.abs(outputs)))


@lru_cache(maxsize=8)
def _random_parts(d: int, seed: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A channel has a group for its level, alone and with others, and one for each dilation."""
    rng = np.random.default_rng(seed)
    tables = max(2, TABLES * min(d, FULL_CHANNELS) // d)
    channels = np.tile(np.arange(d)[:, None, None], (1, 1 + DILATIONS, TAPS))
    channels[:, 0, 1:] = rng.integers(d, size=(d, TAPS - 1))
    weights = rng.normal(size=(d, 1 + DILATIONS, tables, BITS, TAPS))
    weights[:, 1:] -= weights[:, 1:].mean(axis=-1, keepdims=True)
    weights[:, 0, : tables // 2, :, 1:] = 0
    weights = weights.reshape(-1, tables, BITS, TAPS).astype(np.float32)
    return channels.reshape(-1, TAPS), weights, rng.random(weights.shape[:-1])


def buckets_at(
    signal: np.ndarray, start: int, end: int, rows: np.ndarray, filters: Filters
) -> np.ndarray:
    """Of shape (tables, rows). The taps read nothing outside the stretch from `start` to `end`."""
    # Rows whose taps would leave the stretch borrow a neighbour's pattern, or the ends would
    # look like regimes of their own.
    reach = filters.offsets.max()
    rows = rows + reach * (rows < start + reach) - reach * (rows >= end - reach)
    return find_buckets(signal, start, end, rows, *filters)


@hot
def find_buckets(
    signal: np.ndarray,
    start: int,
    end: int,
    rows: np.ndarray,
    channels: np.ndarray,
    offsets: np.ndarray,
    weights: np.ndarray,
    thresholds: np.ndarray,
) -> np.ndarray:
    bit_values = (1 << np.arange(BITS, dtype=np.uint8))[:, None]
    buckets = np.empty((*weights.shape[:2], len(rows)), np.uint8)
    for group in range(len(weights)):
        read = (rows + offsets[group, :, None]).clip(start, end - 1)
        taps = signal[channels[group, :, None], read]
        outputs = weights[group, ..., :1] * taps[0]
        for tap in range(1, TAPS):  # in this order, which a matrix product would not keep
            outputs += weights[group, ..., tap, None] * taps[tap]
        buckets[group] = ((outputs > thresholds[group, ..., None]) * bit_values).sum(1, np.uint8)
    return buckets.reshape(-1, len(rows))


@hot
def block_features(
    buckets: np.ndarray, block_of: np.ndarray, per_row: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each bucket's frequency in each block, less its mean and times its weight; then the means
    and the weights. An empty bucket has weight 0 and no feature.

    `per_row` is 1 over each block's size.
    """
    (tables, n), blocks = buckets.shape, len(per_row)
    cells = (np.arange(tables)[:, None] * BUCKETS + buckets) * blocks + block_of
    counts = np.bincount(cells.ravel(), minlength=tables * BUCKETS * blocks).reshape(-1, blocks)
    totals = counts.sum(axis=1)
    means, kept = (totals / n).astype(np.float32), totals > 0
    # A rare bucket says more than a common one, but an almost empty one is mostly noise.
    weights = kept / np.sqrt(means + np.float32(1 / BUCKETS))
    frequencies = counts[kept].astype(np.float32) * per_row
    return (frequencies - means[kept, None]) * weights[kept, None], means, weights
