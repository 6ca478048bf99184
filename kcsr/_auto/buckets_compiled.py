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
    width = groups * tables * BUCKETS
    counts = np.zeros((len(bounds) - 1) * width, np.float32)
    block_start = np.empty(len(rows), np.uint32)
    for block in range(len(bounds) - 1):
        block_start[bounds[block] : bounds[block + 1]] = block * width
    taps = np.zeros(TAPS * CHUNK, np.float32)
    buckets = np.empty(CHUNK, np.uint32)
    for first in range(0, len(rows), CHUNK):
        chunk, starts = rows[first : first + CHUNK], block_start[first : first + CHUNK]
        for group in range(groups):
            for tap in range(TAPS):
                channel, offset = signal[channels[group, tap]], offsets[group, tap]
                for i in range(len(chunk)):
                    row = min(max(chunk[i] + offset, start), end - 1)
                    taps[np.uint64(tap * CHUNK + i)] = channel[np.uint64(row)]
            for table in range(tables):
                buckets[:] = (group * tables + table) * BUCKETS
                for bit in range(BITS):
                    w0, w1, w2, w3, w4, w5, w6, w7, w8 = weights[group, table, bit]
                    threshold, value = thresholds[group, table, bit], np.uint32(1 << bit)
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
                        buckets[i] |= value if output > threshold else np.uint32(0)
                for i in range(len(chunk)):
                    counts[starts[i] + buckets[i]] += np.float32(1)
    return counts.reshape(-1, width)
