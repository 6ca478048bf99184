"""How much the two sides of each boundary between blocks differ.

The last axis of every result has an entry for each boundary, both ends included.
"""

from functools import cache, lru_cache

import numpy as np

from kcsr._auto.arrays import padded, usual

WIDTHS = np.array([1, 2, 4, 8, 16, 32])  # blocks on each side of a boundary
COUNTS = (2, 3, 4, 6, 9)  # segments of the best partitions
LEAST_NOISE = 1e-4  # of a kernel's variance; float32 resolves no more


def step_gains(moves: np.ndarray) -> np.ndarray:
    """From the moves between blocks: the scatter that a step explains, at each width."""
    return np.square(_filtered(moves, _filters(moves.shape[-1] + 1)[0]))


def line_contrasts(moves: np.ndarray) -> np.ndarray:
    """Steps in a line, and bends: against the usual one of their width, and against the noise."""
    sizes = np.abs(_filtered(moves, _filters(moves.shape[-1] + 1)[1]))
    own = usual(sizes) + 1e-3 * usual(np.abs(moves))[..., None] + 1e-6
    return np.concatenate([sizes / own, sizes / own[..., :1, :]], axis=-2)


def against_sides(gains: np.ndarray) -> np.ndarray:
    """The gain at each width but the first, over the scatter within its two sides.

    A side's scatter is the gain in its middle, plus the scatter within its own halves.
    """

    def of_sides(values: np.ndarray, half: int) -> np.ndarray:
        sums = np.zeros_like(values)
        sums[..., half:] = values[..., :-half]
        sums[..., :-half] += values[..., half:]
        return sums

    is_inner = np.pad(np.ones(gains.shape[-1] - 2, np.float32), 1)
    scatter, terms, ratios = np.zeros_like(gains[..., 0, :]), 0 * is_inner, []
    for index, half in enumerate(WIDTHS[:-1].tolist()):
        scatter = of_sides(scatter + gains[..., index, :], half)
        terms = of_sides(terms + is_inner, half)
        ratios.append(gains[..., index + 1, :] * (terms + 0.5) / (scatter + 0.5))
    return np.stack(ratios, axis=-2)


def kernel_contrasts(grams: np.ndarray) -> np.ndarray:
    """For each Gram matrix: gains in the best partitions, its noise, and its local contrasts."""
    kernels, blocks, _ = grams.shape
    before = np.tri(blocks + 1, blocks, -1, np.float32)
    sums = before @ grams @ before.T  # of grams[k, :i, :j]
    corners = np.einsum("kii->ki", sums).copy()

    def explained(start: np.ndarray, end: np.ndarray) -> np.ndarray:
        across = sums.reshape(kernels, -1).take(start * (blocks + 1) + end, axis=1)
        boxes = corners.take(start, axis=1) + corners.take(end, axis=1) - 2 * across
        return boxes / np.maximum(end - start, 1).astype(np.float32)

    cut = np.arange(blocks + 1)[None]
    start, end = np.maximum(cut - WIDTHS[:, None], 0), np.minimum(cut + WIDTHS[:, None], blocks)
    gains = np.maximum(explained(start, cut) + explained(cut, end) - explained(start, end), 0)
    variance = np.abs(np.einsum("kii->k", grams) - corners[:, -1] / blocks)[:, None, None] / blocks
    noise = usual(gains[:, :1, 1:-1]) + LEAST_NOISE * variance + 1e-9
    places, to_boundaries = _places(blocks)
    scores = explained(places[:, None], places[None]) / noise
    scores[:, places[:, None] >= places] = -1e9
    sizes = np.log(np.concatenate([noise, 0.1 + variance / noise], axis=1))
    gains /= noise
    local = np.log(0.2 + np.concatenate([gains, against_sides(gains)], axis=1))
    parts = [_partition_gains(scores) @ to_boundaries, sizes.repeat(blocks + 1, axis=2), local]
    return np.concatenate(parts, axis=1)


