"""The hot loop of `buckets`, compiled."""

import numpy as np

from kcsr._auto.buckets import BITS, BUCKETS, TAPS
from kcsr._core.compile import compiled

CHUNK = 256  # rows whose taps stay in the first-level cache


@compiled()
def count_buckets(
    signal: np.ndarray,
    start: int,
    end: int,
    rows: np.ndarray,
    bounds: np.ndarray,
    channels: np.ndarray,
    offsets: np.ndarray,
    weights: np.ndarray,
    thresholds: np.ndarray,
) -> np.ndarray:
    """The filters run along time, so that each vector lane holds a row.

    Without fastmath nothing is fused or reordered, and the bits are NumPy's. Unsigned indices
    spare the test for negative ones.
    """
    groups, tables = weights.shape[:2]
    blocks = len(bounds) - 1
    counts = np.zeros(groups * tables * BUCKETS * blocks, np.float32)
    block_of = np.empty(len(rows), np.uint32)
    for block in range(blocks):
        block_of[bounds[block] : bounds[block + 1]] = block
    taps = np.zeros(TAPS * CHUNK, np.float32)
    cells = np.empty(CHUNK, np.uint32)
    for group in range(groups):  # outermost, so that its counts stay in the second-level cache
        for first in range(0, len(rows), CHUNK):
            chunk, own_blocks = rows[first : first + CHUNK], block_of[first : first + CHUNK]
            for tap in range(TAPS):
                channel, offset = signal[channels[group, tap]], offsets[group, tap]
                for i in range(len(chunk)):
                    row = min(max(chunk[i] + offset, start), end - 1)
                    taps[np.uint64(tap * CHUNK + i)] = channel[np.uint64(row)]
            for table in range(tables):
                first_cell = np.uint32((group * tables + table) * BUCKETS * blocks)
                for i in range(len(chunk)):
                    cells[i] = first_cell + own_blocks[i]
                for bit in range(BITS):
                    w0, w1, w2, w3, w4, w5, w6, w7, w8 = weights[group, table, bit]
                    threshold, value = thresholds[group, table, bit], np.uint32(blocks << bit)
                    for i in range(len(chunk)):
                        output = w0 * taps[i]
                        output += w1 * taps[i + CHUNK]
                        output += w2 * taps[i + 2 * CHUNK]
                        output += w3 * taps[i + 3 * CHUNK]
                        output += w4 * taps[i + 4 * CHUNK]
                        output += w5 * taps[i + 5 * CHUNK]
                        output += w6 * taps[i + 6 * CHUNK]
                        output += w7 * taps[i + 7 * CHUNK]
                        output += w8 * taps[i + 8 * CHUNK]
                        cells[i] += value if output > threshold else np.uint32(0)
                for i in range(len(chunk)):
                    counts[cells[i]] += np.float32(1)
    return counts.reshape(-1, blocks)
