"""Kernel sums on a minibatch, from only those kernel values that are asked for.

J mostly needs pairs within a segment, which lie near the diagonal of K. So each strip of rows
is computed from the diagonal leftwards, as far as a request reaches, and kept as running sums.
"""

import numpy as np

from kcsr._core.compile import compiled
from kcsr._sigmoid.points import Points, products_to_rbf
from kcsr._sigmoid.problem import Problem
from kcsr._vector import simd
from kcsr._vector.tiles import empty_panels, fill_panels, fill_products

STRIP = 32
COLUMNS_AT_ONCE = 24  # a multiple of the six that a product takes


class BatchKernel:
    """Holds one minibatch at a time. For the RBF it sums K − 1, which leaves J as it is."""

    def __init__(self, problem: Problem, size: int) -> None:
        self._is_rbf = problem.kernel.name == "rbf"
        n_strips = -(-size // STRIP)
        self._source = Points(problem, n_strips * STRIP + COLUMNS_AT_ONCE)
        # _tails[i // STRIP, c, i % STRIP] is the sum of K[i, c:i].
        self._tails = simd.aligned_empty((n_strips, n_strips * STRIP + 1, STRIP), np.float64)
        self._reached = np.empty(n_strips, np.int64)
        self._scratch = {
            dtype: (
                empty_panels(STRIP, problem.X.shape[1], dtype),
                simd.aligned_empty((COLUMNS_AT_ONCE, STRIP), dtype),
            )
            for dtype in map(np.dtype, (np.float32, np.float64))
        }

    def load(self, indices: np.ndarray, positions: np.ndarray) -> None:
        """Take the samples at these increasing indices."""
        self.positions = positions
        points, norms = self._source.at(indices)
        self.trace = 0.0 if self._is_rbf else float(norms.sum())
        self._kernel = points, norms, self._is_rbf, *self._scratch[points.dtype]
        self._reached.fill(-1)

    def between(self, edges: np.ndarray, groups: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return _sum_pieces(*self._kernel, self._tails, self._reached, edges, groups)


def batch_bytes(size: int, n_features: int) -> int:
    """The running sums, at worst as many piece sums, and the points."""
    return 16 * (size + STRIP) ** 2 + 32 * (size + 2 * STRIP) * n_features


@compiled(fastmath=False, _nrt=False)  # else it would take on its caller's
def _extend(
    points: np.ndarray,
    norms: np.ndarray,
    is_rbf: bool,
    panels: np.ndarray,
    values: np.ndarray,
    tails: np.ndarray,
    top: int,
    wanted: int,
    reached: int,
) -> int:
    """Continue the running sums of the strip from row `top` to the wanted column or beyond."""
    fill_panels(points[top : top + STRIP], panels)
    while reached > wanted:
        count = min(-(-(reached - wanted) // 6) * 6, COLUMNS_AT_ONCE)
        start = max(reached - count, 0)
        fill_products(points[start : start + count], panels, values)
        if is_rbf:
            products_to_rbf(values, count, norms[start:], norms[top:])
        for column in range(max(start, top), reached):  # on and above the diagonal
            values[column - start, : column - top + 1] = 0
        for row in range(0, STRIP, simd.lanes(tails)):
            total = simd.load(tails, reached * STRIP + row)
            for column in range(reached - 1, start - 1, -1):
                own = simd.load_as_float64(values, (column - start) * STRIP + row)
                total = simd.add(total, own)
                simd.store(tails, column * STRIP + row, total)
        reached = start
    return reached


@compiled(fastmath=True)
def _sum_pieces(
    points: np.ndarray,
    norms: np.ndarray,
    is_rbf: bool,
    panels: np.ndarray,
    values: np.ndarray,
    tails: np.ndarray,
    reached: np.ndarray,
    edges: np.ndarray,
    groups: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    n_pieces = len(groups)
    # Rows that lie a power of two apart compete for the cache, so these may have spare columns.
    sizes, sums = np.empty(n_pieces), np.zeros((n_pieces, n_pieces + 8 * (n_pieces % 32 == 0)))
    first = 0
    for piece in range(n_pieces):
        start, end = edges[piece], edges[piece + 1]
        sizes[piece] = end - start
        if groups[first] != groups[piece]:
            first = 0
            while groups[first] != groups[piece]:
                first += 1
        for strip in range(start // STRIP, (end - 1) // STRIP + 1):
            top, own = strip * STRIP, tails[strip]
            if reached[strip] < 0:
                reached[strip] = top + STRIP
                own[top + STRIP] = 0.0
            if edges[first] < reached[strip]:
                reached[strip] = _extend(
                    points, norms, is_rbf, panels, values, own, top, edges[first], reached[strip]
                )
            low, high = max(start - top, 0), min(end - top, STRIP)
            _add_rows(own, low, high, edges[first : piece + 1], sums[piece, first:])
        sums[piece, piece] *= 2
        if not is_rbf:
            for i in range(start, end):
                sums[piece, piece] += norms[i]
    _mirror(sums)
    return sizes, sums


@compiled(fastmath=True, _nrt=False)
def _add_rows(tails: np.ndarray, low: int, high: int, starts: np.ndarray, out: np.ndarray) -> None:
    """Add the sums of a strip's rows from `low` to `high` over the pieces with these starts."""
    later = 0.0
    for piece in range(len(starts) - 1, -1, -1):
        column = np.uintp(starts[np.uintp(piece)])  # unsigned, which spares a test for wrapping
        total = tails[column, np.uintp(low)]
        for row in range(np.uintp(low + 1), np.uintp(high)):
            total += tails[column, row]
        out[np.uintp(piece)] += total - later
        later = total


@compiled(_nrt=False)
def _mirror(sums: np.ndarray) -> None:
    """Copy the lower triangle to the upper one, a cache line at a time."""
    (size, width), lanes = sums.shape, simd.lanes(sums)
    for top in range(0, size, lanes):
        whole = top if top + lanes <= size else 0
        for left in range(0, whole, lanes):
            simd.transpose(sums, top * width + left, width, sums[left, top:], width)
        for row in range(top, min(top + lanes, size)):
            for column in range(whole, row):
                sums[column, row] = sums[row, column]
