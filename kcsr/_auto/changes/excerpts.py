"""The values that were really recorded around a cut, at their true times."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from kcsr._auto.clock import Clock

MOST_CHANNELS = 16
WILD = 5.0  # times as far from its neighbours as all but a hundredth of its side
ROWS = 2048  # on each side of the cut
WIDTH = 16  # rows of one mean, in a second excerpt that reaches into longer segments


class Excerpt(NamedTuple):
    times: NDArray[np.float64]  # from the cut, so negative before it
    values: NDArray[np.float64]  # (rows, channels), with NaN in the holes
    channels: list[int]
    is_averaged: bool

    def recorded(self) -> Iterator[tuple[int, NDArray[np.float64], NDArray[np.float64]]]:
        """Each channel with its times and values, without its holes and its wild values."""
        for channel, column in zip(self.channels, self.values.T, strict=True):
            times, values = self.times[~np.isnan(column)], column[~np.isnan(column)]
            is_tame = np.r_[_are_tame(values[times < 0]), _are_tame(values[times >= 0])]
            yield channel, times[is_tame], values[is_tame]


def excerpts(X: np.ndarray, clock: Clock, edges: list[int], promise: np.ndarray) -> list[Excerpt]:
    """Around the middle of three edges, of the channels with most `promise`, the best first."""
    channels = np.argsort(-promise, kind="stable")[: np.count_nonzero(promise) or 1][:MOST_CHANNELS]
    start, cut, end = edges
    found, sides = [], sorted([cut - start, end - cut])
    for width in (1, WIDTH) if sides[0] >= WIDTH and sides[1] > ROWS else (1,):
        before, after = (width * min(ROWS, side // width) for side in (cut - start, end - cut))
        rows = np.arange(cut - before, cut + after)
        times = (clock.at(rows) - clock.at(rows[before, None])).reshape(-1, width).mean(axis=1)
        groups = X[rows[:, None], channels].astype(np.float64).reshape(-1, width, len(channels))
        with np.errstate(invalid="ignore"):
            means = np.nansum(groups / (~np.isnan(groups)).sum(axis=1, keepdims=True), axis=1)
        means[np.isnan(groups).all(axis=1)] = np.nan
        found.append(Excerpt(times, means, channels.tolist(), width > 1))
    return found


def _are_tame(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    if len(values) < 8:
        return np.ones(len(values), bool)
    nearby = sliding_window_view(np.pad(values / 4, 2, "reflect"), 5)
    distances = np.abs(values / 4 - np.sort(nearby)[:, 2])
    return distances / WILD <= np.sort(distances)[-3 - len(values) // 100]
