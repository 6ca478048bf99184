"""A random forest on sliding windows, by scikit-learn.

It names the state in the middle of each window or, with cuts alone, says whether one lies there.
The settings are those that do best when each labelled recording is left out in turn.
"""

from collections import defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d, uniform_filter1d
from scipy.signal import find_peaks
from sklearn.ensemble import RandomForestClassifier

from kcsr.harness import Recording

from ._learning import (
    Answer,
    covering,
    has_states,
    left_out,
    median_length,
    standardised,
    with_states,
)

NAME = "WindowForest"
BENCHMARKS = ["learn"]
CONTIGUOUS = True
FINDS_COUNT = True

WIDTHS = (0.125, 0.5, 2)  # of the median labelled segment
HOPS = 16  # in a window
SMOOTHINGS = (0, 0.25, 0.5, 1, 2, 4)  # in windows, of the states' probabilities
THRESHOLDS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7)  # of a cut's probability
MOST_WINDOWS = 4000  # that a tree sees
TRIAL_TREES, TREES = 25, 100


class Setting(NamedTuple):
    width: int
    own_units: bool  # each recording is standardised alone
    names_states: bool

    @property
    def hop(self) -> int:
        return max(1, self.width // HOPS)


def learn(recordings: list[Recording]) -> tuple[RandomForestClassifier, Setting, float]:
    widths = sorted({max(2, round(share * median_length(recordings))) for share in WIDTHS})
    scores: dict[tuple[Setting, float], float] = defaultdict(float)
    for setting in map(Setting._make, product(widths, (False, True), [has_states(recordings)])):
        for others, one in left_out(recordings):
            forest = _fit(others, setting, TRIAL_TREES)
            votes = forest.predict_proba(_windows(one.features, setting))
            for tuning in SMOOTHINGS if setting.names_states else THRESHOLDS:
                found = _decide(votes, forest.classes_, setting, tuning)
                scores[setting, tuning] += covering(one, found)
    setting, tuning = max(scores, key=scores.__getitem__)
    return _fit(recordings, setting, TREES), setting, tuning


def segment(X: np.ndarray, learnt: tuple[RandomForestClassifier, Setting, float]) -> Answer:
    forest, setting, tuning = learnt
    return _decide(forest.predict_proba(_windows(X, setting)), forest.classes_, setting, tuning)


def _windows(X: np.ndarray, setting: Setting) -> np.ndarray:
    """Statistics of each window, of its two halves, and of their difference."""
    values = standardised(X, X) if setting.own_units else X.astype(np.float64)
    moves = np.abs(np.diff(values, axis=0, prepend=values[:1]))

    def statistics(width: int, shift: int) -> np.ndarray:
        rows = (np.arange(0, len(X), setting.hop) + shift).clip(0, len(X) - 1)
        mean, square, move = (
            uniform_filter1d(series, width, axis=0)[rows] for series in (values, values**2, moves)
        )
        ends = [pick(values, width, axis=0)[rows] for pick in (minimum_filter1d, maximum_filter1d)]
        return np.hstack([mean, np.sqrt((square - mean**2).clip(0)), move, *ends])

    half = setting.width // 2
    left, right = statistics(half, half // 2 - half), statistics(half, half // 2)
    return np.hstack([statistics(setting.width, 0), left, right, right - left])


def _fit(recordings: list[Recording], setting: Setting, n_trees: int) -> RandomForestClassifier:
    windows = np.concatenate([_windows(one.features, setting) for one in recordings])
    targets = np.concatenate([_targets(one, setting) for one in recordings])
    forest = RandomForestClassifier(
        n_trees, min_samples_leaf=2, max_samples=min(MOST_WINDOWS, len(windows)), random_state=0
    )
    return forest.fit(windows, targets)


def _targets(recording: Recording, setting: Setting) -> np.ndarray:
    if setting.names_states:
        return recording.labels[:: setting.hop]
    is_cut = np.isin(np.arange(len(recording.features)), recording.change_points[0])
    return maximum_filter1d(is_cut, 1 + 2 * (setting.width // 8))[:: setting.hop]


def _decide(votes: np.ndarray, classes: np.ndarray, setting: Setting, tuning: float) -> Answer:
    hops = setting.width / setting.hop
    if setting.names_states:
        smooth = uniform_filter1d(votes, 1 + 2 * int(tuning * hops / 2), axis=0)
        cuts, states = with_states(classes[smooth.argmax(axis=1)])
        return cuts * setting.hop - setting.hop // 2, states
    chances = uniform_filter1d(votes @ classes, 1 + 2 * int(hops / 8))
    return setting.hop * find_peaks(chances, height=tuning, distance=max(1, hops / 2))[0]
