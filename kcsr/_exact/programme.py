"""The global optimum by a compiled dynamic programme, one block of segment ends at a time."""

import numpy as np

from kcsr._core.checks import check_memory
from kcsr._core.embedding import Embedding
from kcsr._exact.bounds import everywhere, narrow_down
from kcsr._exact.precision import with_enough_precision
from kcsr._exact.recursion import Rules, extend
from kcsr._exact.strips import sweep
from kcsr._search.optima import Optima, Solutions
from kcsr._vector.tiles import TILE


def solve_compiled(
    signal: np.ndarray,
    embedding: Embedding,
    most: int,
    rules: Rules,
    precision: str,
    every_count: bool,
) -> Solutions:
    n_samples, n_features = signal.shape
    check_memory("ExactSegmenter", n_samples, n_samples * (12 * most + 8 * n_features))

    if every_count:
        earliest, may_end = everywhere(n_samples, most)
    else:
        earliest, may_end = narrow_down(signal, embedding, most, rules.balance, rules.min_size)

    def solve(points: np.ndarray, by_products: bool) -> tuple[float, Optima]:
        best = np.full((most + 1, len(points) + 1), np.inf)
        best[0, 0] = 0.0
        last_starts = np.zeros(best.shape, np.int32)
        tile_scatters = np.zeros(len(points))
        has_cut = may_end.sum(axis=1) > 0
        strips = sweep(
            points, n_samples, embedding.is_rbf, by_products, earliest, has_cut, "ExactSegmenter"
        )
        for first, allowed, (block, strip, pair_sums) in zip(
            earliest, may_end, strips, strict=True
        ):
            levels = np.flatnonzero(allowed[1 : block + TILE + 1]) + 1
            extend(strip, pair_sums, tile_scatters, first, block, levels, rules, best, last_starts)
        objectives = best[1:, n_samples].copy()
        if not may_end.all():
            objectives[:-1] = np.nan
        return np.nanmin(objectives), Optima(objectives, last_starts[:, : n_samples + 1])

    optima = with_enough_precision(signal, embedding, solve, precision)
    return Solutions.exact(optima.objectives, optima.edges)
