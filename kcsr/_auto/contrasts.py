"""How much the two sides of each boundary between blocks differ.

Every result has a row for each measure and a column for each boundary, both ends included.
"""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from kcsr._auto.blocks import median

WIDTHS = np.array([1, 2, 4, 8, 16, 40])  # blocks on each side of a boundary
COUNTS = (2, 3, 4, 6, 9)  # segments of the best partitions
PLACES = 64  # at which those may cut; their cost grows with the square
LEAST_NOISE = 1e-4  # of a kernel's variance; float32 resolves no more


def kernel_contrasts(grams: np.ndarray) -> np.ndarray:
    """For each Gram matrix: local contrasts, gains in the best partitions, and its noise."""
    kernels, blocks, _ = grams.shape
    sums = _corner_sums(grams)
    corners = np.einsum("kii->ki", sums).copy()
    own = _running_sums(np.einsum("kii->ki", grams))

    def explained(start: np.ndarray, end: np.ndarray) -> np.ndarray:
        across = sums.reshape(kernels, -1).take(start * (blocks + 1) + end, axis=1)
        boxes = corners.take(start, axis=1) + corners.take(end, axis=1) - 2 * across
        return boxes / np.maximum(end - start, 1)

    cut = np.arange(blocks + 1)[None]
    start, end = np.maximum(cut - WIDTHS[:, None], 0), np.minimum(cut + WIDTHS[:, None], blocks)
    apart = explained(start, cut) + explained(cut, end)
    gains = np.maximum(apart - explained(start, end), 0)
    variance = (own[:, -1] - corners[:, -1] / blocks)[:, None, None] / blocks + 1e-9
    noise = median(gains[:, :1, 1:-1]) + LEAST_NOISE * variance
    scatter = np.maximum(own[:, end] - own[:, start] - apart, 0) + 0.5 * noise
    scatter /= np.maximum(end - start - 2, 0) + 0.5
    places, to_boundaries = _places(blocks)
    boxes = (sums[:, places][:, :, places] / noise).astype(np.float32)
    sizes = np.log(np.concatenate([noise, variance / noise], axis=1))
    parts = [
        np.log(0.2 + gains / noise),
        np.log(0.2 + gains / scatter)[:, 1:],
        _partition_gains(_segment_scores(boxes, places)) @ to_boundaries,
        np.broadcast_to(sizes, (kernels, 2, blocks + 1)),
    ]
    return np.concatenate(parts, axis=1).reshape(-1, blocks + 1)


def line_contrasts(by_block: np.ndarray) -> np.ndarray:
    """The largest step, step in a line and bend of any channel, each against its usual size.

    A kernel sums over the channels, so idle ones would drown the one that changes.
    `by_block` is (kinds, channels, blocks).
    """
    kinds, d, blocks = by_block.shape
    centred = (by_block - by_block.mean(axis=2, keepdims=True)).astype(np.float32)
    sizes = np.abs(centred.reshape(-1, blocks) @ _line_filters(blocks))
    sizes = sizes.reshape(kinds, d, -1, blocks + 1)
    usual = median(sizes) + 1e-3 * centred.std(axis=2)[..., None, None] + 1e-9
    return np.log(0.5 + (sizes / usual).max(axis=1)).reshape(-1, blocks + 1)


