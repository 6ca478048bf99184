"""Single changes that are plain to the eye, among idle channels, with what truly changed."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.signal import sawtooth, square

from benchmarks.auto_signals import Rng, autoregressive

WAVEFORMS = [np.sin, square, sawtooth, lambda phase: np.sin(phase) + np.sin(2 * phase + 1)]


class Known(NamedTuple):
    values: np.ndarray
    position: int
    channel: int
    before: float
    after: float


Made = tuple[np.ndarray, float, float]  # a channel in units of its noise, before and after


def known_change(rng: Rng, kind: str) -> Known:
    """Among one to five idle channels. Every channel has a unit and an origin of its own."""
    n = round(_between(rng, 300, 6000))
    cut = round(n * rng.uniform(0.3, 0.7))
    changing, before, after = KINDS[kind](rng, np.arange(n) - cut)
    channels = [_idle(rng, n) for _ in range(rng.integers(1, 6))]
    channel = int(rng.integers(len(channels) + 1))
    channels.insert(channel, changing)
    units = 10 ** rng.uniform(-3, 3, len(channels))
    origins = units * rng.normal(0, 50, len(channels))
    if kind != "rhythm":
        origin = origins[channel] if kind == "level" else 0
        before, after = (origin + units[channel] * value for value in (before, after))
    return Known(origins + units * np.column_stack(channels), cut, channel, before, after)


def _between(rng: Rng, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def _noise(rng: Rng, n: int) -> np.ndarray:
    return autoregressive(rng, n, rng.choice([0, 0, 0.5]))


def _waveform(rng: Rng) -> Callable[[np.ndarray], np.ndarray]:
    return WAVEFORMS[rng.integers(len(WAVEFORMS))]


def _season(rng: Rng, n: int) -> np.ndarray:
    phase = 2 * np.pi * (np.arange(n) / _between(rng, 7, n / 10) + rng.random())
    return rng.uniform(2, 6) * _waveform(rng)(phase)


def _idle(rng: Rng, n: int) -> np.ndarray:
    kinds = [
        lambda: rng.normal(size=n),
        lambda: autoregressive(rng, n, 0.9),
        lambda: rng.standard_t(3, n),
        lambda: rng.normal(size=n).cumsum(),
        lambda: np.linspace(0, rng.uniform(-30, 30), n) + rng.normal(size=n),
        lambda: _season(rng, n) + rng.normal(size=n),
        lambda: np.ones(n),
    ]
    return kinds[rng.integers(len(kinds))]()


def _level(rng: Rng, t: np.ndarray) -> Made:
    step = rng.choice([-1, 1]) * rng.uniform(4, 12)
    trend = rng.choice([0, 1]) * rng.uniform(-20, 20) * t / len(t)
    season = rng.choice([0, 1]) * _season(rng, len(t))
    return step * (t >= 0) + trend + season + _noise(rng, len(t)), 0, step


def _slope(rng: Rng, t: np.ndarray) -> Made:
    before: float = rng.choice([0, 1]) * rng.uniform(-40, 40) / len(t)
    after: float = before + rng.choice([-1, 1]) * rng.uniform(40, 150) / len(t)
    season = rng.choice([0, 0, 1]) * _season(rng, len(t))
    trend = np.where(t < 0, before, after) * t
    return trend + season + _noise(rng, len(t)), before, after


def _spread(rng: Rng, t: np.ndarray) -> Made:
    before, after = rng.permutation([1, rng.uniform(3, 8)])
    sizes: np.ndarray = np.array([before, after])[(t >= 0).astype(int)]
    return sizes * _noise(rng, len(t)), before, after


def _rhythm(rng: Rng, t: np.ndarray) -> Made:
    longer = _between(rng, 18, len(t) / 15)
    before, after = rng.permutation([longer, longer / rng.uniform(1.5, 3)])
    phase = 2 * np.pi * (t / np.where(t < 0, before, after) + rng.random())
    return rng.uniform(4, 12) * _waveform(rng)(phase) + rng.normal(size=len(t)), before, after


def _shape(rng: Rng, t: np.ndarray) -> Made:
    phase = 2 * np.pi * (t / _between(rng, 15, len(t) / 15) + rng.random())
    first, second = (WAVEFORMS[index](phase) for index in rng.permutation(len(WAVEFORMS))[:2])
    waves = rng.uniform(6, 15) * np.where(t < 0, first, second)
    return waves + rng.normal(size=len(t)), np.nan, np.nan


KINDS = {"level": _level, "slope": _slope, "spread": _spread, "rhythm": _rhythm, "shape": _shape}
