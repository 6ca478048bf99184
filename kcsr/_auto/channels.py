"""A signal's channels without their units, and summaries of them."""

from functools import cache
from itertools import pairwise

import numpy as np

from kcsr._core.checks import row_blocks

SAMPLE_ROWS = 4096
TAME = 3.0  # spreads; wilder values would decide a correlation alone
WILDEST = 1e12  # spreads from the middle; float32 still holds the square


def standardise(signal: np.ndarray) -> np.ndarray:
    """The channels as float32 rows, each with its median at 0 and a spread of 1.

    The spread is a quantile, so that a few wild values do not flatten all others.
    """
    sample = np.asarray(signal[spread_rows(len(signal), SAMPLE_ROWS)], np.float64)
    middle = np.median(sample, axis=0)
    spread = np.quantile(np.abs(sample - middle), 0.9, axis=0)
    if not spread.all():  # nearly constant channels
        reach = np.maximum(signal.max(axis=0) - middle, middle - signal.min(axis=0))
        spread = np.where(spread > 0, spread, np.where(reach > 0, reach, 1.0))
    channels = np.empty(signal.shape[::-1], np.float32)
    for start, block in row_blocks(signal):
        scaled = ((block - middle) / spread).clip(-WILDEST, WILDEST)
        channels[:, start : start + len(block)] = scaled.T
    return channels


def spread_rows(n: int, most: int) -> np.ndarray:
    """All of n rows, or `most` of them: evenly spread, but in step with no period."""
    if n <= most:
        return np.arange(n)
    edges = np.arange(most + 1) * n // most
    return edges[:-1] + (_fractions(most.bit_length())[:most] * np.diff(edges)).astype(np.intp)


@cache
def _fractions(bits: int) -> np.ndarray:
    return np.random.default_rng(0).random(1 << bits)


def leading_components(channels: np.ndarray, most: int) -> np.ndarray:
    """The channels themselves, or if there are too many, their leading principal components."""
    if len(channels) <= most:
        return channels
    sample = channels[:, spread_rows(channels.shape[1], SAMPLE_ROWS)]
    variances, axes = np.linalg.eigh(np.cov(sample.clip(-TAME, TAME), bias=True))
    # Every channel weighs the same in the kernel, so weak components would only add noise.
    kept = np.flatnonzero(variances >= min(variances.mean(), variances[-1]))[::-1][:most]
    return axes[:, kept].T.astype(np.float32) @ channels


def segment_means(channels: np.ndarray, edges: np.ndarray) -> np.ndarray:
    sums = [channels[:, a:b].sum(axis=1, dtype=np.float64) for a, b in pairwise(edges.tolist())]
    return np.array(sums).T / np.diff(edges)


def share_of_levels(channels: np.ndarray, cuts: list[int]) -> float:
    """How much of a channel's variance the segments' means explain, on average."""
    edges = np.array([0, *cuts, channels.shape[1]])
    means = segment_means(channels, edges)
    weights = np.diff(edges) / edges[-1]
    between = (means - (means @ weights)[:, None]) ** 2 @ weights
    variances = np.array([channel.var() for channel in channels])
    shares = between[variances > 0] / variances[variances > 0]
    return float(shares.mean()) if len(shares) else 0.0
