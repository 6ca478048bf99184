"""What the optimal objectives of 1, 2, ... segments say about the count.

The penalty has the shape of Lebarbier (2005), as in the kernel change-point method of Arlot,
Celisse and Harchaoui (2019). Counts far above the true one only fit noise, so the objective
falls along the penalty's shape there; twice that slope is the penalty's weight.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from kcsr._search.noise import Noise
from kcsr._search.optima import Solutions

NOISE_FROM = 0.6  # counts above this share of the largest are taken to fit noise only
ROUNDING = 1e-11  # of the one-segment objective; smaller gains must not buy segments
SURPRISE_MARGIN = 1.0  # beyond ln n, which the best of n places reaches by chance
CLEAR_SHARE = 0.75


class Curve:
    def __init__(self, solutions: Solutions, noises: Sequence[Noise]) -> None:
        self.solutions, self.noises = solutions, noises
        self.objectives = solutions.objectives
        self.n_samples = max(len(noise.deviations) for noise in noises)
        counts = np.arange(1, len(self.objectives) + 1)
        self.shape = counts * (2 * np.log(self.n_samples / counts) + 5)
        self.last_trusted = min(int(NOISE_FROM * len(counts)), len(counts) - 2)

    def weight(self) -> float:
        """The penalty's weight, by the slope heuristic."""
        shape, objectives = self.shape[self.last_trusted :], self.objectives[self.last_trusted :]
        centered = shape - shape.mean()
        slope = -(centered * objectives).sum() / (centered**2).sum()
        return max(2 * slope, ROUNDING * self.objectives[0])

    def count(self, weight: float, most: int | None = None) -> int:
        """The best count under the penalty, less the last cuts if chance explains them."""
        count = int(np.argmin((self.objectives + weight * self.shape)[:most])) + 1
        while count > 1:
            fewer = self._step_back(count)
            if self._beats_chance(fewer, count):
                break
            count = fewer
        return count

    def is_too_short(self) -> bool:
        """Whether the counts that should fit noise gain more than independent noise allows."""
        if self.last_trusted < 1:
            return False
        gains = self.objectives[self.last_trusted - 1] - self.objectives[self.last_trusted :]
        count = self.last_trusted + 1 + int(np.argmax(gains / np.arange(1, len(gains) + 1)))
        return self._beats_chance(self._step_back(count), count)

    def is_settled(self) -> bool:
        """Whether the last counts fit noise: independent, or else far weaker than many cuts."""
        if not self.is_too_short():
            return True
        return self.is_clear() and 4 * self.count(self.weight()) >= self.last_trusted

    def is_clear(self) -> bool:
        """Whether most of the cuts would pay a far higher penalty, unlike those through a drift.

        The bar is lower if the segments leave no more scatter than neighbours show.
        """
        weight = self.weight()
        count = self.count(weight)
        expected = sum(noise.variance * (len(noise.deviations) - count) for noise in self.noises)
        factor = 2 if self.objectives[count - 1] < 1.25 * expected else 10
        return count > 2 and self.count(factor * weight) >= CLEAR_SHARE * count

    def _step_back(self, count: int) -> int:
        """The smaller count that loses least for each cut; a short segment takes two at once."""
        losses = self.objectives[: count - 1] - self.objectives[count - 1]
        losses = losses / np.arange(count - 1, 0, -1)
        return int(np.flatnonzero(losses <= losses.min() + 1e-6 * abs(losses.min()))[-1]) + 1

    def _beats_chance(self, fewer: int, more: int) -> bool:
        gain = self.objectives[fewer - 1] - self.objectives[more - 1]
        if gain <= ROUNDING * self.objectives[0]:
            return False
        gain *= min(1, 2 / (more - fewer)) / len(self.noises)
        surprises = []
        for noise, before, after in zip(
            self.noises, self.solutions.edges(fewer), self.solutions.edges(more), strict=True
        ):
            new = sorted(set(pairwise(after.tolist())) - set(pairwise(before.tolist())))
            start, end = min(new, key=lambda segment: segment[1] - segment[0])
            surprises.append(noise.surprise(gain, end - start, (start, end)))
        return bool(np.mean(surprises) > math.log(self.n_samples) + SURPRISE_MARGIN)
