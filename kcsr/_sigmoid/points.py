"""Chosen samples as points for the compiled loops, in float32 where that is accurate enough."""

import math

import numpy as np

from kcsr._core.compile import compiled, compiled_within
from kcsr._core.kernels import squared_norms
from kcsr._sigmoid.problem import Problem
from kcsr._vector import simd

# Up to this squared norm, float32 products give the RBF's exponent to about 1e-4.
FLOAT32_NORM = 1e3
TO_POWER_OF_TWO = 0.5 / math.log(2)  # at a squared distance q, the RBF is 2^(−q × this)
AHEAD = 2048  # values that are fetched from memory while a row is embedded


class Points:
    """Has room for `size` points. The rows beyond those asked for are finite and mean nothing."""

    def __init__(self, problem: Problem, size: int) -> None:
        self._problem, X = problem, problem.X
        self._narrow = simd.aligned_empty((size, X.shape[1]), np.float32)
        self._narrow[:] = 0
        self._norms = np.zeros(size, np.float32)
        self._is_plain = X.flags.c_contiguous and X.flags.aligned and X.dtype in ("f4", "f8")

    def at(self, indices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The points and their squared norms, which the next call may overwrite."""
        X, kernel = self._problem.X, self._problem.kernel
        if kernel.name == "rbf":
            rows, chosen = X.view(), indices
            if not self._is_plain:
                rows, chosen = np.ascontiguousarray(X[indices], float), np.arange(len(indices))
            rows.flags.writeable = False  # which halves the compiled variants
            scale = 1 / kernel.sigma
            if _embed(rows, chosen, kernel.center, scale, self._narrow, self._norms):
                return self._narrow, self._norms
        points = np.zeros(self._narrow.shape)
        points[: len(indices)] = self._problem.embed(X[indices])
        return points, squared_norms(points)


@compiled(fastmath={"reassoc", "contract"}, _nrt=False)
def _embed(
    rows: np.ndarray,
    chosen: np.ndarray,
    center: np.ndarray,
    scale: float,
    points: np.ndarray,
    norms: np.ndarray,
) -> bool:
    """Whether float32 will do. Either way, what is stored is finite."""
    depth = rows.shape[1]
    rows_ahead = 1 + AHEAD // depth
    for i in range(len(chosen)):
        later = chosen[min(i + rows_ahead, len(chosen) - 1)]
        for j in range(0, depth, simd.lanes(rows)):
            simd.prefetch(rows, later * depth + j)
        row, point, norm = rows[chosen[i]], points[i], np.float32(0)
        for j in range(depth):
            value = np.float32((row[j] - center[j]) * scale)
            point[j] = value
            norm += value * value
        if norm > FLOAT32_NORM:
            point[:] = 0
            return False
        norms[i] = norm
    return True


@compiled_within
def products_to_rbf(
    values: np.ndarray, n_rows: int, row_norms: np.ndarray, column_norms: np.ndarray
) -> None:
    """Turn the first rows of a matrix of products into K − 1."""
    width, zero = values.shape[1], simd.zeros(values)
    minus_two, scale = simd.full(values, -2.0), simd.full(values, TO_POWER_OF_TWO)
    for row in range(n_rows):
        norm = simd.broadcast(row_norms, row)
        for column in range(0, width, simd.lanes(values)):
            at, both = row * width + column, simd.add(norm, simd.load(column_norms, column))
            square = simd.maximum(simd.add_product(both, simd.load(values, at), minus_two), zero)
            gap = simd.one_minus_exp2(simd.multiply(square, scale))
            simd.store(values, at, simd.subtract(zero, gap))
