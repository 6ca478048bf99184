"""The true objective of many segmentations of one sequence."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from kcsr._core.checks import check_change_points, check_signal
from kcsr._core.embedding import Embedding
from kcsr._core.kernels import fit_kernel
from kcsr._exact.precision import with_enough_precision
from kcsr._exact.strips import fill_scatters, sweep
from kcsr._vector.tiles import TILE

Segment = tuple[int, int]


def objectives(X: ArrayLike, segmentations: Sequence[ArrayLike], sigma: float) -> list[float]:
    """The RBF objective, with no balance term, of each list of change points.

    A kernel value is computed once, and only if some segment holds both its samples.
    """
    signal = check_signal(X)
    splits = [list(pairwise(check_change_points(points, len(signal)))) for points in segmentations]
    if not splits:
        return []
    embedding = Embedding(fit_kernel([signal], "rbf", sigma), [signal])

    def evaluate(points: np.ndarray, by_products: bool) -> tuple[float, list[float]]:
        scatters = _scatters(points, len(signal), by_products, set().union(*splits))
        values = [sum(scatters[segment] for segment in split) for split in splits]
        return min(values), values

    return with_enough_precision(signal, embedding, evaluate)


def _scatters(
    points: np.ndarray, n_samples: int, by_products: bool, segments: set[Segment]
) -> dict[Segment, float]:
    first_starts = np.arange(0, len(points), TILE)
    ending_in, has_cut = defaultdict(list), np.zeros(len(first_starts), bool)
    for start, end in segments:
        has_cut[[start // TILE, (end - 1) // TILE]] = True
        covered = first_starts[start // TILE : (end - 1) // TILE + 1]
        np.minimum(covered, start, out=covered)
        ending_in[(end - 1) // TILE * TILE].append((start, end))
    scatters, by_end = {}, np.empty(TILE)
    strips = sweep(points, n_samples, True, by_products, first_starts, has_cut, "Objectives")
    for block, strip, pair_sums in strips:
        for start, end in ending_in[block]:
            fill_scatters(strip, pair_sums, block, start, by_end)
            scatters[start, end] = float(by_end[end - 1 - block])
    return scatters
