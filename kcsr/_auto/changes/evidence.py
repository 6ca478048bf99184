"""How far each change point stands out, and each channel's share in it."""

import numpy as np

from kcsr._auto.arrays import spread_rows

ROWS = 512  # read on each side of a cut
PARTS = 3  # of each side; a drift differs as much between any two of them as across the cut
LAGS = (1, 4)  # over which a channel's moves show its slope and its rhythm
HARMONICS = np.arange(1, 4, dtype=np.float32)  # of a rank: they see level, spread and skew


def evidence(X: np.ndarray, cuts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The cuts' strengths; and for each cut and channel, its share and how far it stands out."""
    edges = [0, *cuts.tolist(), len(X)]
    found = [standing_out(X, *edges[index : index + 3]) for index in range(len(cuts))]
    ratios = np.reshape(found, (len(cuts), X.shape[1]))
    excess = np.maximum(ratios - 1, 0.0)
    excess[~excess.any(axis=1)] = 1.0
    shares = excess / excess.sum(axis=1, keepdims=True)
    return (shares * ratios).sum(axis=1), shares, ratios


def standing_out(X: np.ndarray, start: int, cut: int, end: int) -> np.ndarray:
    """For each channel, the gain of a cut over that of cuts inside its two segments.

    It is measured on the ranks of the values and of their moves.
    """
    before, after = start + spread_rows(cut - start, ROWS), cut + spread_rows(end - cut, ROWS)
    rows = np.r_[before, after]
    values = X[rows].T / 2.0
    views = np.vstack([values, *(values - X[np.maximum(rows - lag, 0)].T / 2.0 for lag in LAGS)])
    waves = np.cos(np.float32(np.pi) * HARMONICS[:, None, None] * _tied_ranks(views))
    starts = [np.unique(np.arange(PARTS) * len(side) // PARTS) for side in (before, after)]
    firsts, across = np.r_[starts[0], len(before) + starts[1]], len(starts[0]) - 1
    sizes = np.diff(firsts, append=len(rows))
    means = np.add.reduceat(waves.reshape(-1, *values.shape), firsts, axis=2, dtype=float) / sizes
    gains = np.square(np.diff(means)).sum(axis=0) / (1 / sizes[:-1] + 1 / sizes[1:])
    inside = np.delete(gains, across, axis=1)
    return gains[:, across] / np.maximum(inside.sum(axis=1) / max(1, inside.shape[1]), 1)


def _tied_ranks(rows: np.ndarray) -> np.ndarray:
    """Between 0 and 1. Equal values share their mean rank."""
    twice = [
        np.searchsorted(ordered, own, "left") + np.searchsorted(ordered, own, "right")
        for own, ordered in zip(rows, np.sort(rows), strict=True)
    ]
    return np.array(twice, np.float32) / (2 * rows.shape[1])
