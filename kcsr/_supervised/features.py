"""Each step of a recording, described by the windows around it. All come from running sums."""

import warnings
from typing import NamedTuple

import numpy as np

from kcsr._supervised.scales import Scales

MOST_CHANNELS = 32  # more are reduced to their leading components
JUDGED_ROWS = 4096  # of a recording, to find what is usual in it
FARTHEST = 1e4  # standard deviations; a wilder value would drown the running sums
LEAST_FLOOR = 1e-4
MEAN, SPREAD = 0, 1  # of a window's measures; its mean move over each lag follows
COMPARED = slice(0, 3)  # the measures that are also compared channel by channel


class Units(NamedTuple):
    """One change of units for all recordings, so that levels stay comparable among them."""

    centre: np.ndarray
    scale: np.ndarray
    components: np.ndarray | None = None
    floor: np.ndarray | float = LEAST_FLOOR  # of spreads and moves, whose logarithms are taken

    @classmethod
    def of(cls, recordings: list[np.ndarray]) -> "Units":
        picks = [(X, _some(len(X))) for X in recordings]
        rows = np.concatenate([X[picked] for X, picked in picks], dtype=np.float64)
        before = np.concatenate([X[(picked - 1).clip(0)] for X, picked in picks])
        with warnings.catch_warnings(action="ignore"):  # a channel may be empty
            centre = np.nan_to_num(np.nanmedian(rows, axis=0))
            reach = _or_one(np.nanmax(np.abs(rows - centre), axis=0))  # squares could overflow
            units = cls(centre, _or_one(reach * np.nanstd((rows - centre) / reach, axis=0)))
            if len(centre) > MOST_CHANNELS:
                axes = np.linalg.svd(np.nan_to_num(units.convert(rows)), full_matrices=False).Vh
                units = units._replace(components=axes[:MOST_CHANNELS].T)
            move = np.nanmedian(np.abs(units.convert(rows) - units.convert(before)), axis=0)
        return units._replace(floor=np.fmax(move / 10, LEAST_FLOOR))

    def convert(self, X: np.ndarray) -> np.ndarray:
        values = ((X - self.centre) / self.scale).clip(-FARTHEST, FARTHEST)
        if self.components is None:
            return values
        is_empty = np.isnan(values).all(axis=1, keepdims=True)
        return np.where(is_empty, np.nan, np.nan_to_num(values) @ self.components)


class Windows:
    """The running sums of one recording."""

    def __init__(self, X: np.ndarray, units: Units, scales: Scales) -> None:
        self.n_steps, self._widths, self._floor = scales.n_steps(len(X)), scales.widths, units.floor
        values = units.convert(X)
        self._sums = np.zeros((self.n_steps + 1, 2 + len(scales.lags), values.shape[1]))
        starts = np.arange(0, len(X), scales.stride)
        self.is_recorded = np.logical_or.reduceat(~np.isnan(values).all(axis=1), starts)
        for channel, column in enumerate(values.T):
            column = np.ascontiguousarray(column)
            for measure, series in enumerate([column, column**2, *_moves(column, scales.lags)]):
                self._sums[1:, measure, channel] = _step_means(series, starts).cumsum()
        self._spread = np.exp(self.measures(np.zeros(1, int), self.n_steps)[0, SPREAD])
        some = _some(self.n_steps, JUDGED_ROWS // 8)
        self._usual = [np.median(self._around(some, width), axis=0) for width in self._widths]

    def features(self, steps: np.ndarray) -> np.ndarray:
        """A row for each of the steps. A channel that the recording lacks gives NaN."""
        parts = []
        for width, usual in zip(self._widths, self._usual, strict=True):
            middle = self._around(steps, width)
            left, right = self.measures(steps - width, width), self.measures(steps, width)
            # Levels help if the sensor is the same, and differences if each subject has its own.
            differences = [(other - middle)[:, COMPARED] for other in (usual, left, right)]
            change = right - left
            size = np.abs(change)
            size[:, MEAN] /= np.exp(left[:, SPREAD]) + np.exp(right[:, SPREAD])
            # A cut may show in another channel than the labelled ones did.
            size = np.nan_to_num(size, copy=False)
            for difference in (*differences, change):
                difference[:, MEAN] /= self._spread
            parts += [middle, *differences, change[:, MEAN], size.mean(axis=2), size.max(axis=2)]
        return np.hstack([part.reshape(len(steps), -1) for part in parts], dtype=np.float32)

    def measures(self, starts: np.ndarray, width: int) -> np.ndarray:
        """Each window's mean, and the logarithms of its spread and moves, for each channel."""
        first = starts.clip(0, self.n_steps - 1)
        end = (starts + width).clip(first + 1, self.n_steps)
        means = (self._sums[end] - self._sums[first]) / (end - first)[:, None, None]
        means[:, SPREAD] = np.sqrt((means[:, SPREAD] - means[:, MEAN] ** 2).clip(0))
        measures = means.astype(np.float32)
        measures[:, SPREAD:] = np.log(measures[:, SPREAD:] + np.float32(self._floor))
        return measures

    def _around(self, steps: np.ndarray, width: int) -> np.ndarray:
        return self.measures(steps - width // 2, width)


def _moves(column: np.ndarray, lags: list[int]) -> list[np.ndarray]:
    """How far each sample lies from an earlier one. Over several lags, that tells a rhythm."""
    padded = (np.r_[np.full(lag, np.nan), column][: len(column)] for lag in lags)
    return [np.abs(column - earlier) for earlier in padded]


def _step_means(series: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Steps without a value are interpolated."""
    is_hole = np.isnan(series)
    sums = np.add.reduceat(np.where(is_hole, 0, series), starts)
    counts = np.add.reduceat(~is_hole, starts)
    known = np.flatnonzero(counts)
    if not len(known):
        return np.full(len(starts), np.nan)
    return np.interp(np.arange(len(starts)), known, sums[known] / counts[known])


def _some(count: int, most: int = JUDGED_ROWS) -> np.ndarray:
    return np.linspace(0, count - 1, min(count, most)).astype(int)


def _or_one(sizes: np.ndarray) -> np.ndarray:
    return np.where(sizes > 0, sizes, 1.0)
