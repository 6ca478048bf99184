"""How strong each change point is, and each channel's share in it."""

import numpy as np

from kcsr._auto.channels import spread_rows
from kcsr._auto.judge import ratio
from kcsr._auto.trend import Lines

ROWS = 2048  # read on each side of a cut
BLOCKS = 32  # of each side
HARMONICS = np.arange(1, 4)  # of a rank: they see level, spread and skew


def level_evidence(
    channels: np.ndarray, start: int, cut: int, end: int
) -> tuple[float, np.ndarray]:
    """The cut's gain over that of a cut in noise, and each channel's gain beyond it.

    It is measured on ranks, since the level solvers see any change of distribution.
    """
    before, after = start + spread_rows(cut - start, ROWS), cut + spread_rows(end - cut, ROWS)
    values = channels[:, np.r_[before, after]]
    # Equal values share their mean rank.
    ranks = np.array(
        [
            np.searchsorted(ordered, own, "left") + np.searchsorted(ordered, own, "right")
            for own, ordered in zip(values, np.sort(values), strict=True)
        ]
    ) / (2 * values.shape[1])
    features = np.cos(np.pi * HARMONICS[:, None, None] * ranks)
    left, right = np.split(features, [len(before)], axis=2)
    weight = len(before) * len(after) / values.shape[1]
    gains = weight * ((left.mean(axis=2) - right.mean(axis=2)) ** 2).sum(axis=0)
    scatter = (len(before) * left.var(axis=2) + len(after) * right.var(axis=2)).sum(axis=0)
    return _beyond(gains, scatter / max(1, values.shape[1] - 2))


def trend_evidence(lines: Lines, start: int, cut: int, end: int) -> tuple[float, np.ndarray]:
    """The cut's gain over the mean gain of cuts inside its segments, and each channel's excess."""
    gains = lines.gains(start, np.array([cut]), end)[:, 0]
    inside = [
        lines.gains(first, np.unique(np.linspace(first + 1, last - 1, BLOCKS, dtype=np.intp)), last)
        for first, last in ((start, cut), (cut, end))
        if last - first > 1
    ]
    return _beyond(gains, np.hstack(inside).mean(axis=1) if inside else 0 * gains)


def _beyond(gains: np.ndarray, usual: np.ndarray) -> tuple[float, np.ndarray]:
    return float(ratio(gains.sum(), usual.sum())), gains - usual


def as_shares(excess: np.ndarray) -> np.ndarray:
    """Rows that sum to 1; equal shares where no channel shows anything."""
    shares = np.maximum(excess, 0.0)
    shares[~shares.any(axis=1)] = 1.0
    return shares / shares.sum(axis=1, keepdims=True)
