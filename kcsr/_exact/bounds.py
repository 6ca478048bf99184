"""Pairs of samples that no optimal segment holds, so that their kernel values are never needed.

Cut the signal into blocks. A segment's scatter is at least that within its whole blocks, plus
that among their means; projecting the means on Nyström features only lowers it further. The same
features overstate the objective of any one segmentation. A segment is ruled out if the lower
bound of every segmentation with it exceeds that upper bound.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from kcsr._core.embedding import Embedding
from kcsr._core.kernels import squared_norms
from kcsr._core.threads import ordered_map, thread_count
from kcsr._search.candidates import Cuts, measure
from kcsr._search.features import make_features
from kcsr._search.search import Search
from kcsr._vector.points import tiled_points
from kcsr._vector.tiles import TILE, apply_rbf, pack, squared_distances, whole_tiles

FEWEST_SAMPLES = 4097  # for fewer, the bounds cost about as much as they save
MOST_BLOCKS = 1024
LONGEST_BLOCK = 10 * TILE
FEWEST_BLOCKS_PER_SEGMENT = 4  # with fewer, the bounds are too coarse to rule much out
GLANCE = 8  # a first look takes one sample in so many; it divides TILE
MARGIN = 1e-4  # of the one-segment objective; far above the rounding of the features


class Region(NamedTuple):
    """Where the optimum can lie, by tiles of samples."""

    earliest: np.ndarray  # no segment that reaches the tile starts before this sample
    may_end: np.ndarray  # [tile, c]: whether the c-th segment's last sample may be in the tile


def everywhere(n_samples: int, count: int) -> Region:
    n_tiles = whole_tiles(n_samples) // TILE
    return Region(np.zeros(n_tiles, np.int64), np.ones((n_tiles, count + 1), bool))


def narrow_down(
    signal: np.ndarray, embedding: Embedding, count: int, balance: float, min_size: int
) -> Region:
    n_samples = len(signal)
    size = min(whole_tiles(n_samples // MOST_BLOCKS + 1), LONGEST_BLOCK)
    edges = np.append(np.arange(0, n_samples, size), n_samples)
    if n_samples < FEWEST_SAMPLES or not 1 < count <= len(edges) // FEWEST_BLOCKS_PER_SEGMENT:
        return everywhere(n_samples, count)

    examine, pieces = partial(_examine, embedding), np.split(signal, edges[1:-1])
    slack = (count - 1) * examine(pieces[len(pieces) // 2])[1]
    n_landmarks = TILE * min(1 + n_samples // 10_000, 4)
    features = make_features(embedding, signal[np.arange(n_landmarks) * n_samples // n_landmarks])
    for step in (GLANCE, 1):
        blocks = measure(signal[::step], features, -(-edges // step), "ExactSegmenter, bounds")
        search = Search(features, balance * step, max(min_size // step, 1))
        costs = search.best(blocks, count).objectives
        if step * (costs[0] - costs[-1]) < slack:
            return everywhere(n_samples, count)  # as in noise: bounds lose more than the cuts gain

    trace = features.trace(signal)
    upper = trace + costs[-1] + MARGIN * abs(trace + costs[0]) + 1e-10 * trace
    within, most_per_cut = np.transpose(list(ordered_map(examine, pieces, thread_count())))
    if embedding.is_rbf:
        blocks = _with_residuals(blocks, within)
    lower = _lower_bounds(blocks, within, balance)
    spans, ends = _possible_segments(lower, within, most_per_cut, count, upper)
    first_blocks = np.minimum.accumulate(spans.argmax(axis=0)[::-1])[::-1]
    block_of_tile = np.arange(0, n_samples, TILE) // size
    return Region(edges[first_blocks[block_of_tile]], ends[block_of_tile])


def _examine(embedding: Embedding, rows: np.ndarray) -> tuple[float, float]:
    """A block's scatter, and the most that each cut can lower it.

    That is the top eigenvalue of the centred kernel matrix, which its Frobenius norm exceeds.
    """
    points, size = tiled_points(embedding, rows, np.float64), len(rows)
    values = squared_distances(points, pack(points))
    if embedding.is_rbf:
        apply_rbf(values)
    values = values[:size, :size]
    means = values.mean(axis=1)
    squares = squared_norms(values).sum() - 2 * size * np.square(means).sum() + means.sum() ** 2
    return means.sum(), max(squares, 0.0) ** 0.5


def _with_residuals(blocks: Cuts, within: np.ndarray) -> Cuts:
    """Add one feature: the length of what the others miss of each block's sum.

    Vectors scatter at least as much as their lengths do. Adding a constant to the kernel changes
    no scatter, and keeps the root away from 0, where it would amplify rounding.
    """
    sizes = np.diff(blocks.edges)
    missed = sizes * ((1 + 1e-4) * sizes - within) - squared_norms(np.diff(blocks.prefixes, axis=0))
    residuals = np.cumsum([0, *np.sqrt(np.maximum(missed, 0))])
    return Cuts(blocks.edges, np.column_stack([blocks.prefixes, residuals]))


def _lower_bounds(blocks: Cuts, within: np.ndarray, balance: float) -> np.ndarray:
    """[a, b]: on the cost of a segment that holds the blocks from a up to but not including b."""
    edges, prefixes = blocks
    apart = np.cumsum([0, *(within + squared_norms(np.diff(prefixes, axis=0)) / np.diff(edges))])
    lengths = (edges - edges[:, None]).astype(np.float64)
    joined = squared_distances(prefixes, pack(prefixes))[:, : len(edges)] / np.maximum(lengths, 1)
    return np.where(lengths > 0, apart - apart[:, None] - joined + balance * lengths**2, 0.0)


def _possible_segments(
    lower: np.ndarray, within: np.ndarray, most_per_cut: np.ndarray, count: int, upper: float
) -> tuple[np.ndarray, np.ndarray]:
    """Whether an optimal segment may run from block a to b, and whether the c-th may end in b."""
    n_blocks = len(lower) - 1
    # From the end of the block that holds one change point to the end of the next one's block.
    inner = np.where(np.tri(n_blocks, k=-1, dtype=bool), np.inf, lower[1:, :-1] + within)
    np.fill_diagonal(inner, 0.0)
    inner -= most_per_cut
    # Bounds on all that lies before, and after, the end of each change point's block.
    before, after = [lower[0, :-1] + within - most_per_cut], [lower[1:, -1]]
    for _ in range(count - 2):
        before.append((before[-1][:, None] + inner).min(axis=0))
        after.insert(0, (inner + after[0]).min(axis=1))
    ends = np.zeros((n_blocks, count + 1), bool)
    ends[:, 1:count] = np.transpose(np.add(before, after) <= upper)
    ends[-1, count] = True
    spans = np.eye(n_blocks, dtype=bool)
    spans[0] |= ends[:, 1]
    spans[:, -1] |= ends[:, count - 1]
    for head, tail in zip(before, after[1:], strict=False):
        spans |= head[:, None] + inner + tail <= upper
    return spans, ends
