"""Gram matrices that say how alike the blocks of a window are, each in one respect.

Samples come as (channels, taps, rows), with the rows going through all blocks in turn.
"""

from functools import cache, lru_cache, reduce

import numpy as np

from kcsr._auto.arrays import ranks

BITS = 6  # random filters that together put a sample into one of 64 buckets
TABLES = 8  # sets of such filters for one channel; from three channels on they are shared
HARMONICS = np.arange(1, 5, dtype=np.float32)
SMOOTHING = 0.07  # of a window; what varies faster is the pattern, and not its change
RIDGE = 0.3  # of the mean quick variance; weaker directions are not discounted
QUERIES = 6  # of a block, whose nearest neighbours are sought
NEAREST = 3  # blocks that each query points to
MOST_DIMENSIONS = 32  # of a shape whose neighbours are sought


@lru_cache(maxsize=64)
def rows_of_blocks(size: int, blocks: int, most: int) -> np.ndarray:
    """All rows of each block, or `most` of them, in step with no period."""
    count = min(most, size)
    offsets = np.random.default_rng(0).random((blocks, count)).T
    within = (np.arange(count)[:, None] + offsets) * size / count
    return (size * np.arange(blocks) + within.astype(np.intp)).ravel()


def linear(by_block: np.ndarray) -> np.ndarray:
    features = by_block.reshape(-1, by_block.shape[-1])
    features = features - features.mean(axis=1, keepdims=True)
    return features.T @ features / len(features)


def harmonics(values: np.ndarray, blocks: int) -> np.ndarray:
    """Harmonics of a sample's rank see level, spread and skew, and no outlier sways them."""
    waves = np.cos(np.float32(np.pi) * HARMONICS[:, None] * ranks(values)[:, None])
    return waves.reshape(len(values), len(HARMONICS), -1, blocks).mean(axis=2)


def buckets(taps: np.ndarray, blocks: int, seed: int, tables: int = TABLES) -> np.ndarray:
    """The chi-square kernel on how often a block's samples fall into each bucket."""
    d, count, n = taps.shape
    filters, quantiles = _filters(d, count, max(1, tables * min(d, 3) // d), seed)
    outputs = (filters @ taps).reshape(-1, n)
    # Quantiles hardly move when data is added. Between two outputs, no rounding error sets a bit.
    some = np.sort(outputs[:, : 2 * blocks])
    lower = (quantiles * (some.shape[1] - 1)).astype(np.intp)
    thresholds = some[np.arange(len(some)), [lower, lower + 1]].mean(axis=0)
    bits = (outputs > thresholds[:, None]).view(np.uint8).reshape(-1, BITS, n)
    codes = reduce(lambda code, bit: code + code + bit, bits.swapaxes(0, 1))
    firsts = (np.arange(len(codes))[:, None, None] + len(codes) * np.arange(blocks)) << BITS
    cells = codes.reshape(len(codes), -1, blocks) + firsts
    counts = np.bincount(cells.ravel(), minlength=blocks * len(codes) << BITS).reshape(blocks, -1)
    shares = counts.astype(np.float32) * np.float32(blocks / n)
    usual = shares.mean(axis=0)
    # A rare bucket says more than a common one, but an almost empty one is mostly noise.
    features = (shares - usual) / np.sqrt(usual + np.float32(2**-BITS))
    return features @ features.T / len(codes)


def whitened(gram: np.ndarray) -> np.ndarray:
    """With the directions discounted that vary quickly, as in Fisher's discriminant.

    The phase within a period is the strongest signal in the buckets, and is no change.
    """
    quick = gram @ _quick_part(len(gram))
    quick /= RIDGE * np.trace(quick) / len(quick) + 1e-9
    return np.linalg.solve(quick + np.eye(len(quick), dtype=quick.dtype), gram)


def arcs(shapes: np.ndarray, blocks: int, overlap: int, seed: int) -> np.ndarray:
    """Blocks are alike as far as their shapes' nearest neighbours lie in each other.

    A nearest neighbour has the same phase, so however little two regimes differ, it lies in the
    same one. Blocks within `overlap` of each other share samples, and do not count.
    """
    points = shapes.reshape(-1, shapes.shape[-1])
    if len(points) > MOST_DIMENSIONS:
        points = _filters(1, len(points), TABLES, seed)[0][0, :MOST_DIMENSIONS] @ points
    rows = points.reshape(len(points), -1, blocks)
    count = min(QUERIES, rows.shape[1])
    queries = rows[:, (2 * np.arange(count) + 1) * rows.shape[1] // (2 * count)]
    queries = np.vstack([queries.reshape(len(points), -1), np.ones(count * blocks, np.float32)])
    keys = np.vstack([points, -0.5 * np.einsum("ij,ij->j", points, points)]).T
    best = np.full((blocks, count * blocks), -np.inf, np.float32)
    for first in range(0, len(keys), blocks):  # one row of every block at a time fits the cache
        np.maximum(best, keys[first : first + blocks] @ queries, out=best)
    places = np.arange(blocks)
    is_apart = np.abs(places[:, None] - places) > overlap
    best = np.where(is_apart, best.T.reshape(count, blocks, blocks), -np.inf).reshape(-1, blocks)
    own, found = np.tile(places, count), np.zeros(blocks * blocks)
    for _ in range(NEAREST):
        nearest = best.argmax(axis=1)
        found += np.bincount(own * blocks + nearest, minlength=len(found))
        best[np.arange(len(best)), nearest] = -np.inf
    links = found.reshape(blocks, blocks) * is_apart
    links += links.T
    scale = (links.sum(axis=0) + 1) ** -0.5
    return np.eye(blocks) + links * scale * scale[:, None]  # the diagonal makes it a kernel


@lru_cache(maxsize=32)
def _filters(d: int, taps: int, tables: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    rng = np.random.default_rng([seed, taps, tables])
    filters = rng.standard_normal((d, tables * BITS, taps), np.float32)
    return filters, rng.random(d * tables * BITS)


@cache
def _quick_part(blocks: int) -> np.ndarray:
    """HᵀH, where H takes a Gaussian smoother's result away."""
    places = np.arange(blocks) / (SMOOTHING * blocks)
    smoother = np.exp(-0.5 * (places[:, None] - places) ** 2)
    high_pass = np.eye(blocks) - smoother / smoother.sum(axis=1, keepdims=True)
    # Numbers too small for float32's normal range would slow every product tenfold.
    return (high_pass.T @ high_pass).round(9).astype(np.float32)
