"""The compiled twins of the `hot` functions, which give the same bits.

Without fastmath nothing is fused or reordered. Only `best_products` fuses, as a BLAS does, and may
differ from an unusual one in the last bit. Unsigned indices spare the test for negative ones.
"""

import math
from inspect import unwrap

import numpy as np

from kcsr._auto import judge, neighbours
from kcsr._auto.buckets import BITS, BUCKETS, TAPS
from kcsr._auto.loops import HELPERS
from kcsr._core.compile import compiled, compiled_within
from kcsr._vector import simd
from kcsr._vector.tiles import fill_products, pack

CHUNK = 256  # rows whose taps stay in the first-level cache

for helper in HELPERS:
    compiled_within(helper)
subtle = compiled()(unwrap(judge.subtle))
clear = compiled()(unwrap(judge.clear))
separation = compiled()(unwrap(neighbours.separation))


@compiled()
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
    """The filters run along time, so that each vector lane holds a row."""
    groups, tables = weights.shape[:2]
    buckets = np.empty((groups * tables, len(rows)), np.uint8)
    taps = np.zeros(TAPS * CHUNK, np.float32)
    bits = np.empty(CHUNK, np.uint32)
    for first in range(0, len(rows), CHUNK):
        chunk = rows[first : first + CHUNK]
        is_run = (np.diff(chunk) == 1).all()
        for group in range(groups):
            for tap in range(TAPS):
                channel, offset = signal[channels[group, tap]], offsets[group, tap]
                if is_run and start <= chunk[0] + offset <= end - len(chunk):  # a plain copy
                    run = channel[chunk[0] + offset :]
                    for i in range(len(chunk)):
                        taps[np.uint64(tap * CHUNK + i)] = run[i]
                else:
                    for i in range(len(chunk)):
                        row = min(max(chunk[i] + offset, start), end - 1)
                        taps[np.uint64(tap * CHUNK + i)] = channel[np.uint64(row)]
            for table in range(tables):
                for i in range(len(chunk)):
                    bits[i] = 0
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
                        bits[i] += value if output > threshold else np.uint32(0)
                own = buckets[group * tables + table, first : first + CHUNK]
                for i in range(len(chunk)):
                    own[i] = bits[i]
    return buckets