def trend_contrasts(by_block: np.ndarray) -> np.ndarray:
    """Gains in the best partitions into straight lines, and what those leave unexplained."""
    d, blocks = by_block.shape
    times = np.arange(blocks) - (blocks - 1) / 2
    values = by_block - by_block.mean(axis=1, keepdims=True)
    values -= np.outer(values @ times / (times @ times), times)
    bends = np.abs(np.diff(values, 2, prepend=values[:, :1], append=values[:, -1:]))
    values /= np.sqrt(median(bends) ** 2 + 1e-3 * values.var(axis=1, keepdims=True) + 1e-12)
    places, to_boundaries = _places(blocks)
    level, tilt = (_running_sums(one)[:, places] for one in (values, values * times))

    def boxes(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        products = first.T @ second / d
        return products.diagonal() + products.diagonal()[:, None] - products - products.T

    edges = places - blocks / 2
    lengths, centres = edges - edges[:, None], (edges + edges[:, None]) / 2
    levels = boxes(level, level)
    slopes = boxes(tilt, tilt) - 2 * centres * boxes(level, tilt) + centres**2 * levels
    safe = np.maximum(lengths, 2)
    scores = np.where(lengths >= 2, levels / safe + slopes * 12 / (safe**3 - safe), -1e9)
    gains = _partition_gains(scores[None].astype(np.float32))[0]
    # Against the whole variance too, since a bend must matter and not only be certain.
    whole = np.square(values).sum() / d + 1e-9
    return np.vstack([gains, np.arcsinh(20 * np.sinh(gains) / whole)]) @ to_boundaries


def _corner_sums(grams: np.ndarray) -> np.ndarray:
    """sums[k, i, j] is the sum of grams[k, :i, :j]."""
    sums = grams.transpose(1, 0, 2)
    for _ in range(2):  # row by row, since cumsum uses no vector instructions
        rows = np.zeros((len(sums) + 1, *sums.shape[1:]))
        rows[1:] = sums
        for row, following in pairwise(rows):
            following += row
        sums = rows.transpose(2, 1, 0)
    return np.ascontiguousarray(sums.transpose(1, 0, 2))


def _running_sums(rows: np.ndarray) -> np.ndarray:
    return np.hstack([np.zeros((len(rows), 1)), rows]).cumsum(axis=1)


def _segment_scores(sums: np.ndarray, places: np.ndarray) -> np.ndarray:
    """scores[k, i, j] is the variance that one segment from place i to j explains."""
    corners = np.einsum("kii->ki", sums)
    lengths = (places - places[:, None]).astype(np.float32)
    scores = corners[:, None] + corners[:, :, None] - 2 * sums
    scores /= np.maximum(lengths, 1)
    scores += np.where(lengths > 0, np.float32(0), np.float32(-1e9))
    return scores


def _partition_gains(scores: np.ndarray) -> np.ndarray:
    """What the best partition that cuts at a place gains over the best with a segment fewer."""
    reached = []
    for table in scores, scores[:, ::-1, ::-1].transpose(0, 2, 1).copy():
        best = [table[:, 0]]
        for _ in range(COUNTS[-1] - 2):
            best.append((best[-1][:, :, None] + table).max(axis=1))
        reached.append(np.stack(best, axis=1))
    before, after = reached[0], reached[1][..., ::-1]
    gains = [
        (before[:, : count - 1] + after[:, count - 2 :: -1]).max(axis=1) - before[:, count - 2, -1:]
        for count in COUNTS
    ]
    stacked = np.stack(gains, axis=1)
    return np.arcsinh(np.where(np.abs(stacked) < 1e8, stacked, 0).clip(-30, None))


@lru_cache(maxsize=4)
def _places(blocks: int) -> tuple[np.ndarray, np.ndarray]:
    """The boundaries at which a partition may cut, and a matrix that interpolates between them."""
    places = np.linspace(0, blocks, min(blocks, PLACES) + 1).round().astype(np.intp)
    spread = [np.interp(np.arange(blocks + 1), places, unit) for unit in np.eye(len(places))]
    return places, np.array(spread, np.float32)


@lru_cache(maxsize=4)
def _line_filters(blocks: int) -> np.ndarray:
    """(blocks, filters × boundaries), each of length 1 and blind to what is no change."""
    times = np.arange(blocks) + 0.5 - np.arange(blocks + 1)[:, None]

    def beyond(shape: np.ndarray, *known: np.ndarray) -> np.ndarray:
        for unit in known:
            shape = shape - unit * (shape * unit).sum(axis=1, keepdims=True)
        return shape / np.sqrt((shape**2).sum(axis=1, keepdims=True) + 1e-12)

    filters = []
    for width in WIDTHS[:-1]:
        near, wide = np.abs(times) < width, np.abs(times) < 2 * width
        flat = beyond(1.0 * wide)
        line = beyond(times * wide, flat)
        filters += [
            beyond(np.sign(times) * near, beyond(1.0 * near)),
            beyond(np.sign(times) * wide, flat, line),
            beyond(np.abs(times) * wide, flat, line),
        ]
    return np.vstack(filters).round(5).T.astype(np.float32)
