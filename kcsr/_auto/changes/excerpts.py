"""The values that were really recorded around a cut, at their true times."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcsr._auto.blocks import MOST_CHANNELS
from kcsr._auto.clock import Clock

ROWS = 2048  # on each side of the cut
WIDTH = 16  # rows of one mean, in a second excerpt that reaches into longer segments


class Excerpt(NamedTuple):
    times: NDArray[np.float64]  # from the cut, so negative before it
    values: NDArray[np.float64]  # (rows, channels), with NaN in the holes
    channels: list[int]
    is_averaged: bool

    def recorded(self) -> Iterator[tuple[int, NDArray[np.float64], NDArray[np.float64]]]:
        """Each channel with its times and values, without its holes."""
        for channel, column in zip(self.channels, self.values.T, strict=True):
            yield channel, self.times[~np.isnan(column)], column[~np.isnan(column)]


def excerpts(X: np.ndarray, clock: Clock, edges: list[int], promise: np.ndarray) -> list[Excerpt]:
    """Around the middle of three edges, of the channels with most `promise`, the best first.

    They are copies, so that what the user does to X after the fit changes no answer.
    """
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
