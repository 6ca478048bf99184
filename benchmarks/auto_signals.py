"""Generated signals for AutoSegmenter: without a change, and with known ones."""

from collections.abc import Callable

import numpy as np
from scipy.signal import lfilter

Rng = np.random.Generator
Planted = tuple[np.ndarray, list[int]]


def autoregressive(rng: Rng, n: int, memory: float) -> np.ndarray:
    """Of variance 1."""
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=n + 500))[500:]


def wave(rng: Rng, n: int, period: float, noise: float = 0.2) -> np.ndarray:
    return np.sin(2 * np.pi * np.arange(n) / period) + noise * rng.normal(size=n)


def heartbeats(rng: Rng, second_wave: np.ndarray, period: int) -> np.ndarray:
    """A spike and a wave of the given heights, at a rate that varies, on a wandering baseline."""
    n = len(second_wave)
    beats = np.arange(n) / period
    jitter = np.interp(beats, np.arange(n // period + 2), rng.normal(size=n // period + 2))
    rate = 1 + 0.1 * wave(rng, n, n * rng.uniform(0.3, 1.5), 0) + 0.04 * jitter
    phase = np.cumsum(rate / period) % 1
    shape = np.exp(-(((phase - 0.4) / 0.02) ** 2))
    shape += second_wave * np.exp(-(((phase - 0.7) / 0.07) ** 2))
    wander = 0.5 * wave(rng, n, n * rng.uniform(0.3, 2), 0) + 0.15 * wave(rng, n, 4.4 * period, 0)
    return shape + wander + 0.03 * rng.normal(size=n)


NO_CHANGE: dict[str, Callable[[Rng, int], np.ndarray]] = {
    "white noise": lambda rng, n: rng.normal(size=n),
    "autoregressive noise": lambda rng, n: autoregressive(rng, n, rng.choice([0.3, 0.8, 0.95])),
    "heavy-tailed noise": lambda rng, n: rng.standard_t(2, n),
    "rounded noise": lambda rng, n: np.round(20 + 0.2 * rng.normal(size=n)),
    "rare events": lambda rng, n: 1.0 * (rng.random(n) < 0.02),
    "periodic signals": lambda rng, n: wave(rng, n, rng.uniform(8, n / 6), rng.choice([0, 0.2])),
    "noisy ramps": lambda rng, n: np.linspace(0, rng.uniform(1, 10), n) + rng.normal(size=n),
    "random walks": lambda rng, n: rng.normal(size=n).cumsum(),
    "long noise with a memory of 100 samples": lambda rng, n: autoregressive(rng, 20 * n, 0.99),
    "drifting heartbeats": lambda rng, n: heartbeats(rng, np.full(5 * n, 0.3), 100),
}


def joined(parts: list[np.ndarray]) -> Planted:
    return np.concatenate(parts), np.cumsum([len(part) for part in parts])[:-1].tolist()


def brief_regime(rng: Rng, n: int = 4000) -> Planted:
    """Another rhythm for 5% of the length."""
    start, length = int(rng.integers(n // 5, 3 * n // 4)), n // 20
    return joined([wave(rng, start, 20), wave(rng, length, 9), wave(rng, n - start - length, 20)])


def regimes(rng: Rng, count: int, length: int = 400) -> Planted:
    """Four rhythms in turn, each for about the given length."""
    lengths = rng.integers(3 * length // 5, 7 * length // 5, count)
    return joined([wave(rng, n, (12, 31, 19, 47)[i % 4]) for i, n in enumerate(lengths)])


def steps_under_a_wave(rng: Rng) -> Planted:
    levels, cuts = joined([np.full(rng.integers(300, 900), 4.0 * (i % 2)) for i in range(4)])
    return levels + wave(rng, len(levels), 30), cuts


def changed_heartbeats(rng: Rng, n: int = 60_000) -> Planted:
    heights, cuts = joined([np.full(n // 3, height) for height in (0.3, -0.1, 0.3)])
    return heartbeats(rng, heights, 250), cuts


def sensors(rng: Rng) -> Planted:
    """Channel 0 steps. The others, in other units, drift, stand still or are noise."""
    lengths = rng.integers(400, 600, 4)
    flow, cuts = joined([autoregressive(rng, n, 0.9) + 4 * (i % 2) for i, n in enumerate(lengths)])
    n = len(flow)
    others = [
        1e-3 * autoregressive(rng, n, 0.5),
        np.linspace(70, 71, n) + 0.05 * rng.normal(size=n),
        rng.normal(size=n).cumsum(),
        np.round(autoregressive(rng, n, 0.8)),
        np.ones(n),
    ]
    return np.column_stack([1e3 * flow, *others]), cuts
