"""Kernel sums on a minibatch, from only those kernel values that are asked for.

J mostly needs pairs within a segment, which lie near the diagonal of K. So each strip of rows
is computed from the diagonal leftwards, as far as a request reaches, and kept as running sums.
"""

import numpy as np

from kcsr._core.compile import compiled
from kcsr._core.kernels import squared_norms
from kcsr._sigmoid.exponential import expm1
from kcsr._sigmoid.problem import Problem

STRIP = 32
# Up to this squared norm, float32 products give the RBF's exponent to about 1e-4.
FLOAT32_NORM = 1e3


class BatchKernel:
    """Holds one minibatch at a time. For the RBF it sums K − 1, which leaves J as it is."""

    def __init__(self, problem: Problem, size: int) -> None:
        self._problem = problem
        self._is_rbf = problem.kernel.name == "rbf"
        n_strips = -(-size // STRIP)
        # _tails[i // STRIP, c, i % STRIP] is the sum of K[i, c:i].
        self._tails = np.empty((n_strips, n_strips * STRIP + 1, STRIP))
        self._narrow = np.zeros((n_strips * STRIP, problem.X.shape[1]), np.float32)

    def load(self, indices: np.ndarray, positions: np.ndarray) -> None:
        """Take the samples at these increasing indices."""
        self.positions = positions
        self._points, self._norms = self._embed(self._problem.X[indices])
        self.trace = 0.0 if self._is_rbf else float(self._norms.sum())
        self._reached = np.full(len(self._tails), -1)

    def between(self, edges: np.ndarray, groups: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return _sum_pieces(
            self._points, self._norms, self._is_rbf, self._tails, self._reached, edges, groups
        )

    def _embed(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Points, padded to whole strips, and their squared norms."""
        if self._is_rbf:
            kernel = self._problem.kernel
            rows = np.ascontiguousarray(rows, np.float32 if rows.dtype == np.float32 else float)
            norms = _embed_narrow(rows, kernel.center, 1 / kernel.sigma, self._narrow)
            if norms.max() <= FLOAT32_NORM:
                return self._narrow, norms
        points = np.zeros(self._narrow.shape)
        points[: len(rows)] = self._problem.embed(rows)
        return points, squared_norms(points)


def batch_bytes(size: int, n_features: int) -> int:
    """The running sums, at worst as many piece sums, and the points."""
    return 16 * (size + STRIP) ** 2 + 32 * (size + STRIP) * n_features


@compiled(fastmath={"reassoc", "contract"})
def _embed_narrow(
    rows: np.ndarray, center: np.ndarray, scale: float, points: np.ndarray
) -> np.ndarray:
    norms = np.zeros(len(points), np.float32)
    for i in range(len(rows)):
        norm = np.float32(0)
        for j in range(rows.shape[1]):
            value = np.float32((rows[i, j] - center[j]) * scale)
            points[i, j] = value
            norm += value * value
        norms[i] = norm
    return norms


@compiled(fastmath=True)
def _extend(
    points: np.ndarray,
    norms: np.ndarray,
    is_rbf: bool,
    tails: np.ndarray,
    top: int,
    start: int,
    end: int,
) -> None:
    """Continue the running sums of the strip from row `top` over the columns start to end."""
    values = np.dot(points[start:end], points[top : top + STRIP].T)
    if is_rbf:
        row_norms, column_norms = norms[top:], norms[start:]
        for column in range(len(values)):
            for row in range(values.shape[1]):
                values[column, row] -= np.float32(0.5) * (row_norms[row] + column_norms[column])
        flat = values.reshape(-1)  # one long loop vectorises best
        for index in range(len(flat)):
            flat[index] = expm1(flat[index])
    for column in range(max(start, top), end):  # on and above the diagonal
        for row in range(column - top + 1):
            values[column - start, row] = 0
    sums = tails[end].copy()
    for column in range(end - 1, start - 1, -1):
        here, there = np.uintp(column - start), np.uintp(column)
        for row in range(len(sums)):
            sums[row] += values[here, row]
            tails[there, row] = sums[row]


@compiled(fastmath=True)
def _sum_pieces(
    points: np.ndarray,
    norms: np.ndarray,
    is_rbf: bool,
    tails: np.ndarray,
    reached: np.ndarray,
    edges: np.ndarray,
    groups: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    n_pieces = len(groups)
    sizes, sums = np.empty(n_pieces), np.zeros((n_pieces, n_pieces))
    for piece in range(n_pieces):
        start, end = edges[piece], edges[piece + 1]
        sizes[piece] = end - start
        first = 0
        while groups[first] != groups[piece]:
            first += 1
        for strip in range(start // STRIP, (end - 1) // STRIP + 1):
            top, own = strip * STRIP, tails[strip]
            if reached[strip] < 0:
                reached[strip] = top + STRIP
                own[top + STRIP] = 0.0
            if edges[first] < reached[strip]:
                column = edges[first] // 16 * 16  # fewer and larger products
                _extend(points, norms, is_rbf, own, top, column, reached[strip])
                reached[strip] = column
            low, high = np.uintp(max(start - top, 0)), np.uintp(min(end - top, STRIP))
            later = 0.0
            for other in range(piece, first - 1, -1):
                column = np.uintp(edges[other])
                total = 0.0
                for row in range(low, high):
                    total += own[column, row]
                sums[piece, other] += total - later
                later = total
        for other in range(first, piece):
            sums[other, piece] = sums[piece, other]
        sums[piece, piece] *= 2
        if not is_rbf:
            for i in range(start, end):
                sums[piece, piece] += norms[i]
    return sizes, sums
