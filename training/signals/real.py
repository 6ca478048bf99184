"""Endless variations of the real recordings of a development set."""

from functools import cache

import numpy as np

from kcsr.harness import Recording, load_dataset
from training.signals.chance import Chance, noise, smooth, wander
from training.signals.recorder import Labelled

# The development sets that may be trained on, with their main kind of change. The terms of hapt
# and rtt restrict commercial use, so those only validate.
TRAINED_ON = {"tssb": "pattern", "mocap": "pattern", "tcpd": "trend", "gaze": "level"}

Cut = tuple[np.ndarray, np.ndarray]  # values, and cuts


def varied(name: str, rng: Chance) -> Labelled:
    recording = rng.one_of(_recordings(name))
    values = recording.features[:, rng.permutation(recording.features.shape[1])]
    values = values[:, : int(rng.between(1, 3 * values.shape[1]))]
    cuts = np.array(rng.one_of(recording.change_points), np.intp)
    if TRAINED_ON[name] == "pattern" and rng.maybe(0.6):
        values, cuts = _rearranged(rng, values, cuts, recording)
    elif rng.maybe(0.6):
        values, cuts = _cropped(rng, values, cuts)
    if rng.maybe(0.6):
        values, cuts = _resampled(values, cuts, rng.between(0.5, 2))
    n = len(values)
    values = (values - values.mean(axis=0)) / (values.std(axis=0) + 1e-12)
    for channel in values.T:
        move = np.median(np.abs(np.diff(channel)))
        channel += rng.maybe(0.3) * move * rng.between(0.03, 0.5) * noise(rng, n, 2)
        channel *= np.exp(rng.maybe(0.1) * 0.1 * smooth(rng, n, n * rng.between(0.02, 0.5)))
        channel += rng.maybe(0.1) * rng.between(0.03, 0.3) * wander(rng, n)
    return Labelled(values, cuts, TRAINED_ON[name])


@cache
def _recordings(name: str) -> list[Recording]:
    return load_dataset(name)


def _rearranged(rng: Chance, values: np.ndarray, cuts: np.ndarray, recording: Recording) -> Cut:
    """Pieces of some of its segments in another order, or of one alone."""
    segments = np.split(values, cuts)
    order = rng.permutation(len(segments))[: rng.integers(len(segments)) + 1 + rng.maybe(0.5)]
    states, none = np.array(recording.states)[order], np.zeros(0, np.intp)
    order = order[np.r_[True, states[1:] != states[:-1]]]
    pieces = [_cropped(rng, segments[i], none)[0] if rng.maybe(0.5) else segments[i] for i in order]
    return np.vstack(pieces), np.cumsum([len(piece) for piece in pieces])[:-1]


def _cropped(rng: Chance, values: np.ndarray, cuts: np.ndarray) -> Cut:
    length = max(min(12, len(values)), int(len(values) * rng.uniform(0.45, 1)))
    first = rng.integers(len(values) - length + 1)
    return values[first : first + length], cuts[(cuts > first) & (cuts < first + length)] - first


def _resampled(values: np.ndarray, cuts: np.ndarray, factor: float) -> Cut:
    times = np.arange(0, len(values) - 1, 1 / factor)
    channels = [np.interp(times, np.arange(len(values)), channel) for channel in values.T]
    moved = np.unique(np.searchsorted(times, cuts - 0.5))
    return np.column_stack(channels), moved[(moved > 0) & (moved < len(times))]
