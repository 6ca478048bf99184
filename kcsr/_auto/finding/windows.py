"""The grid. Blocks of 1, 2, 4, ... samples start at a recording's first sample, and so do the
windows that hold them. More data therefore adds blocks, and moves none."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kcsr._auto.arrays import median

BLOCKS = 128  # of a window, unless the recording has fewer
OWN = 96  # blocks in its middle, for which it answers
LARGEST = 512  # samples of a block
LONGEST = BLOCKS * LARGEST
DITHER = 0.01  # usual moves
FARTHEST = 1e12  # usual moves from the median; the square still fits float32


class Windows(NamedTuple):
    """A batch of equally long stretches. They are all that the measures see."""

    values: np.ndarray  # (windows, channels, samples), without NaN
    marks: np.ndarray  # (windows, 2, samples), as `Series.marks`
    size: int  # samples of a block, a power of two
    room: np.ndarray  # (windows, 2): the recording's samples before and after each


def top_size(n: int) -> int:
    """The least size at which one window holds the recording, if there is one."""
    return min(LARGEST, 1 << ((n - 1) // BLOCKS).bit_length())


def finer(size: int) -> int:
    return size // 4 if size > 8 else 1


def owners(places: np.ndarray, n: int, size: int) -> np.ndarray:
    """The number of the window that answers for each place."""
    return places.clip(0, n - 1) // (OWN * size) * (n > BLOCKS * size)


def edges_of(numbers: np.ndarray, n: int, size: int) -> np.ndarray:
    """(windows, boundaries). At an end of the recording a window moves inward."""
    total = -(-n // size)
    blocks = min(BLOCKS, total)
    firsts = (numbers * OWN - (BLOCKS - OWN) // 2).clip(0, total - blocks)
    return (firsts[:, None] + np.arange(blocks + 1)) * size


def cut_out(values: np.ndarray, marks: np.ndarray | None, edges: np.ndarray) -> Windows:
    """A last block that is not full is filled with its mirror image, and marked as invented."""
    n, rows = len(values), edges[:, :1] + np.arange(edges[0, -1] - edges[0, 0])
    is_beyond = rows >= n
    rows = np.where(is_beyond, 2 * n - 1 - rows, rows)
    own = np.zeros((*rows.shape, 2), np.float32) if marks is None else marks[rows]
    own[is_beyond, 0] = 1
    room = np.column_stack([edges[:, 0], n - edges[:, -1]])
    return Windows(values.take(rows, axis=0).mT, own.mT, int(edges[0, 1] - edges[0, 0]), room)


def in_own_units(rows: np.ndarray, channels: np.ndarray, seed: int) -> np.ndarray:
    """Each row around its median, in units of its usual move from one sample to the next.

    A hundredth of that move is added as noise. It breaks ties, and makes exact data look like very
    clean data instead of like the pattern of its rounding errors.
    """
    values = np.multiply(rows, 0.25, dtype=np.float64, order="C")  # so that nothing overflows
    moves = np.sort(np.abs(np.diff(values)))
    n, still = moves.shape[1], (moves == 0).sum(axis=1, keepdims=True)
    unit = np.take_along_axis(moves, (still + n - 1) // 2, axis=1) * (1 - still / n)
    values -= median(values[:, :: 1 + n // BLOCKS])
    with np.errstate(over="ignore"):
        values /= np.where(unit > 0, unit, 1)
    noise = sliding_window_view(_noise(seed), n + 1)[channels * 211 % 4096]
    return values.clip(-FARTHEST, FARTHEST) + noise


@lru_cache(maxsize=8)
def _noise(seed: int) -> np.ndarray:
    return DITHER * np.random.default_rng(seed).standard_normal(LONGEST + 4096, np.float32)
