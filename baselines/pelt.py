"""ruptures' PELT (Killick, Fearnhead and Eckley, 2012): the best cuts under a penalty."""

import math
from typing import Self

import numpy as np
from ruptures import KernelCPD, Pelt
from ruptures.base import BaseCost
from ruptures.costs import CostAR
from sklearn.preprocessing import StandardScaler

NAME = "PELT"
BENCHMARKS = ["compare"]
CONTIGUOUS = True
FINDS_COUNT = True
REQUIRES = ["ruptures"]
GRID = {"cost": ["l2", "ar"], "penalty": [1, 2, 4, 8, 16, 32]}

MOST_POSITIONS = 500  # that are tried with the cost "ar", as the time grows with their square
SMALLEST_JUMP = 5  # ruptures' default
ROUNDING = 1e-12  # for each sample: a smaller sum of squares is taken for zero
PREDICTABLE = 1e-9  # a channel of which the autoregression leaves a smaller share has no change


class Autoregressive(BaseCost):
    """ruptures' cost "ar" from running sums, for segments that start at multiples of `jump`.

    Its own fits each segment anew, and mixes up the samples of several channels. Here each channel
    has its own fit, and is scaled so that the whole series costs n, as it does with "l2".
    """

    model = "ar from running sums"
    min_size = CostAR().min_size

    def __init__(self, jump: int) -> None:
        self._jump = jump

    def fit(self, signal: np.ndarray) -> Self:
        self.signal, n = signal, len(signal)
        sums = np.stack([self._running_products(channel) for channel in signal.T], axis=-1)
        variances = _residuals(sums[:, :, -1], ROUNDING * n) / n
        weights = (variances > PREDICTABLE) / np.maximum(variances, PREDICTABLE)
        self._costs = [
            (_residuals(sums[:, :, [end]] - sums[:, :, :end], ROUNDING * n) @ weights).tolist()
            for end in range(sums.shape[2])
        ]
        return self

    def error(self, start: int, end: int) -> float:
        return self._costs[math.ceil(end / self._jump)][start // self._jump]

    def _running_products(self, channel: np.ndarray) -> np.ndarray:
        """The sums of products of the regressors and the sample, up to each position."""
        own = CostAR().fit(np.ascontiguousarray(channel))
        blocks = np.split(np.c_[own.covar, own.signal], range(0, len(channel), self._jump))
        return np.stack([block.T @ block for block in blocks], axis=-1).cumsum(axis=-1)


def prepare(X: np.ndarray, cost: str = "l2") -> KernelCPD | Pelt | None:
    """The search for changes of the mean ("l2") or of an autoregression ("ar"), if a cut fits."""
    if cost == "l2":
        search = KernelCPD("linear")  # with a penalty, this is Pelt("l2", jump=1) in C
    elif cost == "ar":
        jump = max(SMALLEST_JUMP, math.ceil(len(X) / MOST_POSITIONS))
        search = Pelt(custom_cost=Autoregressive(jump), jump=jump)
    else:
        raise ValueError(f"cost={cost!r} is not known; valid ones: l2, ar")
    if len(X) < 2 * search.min_size:
        return None
    return search.fit(StandardScaler().fit_transform(X.astype(np.float64)))


def segment(search: KernelCPD | Pelt | None, penalty: float = 4) -> list[int]:
    """Each cut costs `penalty` · d ln n."""
    if search is None:
        return []
    n, d = search.cost.signal.shape
    return list(map(int, search.predict(pen=penalty * d * np.log(n))[:-1]))


def _residuals(products: np.ndarray, zero: float) -> np.ndarray:
    """The squared error of least squares, by eliminating one regressor after another."""
    while len(products) > 1:
        pivot, row = products[0, 0], products[0, 1:]
        products = products[1:, 1:] - row[:, None] * (row / np.where(pivot > zero, pivot, np.inf))
    return np.maximum(products[0, 0], 0)
