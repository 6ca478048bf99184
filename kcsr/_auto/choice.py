"""Which kind of change a signal calls for."""

from itertools import pairwise
from statistics import median

import numpy as np

from kcsr._auto.channels import TAME, segment_means, share_of_levels, spread_rows

ROWS = 16384  # that a test of dependence reads
QUICK_ROWS = 4096  # and the quick one
TOLERATED = 0.1  # a dependence that the level solvers' count survives
CHANCE = 3.0  # standard errors
LAGS = 8
FEW_COSINES = 24
SLOW_BLOCKS = 32
SMOOTH = 0.5  # von Neumann's ratio is 2 for independent blocks, and 0.2 for a random walk
SHORT = 1000  # samples; fewer seldom repeat a pattern often enough to show its change
FEWEST_FOR_PATTERN = 64


def moves_like_noise(channels: np.ndarray) -> bool:
    """A quick test before any solver, on two things that hold for independent noise of any
    distribution, and that steps hardly disturb: a sample is as near to the next as to the ones
    after it, and a rise says nothing of later rises.
    """
    n = channels.shape[1]
    reach = min(2 * LAGS, n // 4)
    if reach < 3:
        return True
    rows = spread_rows(n - reach, max(512, QUICK_ROWS // len(channels)))
    runs = channels.take(rows + np.arange(4)[:, None], axis=1)
    moves = np.abs(runs[:, 1:] - runs[:, :1])
    if not _is_independent(np.sign(moves[:, 1:] - moves[:, :1]).mean(axis=2).T, len(rows)):
        return False
    rises = np.sign(np.diff(channels.take(rows + np.arange(reach + 1)[:, None], axis=1), axis=1))
    return _is_independent((rises[:, 2:] * rises[:, :1]).mean(axis=2).T, len(rows))


def are_steps_in_noise(channels: np.ndarray, cuts: list[int]) -> bool:
    """Do these steps leave independent noise, and not just follow a slope as a staircase?"""
    n = channels.shape[1]
    if n <= 2 * LAGS:
        return True
    steps = _Steps(channels, np.array([0, *cuts, n]))
    if not steps.leave_noise():
        return False
    return not cuts or not (steps.climb() or _curve_fits_better(channels, steps.edges))


def leave_noise(channels: np.ndarray, cuts: list[int]) -> bool:
    return _Steps(channels, np.array([0, *cuts, channels.shape[1]])).leave_noise()


class _Steps:
    def __init__(self, channels: np.ndarray, edges: np.ndarray) -> None:
        self.channels, self.edges = channels, edges
        self.rows = spread_rows(channels.shape[1] - LAGS, max(1024, ROWS // len(channels)))
        levels = [channels[:, a:b].clip(-TAME, TAME).mean(axis=1) for a, b in pairwise(edges)]
        self.levels = np.stack(levels, axis=1)
        self.left = self._left_at(self.rows)
        self.variances = (self.left**2).mean(axis=1) + 1e-9

    def leave_noise(self) -> bool:
        later = (self._left_at(self.rows + lag) for lag in range(1, LAGS + 1))
        products = np.array([(self.left * other).mean(axis=1) for other in later])
        return _is_independent(products / self.variances, len(self.rows))

    def climb(self) -> bool:
        """Do the segments of any channel slope the way that their neighbours' levels point?"""
        segment = self._segment_of(self.rows)
        along = (self.rows + 0.5 - self.edges[segment]) / np.diff(self.edges)[segment] - 0.5
        slope = np.sign(np.gradient(self.levels, axis=1))[:, segment] * along
        error = np.sqrt((slope**2).sum(axis=1) * self.variances)
        return bool(((slope * self.left).sum(axis=1) > 2 * CHANCE * error).any())

    def _left_at(self, rows: np.ndarray) -> np.ndarray:
        return self.channels[:, rows].clip(-TAME, TAME) - self.levels[:, self._segment_of(rows)]

    def _segment_of(self, rows: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.edges, rows, "right") - 1


def _curve_fits_better(channels: np.ndarray, edges: np.ndarray) -> bool:
    """By BIC, summed over the channels."""
    rows = spread_rows(channels.shape[1], ROWS)
    n, n_cuts = len(rows), len(edges) - 2
    values = channels[:, rows].astype(np.float64)
    values = (values - values.mean(axis=1, keepdims=True)) / (values.std(axis=1)[:, None] + 1e-30)
    own_edges = np.unique(np.searchsorted(rows, edges))
    by_steps = segment_means(values, own_edges) ** 2 @ np.diff(own_edges)
    # The curves are a line and then ever quicker cosines, but far slower than many steps.
    line = np.linspace(-1, 1, n) / np.linalg.norm(np.linspace(-1, 1, n))
    slopes = (values @ line)[:, None]
    rest = values - slopes * line
    degree = min(max(FEW_COSINES, n_cuts // 2), 2 * n_cuts, n // 4)
    cosines = np.abs(np.fft.rfft(np.hstack([rest, rest[:, ::-1]]))[:, 1:degree]) ** 2 / (2 * n)
    by_curves = np.cumsum(np.hstack([slopes**2, cosines]), axis=1)

    def criterion(explained: np.ndarray, n_terms: np.ndarray | int) -> np.ndarray:
        return np.minimum(0, n * np.log(np.maximum(1 - explained / n, 1e-9)) + n_terms * np.log(n))

    curves = criterion(by_curves, 1 + np.arange(degree)).min(axis=1)
    return bool(curves.sum() < criterion(by_steps, 2 * n_cuts).sum() - np.log(n) / 2)


def is_trend(channels: np.ndarray) -> bool:
    """Is the signal mostly a slow movement, with no pattern on top that could be followed?"""
    n = channels.shape[1]
    if n < FEWEST_FOR_PATTERN:
        return True
    edges = np.arange(SLOW_BLOCKS + 1) * n // SLOW_BLOCKS
    means = segment_means(channels, edges)
    means = means[np.ptp(means, axis=1) > 0]
    if len(means) == 0:
        return False
    if median((np.diff(means) ** 2).mean(axis=1) / means.var(axis=1)) > SMOOTH:
        return False
    slow_share = share_of_levels(channels, edges[1:-1].tolist())
    if slow_share > (0.5 if n <= SHORT else 0.95):
        return True
    pieces = min(n // 32, 4 * SLOW_BLOCKS)  # enough to follow a slope, too few to follow a rhythm
    return leave_noise(channels, (np.arange(1, pieces) * n // pieces).tolist())


def _is_independent(correlations: np.ndarray, n: int) -> bool:
    """By each lag's root mean square over the channels, of which a constant one has no say."""
    varying = max(1, np.count_nonzero(correlations.any(axis=0)))
    strongest = np.sqrt((correlations**2).sum(axis=1).max() / varying)
    return bool(strongest < TOLERATED + CHANCE / np.sqrt(n))
