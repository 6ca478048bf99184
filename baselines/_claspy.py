"""What ClaSP, CLaP and FLUSS share: an environment, their input, and savings in claspy."""

import math
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import claspy.clasp
import claspy.distance
import claspy.scoring
import numpy as np
from claspy.segmentation import BinaryClaSPSegmentation
from claspy.window_size import suss
from numba.core.dispatcher import Dispatcher

ENVIRONMENT = [
    "aeon==1.6.0",
    "claspy==0.2.8",
    "llvmlite==0.44.0",
    "numba==0.61.2",
    "numpy==2.2.6",
    "pandas==2.3.3",
    "scikit-learn==1.7.2",
    "scipy==1.15.3",
    "statsmodels==0.15.0",
    "stumpy==1.14.1",
]

EXCLUDED_WINDOWS = 5  # claspy's and stumpy's default: no cut lies nearer to another, or to an end
SHORTEST = 100  # both ends' exclusion, at the shortest window of 10
SMALLEST_WINDOW = 3  # as in claspy
# ClaSP's time grows as n²·d, so neighbouring samples are averaged down to these bounds.
MOST_WORK_OF_ONE_CHANNEL = 21_000**2  # what safely fits into the time limit of a run
MOST_WORK = 1e8  # of several channels: what keeps a whole comparison affordable
ROUNDING = 1e-9  # far more than two ways of computing a score can differ by


class Signal(NamedTuple):
    values: np.ndarray
    windows: list[int]  # each channel's length of window
    step: int  # samples for each row of the values

    @property
    def clasp_window(self) -> int:
        """claspy's own choice, which it would search for again."""
        return max(SMALLEST_WINDOW, min(self.windows) // 2)


def averaged(X: np.ndarray, most_work: float) -> tuple[np.ndarray, int]:
    """The means of so many neighbouring samples that n²·d is within the bound, and that number."""
    n, d = X.shape
    step = math.ceil(n * math.sqrt(d / most_work))
    return X[: n - n % step].reshape(-1, step, d).mean(axis=1, dtype=np.float64), step


def window_of(channel: np.ndarray) -> int | None:
    """The length that claspy's SuSS rule finds, if any."""
    if len(channel) >= SHORTEST and np.ptp(channel) > 0:
        with suppress(OverflowError):
            return suss(channel.copy())
    return None


def clasp_signal(X: np.ndarray) -> Signal | None:
    """Only the channels that have a window, as claspy raises for any other. None if none has."""
    means, step = averaged(X, MOST_WORK if X.shape[1] > 1 else MOST_WORK_OF_ONE_CHANNEL)
    usable = [(channel, window) for channel in means.T if (window := window_of(channel))]
    if not usable:
        return None
    channels, windows = zip(*usable, strict=True)
    # Always a writable array of one layout, as any other would be compiled for anew.
    return Signal(np.column_stack(channels), list(windows), step)


def significant_cuts(signal: Signal, distance: str) -> np.ndarray:
    """ClaSP with its authors' settings. The cuts count rows of the signal's values."""
    search = BinaryClaSPSegmentation(window_size=signal.clasp_window, distance=distance, n_jobs=1)
    return search.fit_predict(signal.values)


def split_scores(neighbours: np.ndarray, window: int) -> np.ndarray:
    """ClaSP's score of every split, from running counts in O(n). claspy takes O(n) for each.

    A window is predicted to lie right of a split if most of its three neighbours do, or if it
    overlaps the split. The score is the area under the ROC curve of that prediction.
    """
    n = len(neighbours)
    splits, middle = np.arange(n), np.sort(neighbours, axis=1)[:, 1]

    def at_or_after(positions: np.ndarray) -> np.ndarray:
        return np.bincount(positions, minlength=n)[::-1].cumsum()[::-1]

    hits = at_or_after(np.minimum(splits, middle))
    predicted = window + hits + at_or_after(middle)
    predicted -= at_or_after(np.minimum(splits + window, middle))
    with np.errstate(divide="ignore", invalid="ignore"):
        scores = (1 + hits / predicted - (n - splits - hits) / (n - predicted)) / 2
    return np.where(predicted < n, scores, -np.inf)


def _profile_at_best_splits(
    profile: Dispatcher, neighbours: np.ndarray, ranges: np.ndarray, window: int, score: Dispatcher
) -> np.ndarray:
    """Let claspy score only the splits that can win. Its cuts depend on no other."""
    is_usual = score is claspy.scoring.roc_auc_score and neighbours.shape[1] == 3
    are_found = 0 <= neighbours.min() <= neighbours.max() < len(neighbours)
    if is_usual and are_found and len(ranges) == 1:
        start, end = ranges[0]
        scores = split_scores(neighbours, window)[start:end]
        best = start + np.flatnonzero(scores >= scores.max() - ROUNDING)
        ranges = np.column_stack([best, best + 1])
    return profile(neighbours, ranges, window, score)


def _keep_compiled_code() -> None:
    """Save each process two minutes of compiling.

    claspy passes compiled functions as arguments. Numba's cache knows those by an id that it
    draws anew in each process, and so never finds its own work. Their names serve as lasting ids.
    """
    for module in (claspy.distance, claspy.scoring):
        for name, function in vars(module).items():
            if isinstance(function, Dispatcher) and function.__module__ == module.__name__:
                with suppress(AssertionError):  # it has an id, which cannot be changed
                    function._set_uuid(f"{module.__name__}.{name}")  # type: ignore[attr-defined]


# Each plug-in imports a copy of this file, so another may have been here first.
if isinstance(claspy.clasp._parallel_profile, Dispatcher):
    _keep_compiled_code()
    claspy.clasp._parallel_profile = partial(
        _profile_at_best_splits, claspy.clasp._parallel_profile
    )
