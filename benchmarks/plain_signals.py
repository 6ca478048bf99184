"""Signals whose answer anyone sees at a glance, at any length, period and level of noise.

They share no code with the signals that the network is trained on, but are of kinds found there.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from benchmarks.auto_signals import Rng, autoregressive
from kcsr import AutoSegmenter


class Plain(NamedTuple):
    values: np.ndarray
    cuts: list[int]
    margin: float = 3  # samples by which a cut may be off
    times: np.ndarray | None = None
    surer_than: float = 0  # a probability

    def is_solved_by(self, estimator: AutoSegmenter) -> bool:
        found = estimator.fit(self.values, times=self.times).change_points_
        if len(found) != len(self.cuts) or (estimator.probabilities_ <= self.surer_than).any():
            return False
        return bool((abs(found - self.cuts) <= self.margin).all())


def _between(rng: Rng, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def _places(rng: Rng, n: int, count: int) -> list[int]:
    shares = rng.uniform(1, 2.5, count + 1).cumsum()
    return (n * shares[:-1] / shares[-1]).astype(int).tolist()


def _after(n: int, cuts: list[int]) -> np.ndarray:
    """1 in every other segment, and else 0."""
    return np.searchsorted(cuts, np.arange(n), "right") % 2


def _seasons(rng: Rng, fewest: float, most: float) -> tuple[np.ndarray, int]:
    """From about -1 to 1, in noise; and the period."""
    period = int(rng.choice([7, 12, 24, 30, 52, 96]))
    angles = (
        2 * np.pi * (np.arange(int(period * _between(rng, fewest, most))) / period + rng.random())
    )
    values = np.sin(angles) + rng.uniform(0, 0.4) * np.sin(2 * angles + rng.uniform(0, 6))
    return values + _between(rng, 0.03, 0.2) * rng.normal(size=len(values)), period


def step_under_seasons(rng: Rng) -> Plain:
    values, _ = _seasons(rng, 8, 60)
    cuts = _places(rng, len(values), 1)
    return Plain(values + rng.choice([-1, 1]) * rng.uniform(1, 3) * _after(len(values), cuts), cuts)


def a_few_seasons(rng: Rng) -> Plain:
    return Plain(_seasons(rng, 3, 8)[0], [])


def change_in_the_last_rows(rng: Rng) -> Plain:
    values, _ = _seasons(rng, 10, 60)
    if rng.random() < 0.4:
        values = 0.4 * rng.normal(size=len(values))
    cut = len(values) - int(rng.integers(5, 13))
    values[cut:] = rng.choice([-1, 1]) * rng.uniform(3, 6) + rng.uniform(0.2, 1) * values[cut:]
    return Plain(values, [cut])


def step_during_growth(rng: Rng) -> Plain:
    n = int(_between(rng, 100, 3000))
    cuts, height = _places(rng, n, 1), rng.choice([-1, 1]) * _between(rng, 0.1, 0.5)
    noise = height * _between(rng, 0.03, 0.15) * rng.normal(size=n)
    return Plain(np.linspace(0, 1, n) + height * _after(n, cuts) + noise, cuts)


def bend_during_growth(rng: Rng) -> Plain:
    n = int(_between(rng, 100, 3000))
    cuts = _places(rng, n, 1)
    slopes = 1 + rng.choice([-2, -1, 2, 4]) * _after(n, cuts)
    noise = _between(rng, 0.003, 0.02) * rng.normal(size=n)
    return Plain(slopes.cumsum() / n + noise, cuts, max(3, n / 50))


def rise_with_resets(rng: Rng) -> Plain:
    n = int(_between(rng, 200, 5000))
    cuts = _places(rng, n, int(rng.integers(1, 4)))
    ramps = np.concatenate([np.arange(length) for length in np.diff([0, *cuts, n])])
    return Plain(ramps * (len(cuts) + 1) / n + _between(rng, 0.02, 0.1) * rng.normal(size=n), cuts)


def episode_in_a_rhythm(rng: Rng) -> Plain:
    values, period = _seasons(rng, 12, 60)
    (start,) = _places(rng, len(values), 1)
    end = start + max(8, int(period * rng.uniform(0.4, 2)))
    level = rng.choice([-1, 1]) * rng.uniform(3, 6)
    values[start:end] = level + 0.1 * rng.normal(size=end - start)
    return Plain(values, [start, end])


def episodes_in_correlated_noise(rng: Rng) -> Plain:
    n = int(_between(rng, 600, 10_000))
    starts = _places(rng, n, int(rng.integers(1, 5)))
    cuts = [cut for start in starts for cut in (start, start + int(n * rng.uniform(0.03, 0.07)))]
    noise = autoregressive(rng, n, rng.uniform(0.3, 0.85))
    return Plain(noise + _after(n, cuts) * (rng.uniform(7, 12) + rng.random() * noise), cuts)


def steps_in_noise(rng: Rng) -> Plain:
    n = int(_between(rng, 80, 20_000))
    cuts = _places(rng, n, int(rng.integers(1, 6)))
    return Plain(_between(rng, 3, 10) * _after(n, cuts) + rng.normal(size=n), cuts)


def change_of_spread(rng: Rng) -> Plain:
    n = int(_between(rng, 300, 10_000))
    cuts = _places(rng, n, int(rng.integers(1, 3)))
    sizes = rng.uniform(3, 8) ** (rng.choice([-1, 1]) * _after(n, cuts))
    return Plain(sizes * rng.normal(size=n), cuts, max(15, n / 100))


def change_of_rhythm(rng: Rng) -> Plain:
    period = _between(rng, 8, 80)
    n = int(period * _between(rng, 40, 150))
    cuts = _places(rng, n, int(rng.integers(1, 3)))
    angles = np.cumsum(2 * np.pi / period / rng.uniform(1.5, 2.5) ** _after(n, cuts))
    return Plain(np.sin(angles) + _between(rng, 0.03, 0.3) * rng.normal(size=n), cuts, period)


def step_among_idle_channels(rng: Rng) -> Plain:
    values, cuts, margin, *_ = steps_in_noise(rng)
    idle = [
        autoregressive(rng, len(values), rng.uniform(0, 0.9)) for _ in range(rng.integers(2, 8))
    ]
    return Plain(np.column_stack([values, *idle]), cuts, margin)


PLAIN: dict[str, Callable[[Rng], Plain]] = {
    make.__name__.replace("_", " "): make
    for make in (
        *(step_under_seasons, a_few_seasons, change_in_the_last_rows, step_during_growth),
        *(bend_during_growth, rise_with_resets, episode_in_a_rhythm, episodes_in_correlated_noise),
        *(steps_in_noise, change_of_spread, change_of_rhythm, step_among_idle_channels),
    )
}