def trend_contrasts(by_block: np.ndarray) -> np.ndarray:
    """Gains in the best partitions into straight lines, and what those leave unexplained."""
    d, blocks = by_block.shape
    times = np.arange(blocks) - (blocks - 1) / 2
    values = by_block - by_block.mean(axis=1, keepdims=True)
    values -= np.outer(values @ times / (times @ times), times)
    bends = np.abs(np.diff(padded(values, 1, 1), 2))
    values /= np.sqrt(usual(bends) ** 2 + 1e-3 * values.var(axis=1, keepdims=True) + 1e-12)
    places, to_boundaries = _places(blocks)
    level, tilt = np.stack([values, values * times]) @ (np.arange(blocks)[:, None] < places)

    def boxes(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        products = first.T @ second / d
        return products.diagonal() + products.diagonal()[:, None] - products - products.T

    edges = places - blocks / 2
    lengths, centres = edges - edges[:, None], (edges + edges[:, None]) / 2
    levels = boxes(level, level)
    slopes = boxes(tilt, tilt) - 2 * centres * boxes(level, tilt) + centres**2 * levels
    safe = np.maximum(lengths, 2)
    scores = np.where(lengths >= 2, levels / safe + slopes * 12 / (safe * (safe**2 - 1)), -1e9)
    gains = _partition_gains(scores[None].astype(np.float32))[0]
    # Against the whole variance too, since a bend must matter and not only be certain.
    whole = np.square(values).sum() / d + 1e-9
    return np.vstack([gains, np.arcsinh(20 * np.sinh(gains) / whole)]) @ to_boundaries


def _partition_gains(scores: np.ndarray) -> np.ndarray:
    """What the best partition that cuts at a place gains over the best with a segment fewer.

    scores[k, i, j] is the scatter that one segment from place i to j explains.
    """
    tables = np.concatenate([scores, scores[:, ::-1, ::-1].mT]).transpose(1, 0, 2).copy()
    best = [tables[0]]
    for _ in range(COUNTS[-1] - 2):
        best.append((best[-1].T[:, :, None] + tables).max(axis=0))
    before, after = np.split(np.stack(best, axis=1), 2)
    after = after[..., ::-1]
    gains = [
        (before[:, : count - 1] + after[:, count - 2 :: -1]).max(axis=1) - before[:, count - 2, -1:]
        for count in COUNTS
    ]
    stacked = np.stack(gains, axis=1)
    return np.arcsinh(np.where(np.abs(stacked) < 1e8, stacked, 0).clip(-30, None))


def _filtered(moves: np.ndarray, filters: np.ndarray) -> np.ndarray:
    outputs = moves.reshape(-1, len(filters)) @ filters
    return outputs.reshape(*moves.shape[:-1], -1, len(filters) + 2)


@cache
def _places(blocks: int) -> tuple[np.ndarray, np.ndarray]:
    """The boundaries at which a partition may cut, and a matrix that interpolates between them.

    A long window has every second one, since the cost grows with their square.
    """
    places = np.r_[0 : blocks : 1 + (blocks > 96), blocks]
    among = np.interp(np.arange(blocks + 1), places, np.arange(len(places)))
    return places, (1 - np.abs(among - np.arange(len(places))[:, None])).clip(0).astype(np.float32)


@lru_cache(maxsize=8)
def _filters(blocks: int) -> tuple[np.ndarray, np.ndarray]:
    """(moves, filters × boundaries) for steps, and for steps in a line and bends.

    As weights of the blocks, each has the length 1 and is blind to what is no change.
    """
    offsets = np.arange(-WIDTHS[-1], WIDTHS[-1])
    times, at = offsets + 0.5, np.arange(blocks + 1)[:, None] + offsets
    near = (np.abs(times) < WIDTHS[:, None, None]) & (at >= 0) & (at < blocks)

    def beyond(shape: np.ndarray, *known: np.ndarray) -> np.ndarray:
        for unit in known:
            shape = shape - unit * (shape * unit).sum(axis=2, keepdims=True)
        return shape / np.sqrt((shape**2).sum(axis=2, keepdims=True) + 1e-12)

    flat = beyond(1.0 * near)
    step, line = np.sign(times) * near, beyond(times * near, flat)
    bend = beyond(np.abs(times) * near, flat, line)
    shapes = np.vstack([beyond(step, flat), beyond(step, flat, line)[1:], bend[1:]])
    filters = np.zeros((blocks + len(offsets) + 1, len(shapes), blocks + 1), np.float32)
    of_moves = shapes.cumsum(axis=2).round(7).transpose(1, 2, 0)
    filters[at - offsets[0], :, np.arange(blocks + 1)[:, None]] = of_moves
    steps, lines = np.split(filters[-offsets[0] :][: blocks - 1], [len(WIDTHS)], axis=1)
    return steps.reshape(blocks - 1, -1).copy(), lines.reshape(blocks - 1, -1).copy()