@compiled()
def block_features(
    buckets: np.ndarray, block_of: np.ndarray, per_row: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Table by table, so that the counts stay in the first-level cache."""
    (tables, n), blocks = buckets.shape, len(per_row)
    features = np.empty((tables * BUCKETS, blocks), np.float32)
    means, weights = np.empty(tables * BUCKETS, np.float32), np.empty(tables * BUCKETS, np.float32)
    counts = np.zeros((BUCKETS, blocks), np.uint16)
    kept = 0
    for table in range(tables):
        own = buckets[table]
        for i in range(n):
            counts[own[i], block_of[i]] += np.uint16(1)
        for bucket in range(BUCKETS):
            row, feature = counts[bucket], features[kept]
            total = np.uint16(0)
            for block in range(blocks):
                total = np.uint16(total + row[block])
            mean = np.float32(total / n)
            weight = np.float32(0)
            if total > 0:
                weight = np.float32(1) / np.sqrt(mean + np.float32(1 / BUCKETS))
                for block in range(blocks):
                    feature[block] = (np.float32(row[block]) * per_row[block] - mean) * weight
                kept += 1
            means[table * BUCKETS + bucket], weights[table * BUCKETS + bucket] = mean, weight
            for block in range(blocks):
                row[block] = 0
    return features[:kept], means, weights


@compiled(error_model="numpy")
def shapes_at(stretch: np.ndarray, rows: np.ndarray) -> np.ndarray:
    (d, n), taps = stretch.shape, neighbours.TAPS
    shapes = np.empty((d, taps, len(rows)), np.float32)
    for channel in range(d):
        means, lengths = np.zeros(len(rows), np.float32), np.zeros(len(rows), np.float32)
        for tap in range(taps):
            own = shapes[channel, tap]
            for i in range(len(rows)):
                own[i] = stretch[channel, np.uint64(min(max(rows[i] + tap - taps // 2, 0), n - 1))]
                means[i] += own[i]
        for own in shapes[channel]:
            for i in range(len(rows)):
                own[i] -= means[i] / np.float32(taps)
                lengths[i] += own[i] * own[i]
        for i in range(len(rows)):
            lengths[i] = np.sqrt(lengths[i]) + np.float32(1e-6)
        for own in shapes[channel]:
            for i in range(len(rows)):
                own[i] /= lengths[i]
    return shapes.reshape(d * taps, len(rows))


def best_products(shapes: np.ndarray, queries: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """Six shapes at a time, so that their products never leave the first-level cache."""
    packed = pack(queries.T.copy())
    packed = packed[: math.ceil(queries.shape[1] / packed.shape[2])]  # whole tiles are not needed
    panels = simd.aligned_empty(packed.shape, packed.dtype)
    panels[:] = packed
    best = np.full((len(bounds) - 1, len(panels) * panels.shape[2]), -np.inf, np.float32)
    _raise_to_products(best, shapes, np.arange(len(best)).repeat(np.diff(bounds)), panels)
    return best[:, : queries.shape[1]]


@compiled()
def _raise_to_products(
    best: np.ndarray, shapes: np.ndarray, block_of: np.ndarray, panels: np.ndarray
) -> None:
    (depth, n), width = shapes.shape, best.shape[1]
    six, products = np.zeros((6, depth), np.float32), np.empty((6, width), np.float32)
    for first in range(0, n, 6):
        count = min(6, n - first)
        for row in range(count):
            for tap in range(depth):
                six[row, tap] = shapes[tap, first + row]
        fill_products(six, panels, products)
        for row in range(count):
            own = best[block_of[first + row]]
            for i in range(width):
                own[i] = products[row, i] if products[row, i] > own[i] else own[i]


@compiled()
def arcs_to_best(
    by_block: np.ndarray, first: np.ndarray, own: np.ndarray, last: np.ndarray
) -> np.ndarray:
    """Each vector lane holds a query."""
    best, (blocks, queries) = by_block.copy(), by_block.shape
    for query in range(queries):
        for block in range(first[query], last[query] + 1):
            best[block, query] = -np.inf
    arcs, nearest = np.zeros((blocks, blocks)), np.zeros(queries, np.int32)
    for _ in range(neighbours.NEAREST):
        top = np.full(queries, -np.inf, np.float32)
        for block in range(blocks):
            for query in range(queries):
                trial, old, old_block = best[block, query], top[query], nearest[query]
                top[query] = trial if trial > old else old
                nearest[query] = np.int32(block) if trial > old else old_block
        for query in range(queries):
            arcs[own[query], nearest[query]] += top[query] > -np.inf
            best[nearest[query], query] = -np.inf
    return arcs


@compiled()
def corner_sums(gram: np.ndarray) -> np.ndarray:
    n = len(gram)
    sums, columns = np.zeros((n + 1, n + 1)), np.zeros(n)
    for i in range(n):
        total = 0.0
        for j in range(n):
            columns[j] += gram[i, j]
            total += columns[j]
            sums[i + 1, j + 1] = total
    return sums


@compiled()
def kernel_scores(sums: np.ndarray) -> np.ndarray:
    n = len(sums)
    scores, own = np.empty((n, n)), np.empty(n)
    for i in range(n):
        own[i] = sums[i, i]
    for i in range(n):
        for j in range(n):
            scores[i, j] = (own[i] + own[j] - 2 * sums[i, j]) / max(abs(i - j), 1)
    return scores


@compiled()
def without_short(scores: np.ndarray, edges: np.ndarray, shortest: int) -> np.ndarray:
    n = len(scores)
    allowed = np.empty((n, n))
    for end in range(n):
        for start in range(n):
            is_long = edges[end] >= edges[start] + shortest
            allowed[end, start] = scores[end, start] if is_long else -np.inf
    return allowed


@compiled()
def best_edges(scores: np.ndarray, best: np.ndarray, count: int) -> np.ndarray:
    edges = np.zeros(count + 1, np.intp)
    edges[count] = len(scores) - 1
    for cut in range(count - 1, 0, -1):
        end, top = edges[cut + 1], -np.inf
        for start in range(end):
            trial = scores[end, start] + best[cut - 1, start]
            if trial > top:
                edges[cut] = start
            top = max(top, trial)
    return edges


@compiled()
def best_totals(scores: np.ndarray, most: int) -> np.ndarray:
    """Each vector lane holds an end. Only the starts before those ends are tried, two at a time."""
    n, lanes = len(scores), simd.lanes(scores)
    width = -(-n // lanes) * lanes
    best, panel = np.full((most, width), -np.inf), np.empty((width, lanes))
    best[0, :n] = scores[:, 0]
    for first in range(0, width, lanes):
        starts = first + lanes
        panel[:starts] = -np.inf
        for end in range(first, min(starts, n)):
            for start in range(end):
                panel[start, end - first] = scores[end, start]
        for row in range(width, most * width, width):
            even = odd = simd.load(best, row + first)
            for start in range(0, starts, 2):
                at, before = start * lanes, row - width + start
                one = simd.add(simd.load(panel, at), simd.broadcast(best, before))
                other = simd.add(simd.load(panel, at + lanes), simd.broadcast(best, before + 1))
                even, odd = simd.maximum(one, even), simd.maximum(other, odd)
            simd.store(best, row + first, simd.maximum(even, odd))
    return best[:, :n].copy()
