"""The labelled steps that the forests learn from. Their number is bounded, and so is the time."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from kcsr._supervised.features import Windows
from kcsr._supervised.scales import Scales
from kcsr._supervised.truth import UNKNOWN, Segments, bridged

MOST_OF_A_KIND = 2500  # steps near a cut, and other steps
LEAST_OF_A_STATE = 50
NEAR = 0.02  # of the height of a cut's mark


class Examples(NamedTuple):
    features: np.ndarray
    marks: np.ndarray  # NaN beside a gap in the labels, where a cut may lie unmarked
    states: np.ndarray
    weights: np.ndarray  # how many steps each stands for
    steps: np.ndarray  # counted through all recordings

    def where(self, is_kept: np.ndarray) -> "Examples":
        return Examples(*(values[is_kept] for values in self))


def draw_examples(
    recordings: list[Windows], truths: list[Segments], scales: Scales, seed: int
) -> Examples:
    targets = [_targets(*pair, scales) for pair in zip(recordings, truths, strict=True)]
    marks, states = map(np.concatenate, zip(*targets, strict=True))
    steps = np.flatnonzero(states != UNKNOWN)
    if len(steps) < 2:
        raise ValueError("the recordings have too few values where they are labelled")
    marks, states = marks[steps], states[steps]
    is_near = (marks * scales.blur > NEAR).astype(int)
    chances = np.maximum(
        MOST_OF_A_KIND / np.bincount(is_near)[is_near],
        LEAST_OF_A_STATE / np.bincount(states)[states],
    ).clip(max=1)
    is_drawn = np.random.default_rng(seed).random(len(steps)) < chances
    steps = steps[is_drawn]
    features, first = [], 0
    for windows in recordings:
        own = steps[(first <= steps) & (steps < first + windows.n_steps)] - first
        features += [windows.features(own)] if len(own) else []
        first += windows.n_steps
    weights = 1 / chances[is_drawn]
    return Examples(np.vstack(features), marks[is_drawn], states[is_drawn], weights, steps)


def _targets(windows: Windows, truth: Segments, scales: Scales) -> tuple[np.ndarray, np.ndarray]:
    """Each step's mark and state."""
    truth = bridged(truth, scales.short * scales.stride / 2)
    middles = np.arange(windows.n_steps) * scales.stride + scales.stride // 2
    states = truth.at(middles.clip(max=truth.edges[-1] - 1))
    cuts = truth.edges[1:-1][truth.is_known[:-1] & truth.is_known[1:]]
    marks = scales.marks(cuts, 1.0, windows.n_steps)
    marks[maximum_filter1d(states == UNKNOWN, 1 + 2 * round(2 * scales.blur))] = np.nan
    return marks, np.where(windows.is_recorded, states, UNKNOWN)
