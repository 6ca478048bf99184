"""Changes of level: the exact or the fast solver, on channels in comparable units."""

import numpy as np

from kcsr._auto.blocks import MOST_CHANNELS, SAMPLE_ROWS, Signal, spread_rows
from kcsr._exact.segmenter import ExactSegmenter
from kcsr._fast.segmenter import FastSegmenter

Solver = ExactSegmenter | FastSegmenter

CHEAP_WORK = 2e11  # a few seconds of the exact solver
USUAL_COUNT = 30  # for the work of a count that is not known
ALIKE = 2.0  # channels whose noise differs by less are taken to share a unit
TELLING = 0.05  # of the variance


def are_features(X: np.ndarray, signal: Signal, cuts: np.ndarray) -> bool:
    """Whether X is like the paper's data: many channels, whose levels tell the segments apart.

    The network sees only their leading components, and the solvers all of them.
    """
    if X.shape[1] <= MOST_CHANNELS or not signal.d:
        return False
    edges = np.r_[0, np.sort(cuts), signal.n]
    between = np.cov(signal.means(edges), fweights=np.diff(edges), bias=True)
    whole = signal.taps(spread_rows(signal.n, SAMPLE_ROWS), 1, 1).var(axis=2).sum()
    return bool(np.trace(np.atleast_2d(between)) > TELLING * whole)


def level_solver(n: int, d: int, count: int | None) -> type[Solver]:
    """ExactSegmenter where that is quick, and else FastSegmenter."""
    # For each pair of samples: a dot product, an exponential, and a step for each segment.
    work = n * n * (d + 50 + 10 * min(count or USUAL_COUNT, n))
    return ExactSegmenter if work <= CHEAP_WORK else FastSegmenter


def fit_levels(
    signal: np.ndarray, count: int | None, min_size: int, max_segments: int | None, seed: int
) -> Solver:
    n, d = signal.shape
    solver = level_solver(n, d, count or max_segments)
    options = {"min_size": min_size}
    if max_segments is not None:
        options["max_segments"] = max_segments
    if "random_state" in solver().get_params():
        options["random_state"] = seed
    return solver(count or "auto").set_params(**options).fit(_in_one_unit(signal))


def _in_one_unit(signal: np.ndarray) -> np.ndarray:
    """Each channel in units of its usual move from one sample to the next."""
    n, d = signal.shape
    if d == 1 or n == 1:
        return signal
    rows = spread_rows(n - 1, SAMPLE_ROWS)
    moves = np.abs(signal[rows + 1].astype(np.float64) - signal[rows])
    units = np.array([np.median(move[move > 0]) if move.any() else 0.0 for move in moves.T])
    if not units.all():  # the sample may have missed a channel's only moves
        units = np.where(units > 0, units, signal.max(axis=0).astype(float) - signal.min(axis=0))
    if units.max() <= ALIKE * units[units > 0].min(initial=np.inf):
        return signal
    units[units == 0] = 1.0
    return signal / units.astype(np.result_type(signal.dtype, np.float32))
