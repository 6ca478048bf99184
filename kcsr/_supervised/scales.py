"""How closely to look at a recording, which the lengths of the labelled segments decide."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from kcsr._supervised.sharpening import jumping_channels
from kcsr._supervised.truth import Segments

DETAILS_IN_SHORT, DETAILS_IN_USUAL = 12, 64  # the finest detail is the longer of these two
WANTED_STEPS = 4000  # in all labelled recordings; fewer are looked at in finer steps
MOST_STEPS_IN_DETAIL = 4
N_WIDTHS, N_LAGS = 6, 4
LEAST_BLUR = 0.4


class Scales(NamedTuple):
    stride: int  # the samples in a step
    lags: list[int]  # in samples, over which moves are measured
    jumping: list[int]  # the channels to whose jumps a cut moves from the start of its step
    # The rest is in steps.
    widths: list[int]  # of the windows
    short: float  # a segment that nine in ten exceed
    usual: float
    blur: float  # how far a cut's mark is spread

    @classmethod
    def of(cls, truths: list[Segments], recordings: list[np.ndarray]) -> "Scales":
        lengths = np.concatenate([truth.lengths[truth.is_known] for truth in truths])
        short, usual, long = np.quantile(lengths, [0.1, 0.5, 0.9])
        detail = max(1, short / DETAILS_IN_SHORT, usual / DETAILS_IN_USUAL)
        finest = max(1, detail / MOST_STEPS_IN_DETAIL)
        stride = int(np.clip(lengths.sum() / WANTED_STEPS, finest, detail))
        return cls(
            stride=stride,
            lags=_spread(1, 2 * detail, N_LAGS),
            jumping=jumping_channels(truths, recordings, stride) if stride > 1 else [],
            widths=_spread(detail / stride, max(4 * detail, long / 2) / stride, N_WIDTHS),
            short=short / stride,
            usual=usual / stride,
            blur=max(LEAST_BLUR, min(detail, short / 6) / stride),
        )

    def n_steps(self, n_samples: int) -> int:
        return -(-n_samples // self.stride)

    def marks(self, cuts: np.ndarray, weights: np.ndarray | float, n_steps: int) -> np.ndarray:
        """The cuts expected at the start of each step: a narrow bump for each."""
        marks = np.zeros(n_steps)
        np.add.at(marks, np.rint(cuts / self.stride).astype(int).clip(max=n_steps - 1), weights)
        return gaussian_filter1d(marks, self.blur)


def _spread(least: float, most: float, count: int) -> list[int]:
    return np.unique(np.geomspace(least, most, count).round().astype(int)).tolist()
