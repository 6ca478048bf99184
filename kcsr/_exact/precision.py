"""The cheapest arithmetic that keeps an objective accurate to 1e-6.

Rounding errors grow with the spread of the points, Σ‖point‖², against the objective. Where the
worst case would be too large, as with heavy tails, the error is measured instead.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import TypeVar

import numpy as np

from kcsr._core.compile import compiled
from kcsr._core.embedding import Embedding
from kcsr._vector.points import tiled_points
from kcsr._vector.tiles import TILE, pack, products, squared_distances

TOLERANCE = 5e-7
ROUNDING = 6e-8  # of float32
FEWEST_FEATURES_FOR_PRODUCTS = 16  # products save work per feature, and add some per pair
FLOAT64_WORK = 1e9  # n²·(d + 12) up to which float64 takes hundredths of a second
SMALLEST_OBJECTIVE = 1e-20  # below it, float32 squares may have underflowed

Result = TypeVar("Result")


def with_enough_precision(
    signal: np.ndarray,
    embedding: Embedding,
    compute: Callable[[np.ndarray, bool], tuple[float, Result]],
    precision: str = "auto",
) -> Result:
    """Call compute(points, by_products), which returns its smallest objective and a result."""
    n_samples, n_features = signal.shape
    if precision == "float32":
        return compute(tiled_points(embedding, signal, np.float32), False)[1]
    if precision == "auto" and n_samples**2 * (n_features + 12) > FLOAT64_WORK:
        result = _try_float32(signal, embedding, compute)
        if result is not None:
            return result
    return compute(tiled_points(embedding, signal, np.float64), False)[1]


@compiled(fastmath={"reassoc"})
def rounded_norms(points: np.ndarray) -> np.ndarray:
    """Squared norms, summed in float64 and rounded once."""
    norms = np.empty(len(points), points.dtype)
    for row in range(len(points)):
        total = 0.0
        for feature in range(points.shape[1]):
            total += np.float64(points[row, feature]) ** 2
        norms[row] = total
    return norms


def _try_float32(
    signal: np.ndarray,
    embedding: Embedding,
    compute: Callable[[np.ndarray, bool], tuple[float, Result]],
) -> Result | None:
    points = tiled_points(embedding, signal, np.float32)
    spread = float(rounded_norms(points).sum(dtype=np.float64))

    @cache
    def measured_error(by_products: bool) -> float:
        return _error_among_neighbours(signal, embedding, points, by_products)

    def is_accurate(objective: float, by_products: bool) -> bool:
        if not objective > max(SMALLEST_OBJECTIVE, ROUNDING * spread):
            return False
        worst = ROUNDING * (spread if by_products else math.sqrt(spread * objective))
        allowed = TOLERANCE * objective
        return worst <= allowed or measured_error(by_products) <= allowed

    # Until it is known, expect a good share of the largest objective that the data allow.
    objective = (min(2 * spread, len(signal)) if embedding.is_rbf else 2 * spread) / 2
    is_wide = signal.shape[1] >= FEWEST_FEATURES_FOR_PRODUCTS
    for by_products in (True, False) if is_wide else (False,):
        if is_accurate(objective, by_products):
            objective, result = compute(points, by_products)
            if is_accurate(objective, by_products):
                return result
    return None


def _error_among_neighbours(
    signal: np.ndarray, embedding: Embedding, points: np.ndarray, by_products: bool
) -> float:
    """The summed absolute errors of the scatters of short blocks.

    Neighbours are most alike and so lose most digits, and no two blocks' errors may cancel.
    """
    error = 0.0
    for start in range(0, len(signal), TILE):
        size = min(TILE, len(signal) - start)
        rounded = points[start : start + TILE]
        if by_products:
            norms = rounded_norms(rounded)
            squares = products(rounded, pack(-2 * rounded)) + (norms[:, None] + norms)
        else:
            squares = squared_distances(rounded, pack(rounded))
        exact = tiled_points(embedding, signal[start : start + TILE], np.float64)
        exact = squared_distances(exact, pack(exact))
        errors = squares - exact
        if embedding.is_rbf:
            errors *= math.log(2) * np.exp2(-np.minimum(exact, 60))
        np.fill_diagonal(errors, 0)
        error += abs(errors[:size, :size].sum()) / size
    return error
