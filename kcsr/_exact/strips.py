"""The scatter of every segment, one strip of TILE segment ends at a time.

A strip holds, for each start s and each sample j of its block, the sum of D(i, j) over
s ≤ i < j. With `pair_sums[s]`, the sum of D over the pairs between s and the block, that gives
the scatter of [s, e) for any end e in the block.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kcsr._core.checks import check_memory
from kcsr._core.compile import compiled
from kcsr._core.progress import progress_bar
from kcsr._core.threads import ordered_map, thread_count
from kcsr._exact.precision import rounded_norms
from kcsr._vector import simd
from kcsr._vector.tiles import TILE, fill_products, fill_squared_distances, pack

# Sums run in the points' precision over this many rows only, and in float64 beyond.
RUN = 48
GROUP = 6  # rows that are computed at once, while the next ones are fetched
WORK_PER_CALL = 2e9  # multiplications; Python sees Ctrl-C between compiled calls
WORK_WORTH_THREADS = 1e8


class Strip(NamedTuple):
    near_sums: np.ndarray  # [s, j]: over i from s to the end of its run
    far_sums: np.ndarray  # [run, j]: over i in later runs
    row_sums: np.ndarray  # [s]: D(s, j) summed over the block
    scratch: np.ndarray  # stands in for the near sums of a run that nobody reads


def sweep(
    points: np.ndarray,
    n_samples: int,
    is_rbf: bool,
    by_products: bool,
    first_starts: np.ndarray,
    has_cut: np.ndarray,
    description: str,
) -> Iterator[tuple[int, Strip, np.ndarray]]:
    """Yield (first sample of the block, its strip, pair_sums) for each block in turn.

    Only starts from `first_starts[block]` on are valid; those must never decrease. Writing
    a whole strip is slow, so of the tiles before the block only each run's first start is valid,
    unless both the tile and the block are marked in `has_cut`.
    `by_products` takes squared distances as ‖a‖² + ‖b‖² − 2a·b, which is faster and less precise.
    """
    n_points, n_features = points.shape
    blocks = range(0, n_points, TILE)
    firsts = first_starts // TILE * TILE
    heights = np.array(blocks) + TILE - firsts
    work_per_row = TILE * (n_features + 12)
    rows_per_call = TILE * max(1, int(WORK_PER_CALL / work_per_row / TILE))
    n_threads = thread_count() if heights.sum() * work_per_row > WORK_WORTH_THREADS else 1
    n_buffers = n_threads + (n_threads > 1)
    check_memory(description, n_points, n_buffers * n_points * TILE * points.itemsize)
    buffers = [_empty_strip(n_points, points.dtype) for _ in range(n_buffers)]

    norms = rounded_norms(points) if by_products else np.zeros(n_points, points.dtype)

    def compute(block: int) -> Strip:
        strip, first = buffers[block // TILE % n_buffers], firsts[block // TILE]
        panels = pack(points[block : block + TILE])
        panels = panels[: -(-(n_samples - block) // panels.shape[2])]  # the rest is padding
        kept = has_cut & has_cut[block // TILE]
        kept[block // TILE] = True
        for stop in range(block + TILE, first, -rows_per_call):
            start = max(first, stop - rows_per_call)
            _fill(points, norms, panels, is_rbf, by_products, block, start, stop, kept, strip)
        return strip

    pair_sums = np.zeros(n_points)
    with progress_bar(description, heights.sum()) as progress:
        for block, strip in zip(blocks, ordered_map(compute, blocks, n_threads), strict=True):
            yield block, strip, pair_sums
            starts = slice(firsts[block // TILE], block + TILE)
            _add_tails(strip.row_sums[starts], pair_sums[starts])
            progress.update(heights[block // TILE])


def _empty_strip(n_points: int, dtype: np.dtype) -> Strip:
    near_sums, scratch = (simd.aligned_empty((rows, TILE), dtype) for rows in (n_points, RUN))
    return Strip(near_sums, np.empty((n_points // RUN, TILE)), np.empty(n_points), scratch)


@compiled(_nrt=False)
def _add_tails(values: np.ndarray, out: np.ndarray) -> None:
    """Add to out[i] the sum of values[i:]."""
    tail = 0.0
    for index in range(len(values) - 1, -1, -1):
        tail += values[index]
        out[index] += tail


@compiled(_nrt=False)
def _fill(
    points: np.ndarray,
    norms: np.ndarray,
    panels: np.ndarray,
    is_rbf: bool,
    by_products: bool,
    block: int,
    first: int,
    stop: int,
    kept: np.ndarray,
    strip: Strip,
) -> None:
    near_sums, far_sums, row_sums, scratch = strip
    lanes, depth = simd.lanes(points), points.shape[1]
    factor = simd.full(points, -2.0 if by_products else 1.0)  # without products, the norms are 0
    for run in range(stop // RUN - 1, first // RUN - 1, -1):
        top = run * RUN
        tile = near_sums[top : top + RUN] if kept[top // TILE] else scratch
        for head in range(RUN - GROUP, -1, -GROUP):
            start = top + head
            for at in range(0, GROUP * depth, lanes):
                simd.prefetch(points, (start - GROUP) * depth + at)
            if kept[top // TILE]:
                for at in range(0, GROUP * TILE, lanes):
                    simd.prefetch(near_sums, (start - GROUP) * TILE + at)
            _fill_group(points, norms, panels, by_products, block, start, tile[head : head + GROUP])
            for row in range(head + GROUP - 1, head - 1, -1):
                norm, total = simd.broadcast(norms, top + row), simd.zeros(tile)
                for column in range(0, TILE, lanes):
                    at, both = row * TILE + column, simd.add(norm, simd.load(norms, block + column))
                    values = simd.add_product(both, simd.load(tile, at), factor)
                    if is_rbf:
                        values = simd.one_minus_exp2(values)
                    total = simd.add(total, values)
                    if row < RUN - 1:
                        values = simd.add(values, simd.load(tile, at + TILE))
                    simd.store(tile, at, values)
                row_sums[top + row] = simd.sum_lanes(total)
        for column in range(0, TILE, lanes):
            simd.store(near_sums, top * TILE + column, simd.load(tile, column))
        if top + RUN == block + TILE:
            far_sums[run] = 0
        else:
            for column in range(TILE):
                far_sums[run, column] = far_sums[run + 1, column] + near_sums[top + RUN, column]


@compiled(_nrt=False, inline="always")
def _fill_group(
    points: np.ndarray,
    norms: np.ndarray,
    panels: np.ndarray,
    by_products: bool,
    block: int,
    start: int,
    out: np.ndarray,
) -> None:
    """Products or squared distances between the GROUP points from `start` and the block's."""
    if len(panels) * simd.lanes(points) < TILE:
        out[:] = 0
    if by_products:
        fill_products(points[start : start + GROUP], panels, out)
    else:
        fill_squared_distances(points[start : start + GROUP], panels, out)
    # Each pair counts once, so the distances below the diagonal are made to come out as 0.
    for row in range(max(0, block - start), GROUP):
        for column in range(start + row - block):
            out[row, column] = (norms[start + row] + norms[block + column]) / 2


@compiled(error_model="numpy", _nrt=False)  # counting references would outweigh so short a call
def fill_scatters(
    strip: Strip, pair_sums: np.ndarray, block: int, start: int, out: np.ndarray
) -> None:
    """out[j] = the scatter of [start, block + j + 1), for the ends beyond `start`."""
    run = start // RUN
    for column in range(TILE):
        out[column] = strip.far_sums[run, column] + strip.near_sums[start, column]
    total = pair_sums[start]
    for column in range(0, TILE, 4):  # by fours, so that each addition need not wait for the last
        first, third = out[column], out[column + 2]
        half = first + out[column + 1]
        whole = half + (third + out[column + 3])
        out[column], out[column + 1] = total + first, total + half
        out[column + 2], out[column + 3] = total + (half + third), total + whole
        total += whole
    for column in range(TILE):
        out[column] *= 2.0 / np.int32(max(block + column + 1 - start, 1))
