"""What chance alone can gain by a cut, if the samples of a segment are independent.

The noise is measured among neighbours, so that changes hardly enter. Rounded and sparse signals
have little variance but large single deviations, which Bennett's inequality takes into account.
"""

import math
from collections.abc import Sequence

import numpy as np

from kcsr._core.checks import BLOCK_VALUES
from kcsr._core.embedding import Embedding

N_DIRECTIONS = 64
CAUTION = 2  # the size of rare deviations is estimated from few, and adjacent ones go unseen


class Noise:
    def __init__(self, signal: np.ndarray, embedding: Embedding) -> None:
        self.deviations = _squared_deviations(signal, embedding)
        self.variance = max(float(self.deviations.mean()), 0.0)
        self.concentration = self.spike = 0.0
        if self.variance:
            self.concentration = _concentration(signal, embedding, self.deviations)
            # The squared size of rare deviations, from the kurtosis that Gaussian noise lacks.
            relative = float(np.var(self.deviations / self.variance))
            self.spike = CAUTION * max(relative - 5 * self.concentration**2, 0.0) * self.variance

    def surprise(self, gain: float, length: float, place: Sequence[int]) -> float:
        """About −ln of the chance that noise gains so much by setting `length` samples apart.

        The noise may be stronger than elsewhere in the segment that `place` bounds.
        """
        variance = max(self.variance, float(self.deviations[slice(*place)].mean()))
        if gain <= variance:
            return 0.0
        along_one_direction = self.concentration * variance
        if not along_one_direction:
            return math.inf
        gaussian = (gain - variance) / along_one_direction / 2
        excess = math.sqrt(2 * gaussian * self.spike / along_one_direction / length)
        if excess < 1e-3:
            return gaussian
        return gaussian * 2 * ((1 + excess) * math.log1p(excess) - excess) / excess**2


def _squared_deviations(signal: np.ndarray, embedding: Embedding) -> np.ndarray:
    """Of each sample from its segment's mean: the product of its differences to both neighbours."""
    deviations = np.zeros(len(signal))
    step = max(BLOCK_VALUES // 4 // signal.shape[1], 16)
    for start in range(0, len(signal) - 2, step):
        points = embedding.points(signal[start : start + step + 2])
        steps = embedding.paired(points[:-1], points[1:])
        products = steps[:-1] + steps[1:] - embedding.paired(points[:-2], points[2:])
        limit = 8 * np.minimum(steps[:-1], steps[1:])  # one large step is a change, not noise
        deviations[start + 1 : start + len(points) - 1] = products.clip(-limit, limit)
    return deviations


def _concentration(signal: np.ndarray, embedding: Embedding, deviations: np.ndarray) -> float:
    """The covariance's Frobenius norm over its trace: 1 for noise along a line, 1/√d if round."""
    totals = np.cumsum(np.abs(deviations))
    rows = np.searchsorted(totals, (np.arange(N_DIRECTIONS) + 0.5) / N_DIRECTIONS * totals[-1])
    points = embedding.points(signal[np.concatenate([rows, rows - 1])])
    values = embedding.all_pairs(points, points).reshape(2, N_DIRECTIONS, 2, N_DIRECTIONS)
    products = values[0, :, 1] + values[1, :, 0] - values[0, :, 0] - values[1, :, 1]
    lengths = np.sqrt(np.diag(products))
    cosines = (products / lengths / lengths[:, None]).clip(-1, 1)
    return math.sqrt(np.square(cosines[np.triu_indices(N_DIRECTIONS, 1)]).mean())
