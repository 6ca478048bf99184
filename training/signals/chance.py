"""Random choices, and the sources of noise from which signals are built."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from scipy.signal import lfilter

Item = TypeVar("Item")


class Chance(np.random.Generator):
    def __init__(self, *seed: int) -> None:
        super().__init__(np.random.PCG64(list(seed)))

    def maybe(self, probability: float) -> bool:
        return bool(self.random() < probability)

    def between(self, low: float, high: float) -> float:
        """As likely to be in any factor of two as in another."""
        return float(np.exp(self.uniform(np.log(low), np.log(max(low, high)))))

    def one_of(self, items: Sequence[Item], weights: Sequence[float] | None = None) -> Item:
        shares = None if weights is None else np.divide(weights, sum(weights))
        return items[self.choice(len(items), p=shares)]

    def sign(self) -> int:
        return self.one_of([-1, 1])


def unit(values: np.ndarray) -> np.ndarray:
    return (values - values.mean()) / (values.std() + 1e-12)


def lagged(values: np.ndarray, lag: float) -> np.ndarray:
    """As a sluggish sensor would follow them."""
    kept = np.exp(-1 / lag)
    return values[0] + lfilter([1 - kept], [1, -kept], values - values[0])


def remembering(rng: Chance, n: int, memory: float) -> np.ndarray:
    """Autoregressive noise of variance 1, which forgets in about `memory` samples."""
    kept = np.exp(-1 / memory)
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], rng.normal(size=n), zi=[rng.normal()])[0]


def smooth(rng: Chance, n: int, scale: float) -> np.ndarray:
    """A curve of about variance 1 that turns every `scale` samples."""
    places = np.arange(n) / max(scale, 1) + rng.random()
    knots, index = rng.normal(size=int(places[-1]) + 4), places.astype(np.intp)
    t = places - index
    basis = (1 - t) ** 3, 3 * t**3 - 6 * t**2 + 4, 3 * (t + t**2 - t**3) + 1, t**3
    return np.sum([part * knots[index + i] for i, part in enumerate(basis)], axis=0) / 4.2


def resonant(rng: Chance, n: int, period: float, sharpness: float) -> np.ndarray:
    """Noise of variance 1 that rings for about `sharpness` periods."""
    radius, angle = np.exp(-1 / (sharpness * period)), 2 * np.pi / period
    run_in = min(int(3 * sharpness * period) + 8, 4000)
    poles = [1, -2 * radius * np.cos(angle), radius**2]
    return unit(lfilter([1], poles, rng.normal(size=n + run_in)))[run_in:]


def events(rng: Chance, n: int, gap: float, length: float) -> np.ndarray:
    """Spikes of any height every `gap` samples or so, which fade in `length`."""
    heights = (rng.random(n) < 1 / gap) * rng.lognormal(0, rng.uniform(0.1, 1), n)
    return lfilter([1], [1, -np.exp(-1 / length)], heights)


def noise(rng: Chance, n: int, longest_memory: float) -> np.ndarray:
    """Of any everyday kind, and of a size of about 1."""
    memory = rng.between(0.5, longest_memory)
    white = rng.normal(size=n)
    kinds = [
        lambda: white,
        lambda: remembering(rng, n, memory),
        lambda: rng.standard_t(rng.between(1, 5), n) * 0.7,
        lambda: rng.sign() * np.exp(rng.uniform(0.3, 1.2) * remembering(rng, n, memory / 3)),
        lambda: rng.uniform(-1.7, 1.7, n),
        lambda: resonant(rng, n, 2 + 4 * memory, rng.between(0.15, 1.5)),
        lambda: 0.7 * remembering(rng, n, memory) + rng.uniform(0.1, 0.9) * white,
        lambda: unit(rng.poisson(rng.between(0.2, 10), n)),
        lambda: unit((rng.random(n) < rng.uniform(0.1, 0.9)) + rng.between(0.01, 0.3) * white),
    ]
    return rng.one_of(kinds, [6, 4, 1.5, 1.2, 0.4, 1, 2, 0.7, 0.5])()


def wander(rng: Chance, n: int) -> np.ndarray:
    """A slow movement that is no change."""
    times = np.linspace(0, 1, n)
    kinds = [
        lambda: times * rng.sign(),
        lambda: smooth(rng, n, n * rng.between(0.03, 0.7)),
        lambda: rng.normal(size=n).cumsum(),
        lambda: remembering(rng, n, n * rng.between(0.01, 0.1)),
        lambda: np.sin(2 * np.pi * (times * rng.between(1, 12) + rng.random())),
    ]
    return unit(rng.one_of(kinds)())
