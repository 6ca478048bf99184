"""Samples as the points that the solvers compare.

The solvers work with D = ½‖φ(x) − φ(y)‖², which is 1 − K for the RBF kernel. A segment's scatter
is the sum of D over its ordered pairs, divided by its length. For points at squared distance q,
D is 1 − 2^(−q) under the RBF kernel and q·unit² under the others.
"""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from kcsr._core.checks import BLOCK_VALUES, row_blocks
from kcsr._core.kernels import Kernel, middle, squared_norms

FARTHEST = 1e150  # squared distances stay finite
CANCELLING = 1e-3  # a squared distance this far below the squared norms has lost three digits

Values = TypeVar("Values", float, np.ndarray)


class Embedding:
    def __init__(self, kernel: Kernel, signals: Sequence[np.ndarray]) -> None:
        self.kernel = kernel
        self.is_rbf = kernel.name == "rbf"
        self.center = kernel.center
        self.unit = 1.0
        if kernel.name == "cosine":
            self.center = kernel.embed(kernel.center[None])[0]
        elif kernel.name == "linear":
            blocks = (block for signal in signals for _, block in row_blocks(signal))
            self.unit = max(float(np.abs(block - self.center).max()) for block in blocks) or 1.0
        width = kernel.sigma * math.sqrt(math.log(2)) if self.is_rbf else self.unit
        self.scale = min(math.sqrt(0.5) / width, np.finfo(np.float64).max)

    def points(self, rows: np.ndarray) -> np.ndarray:
        if self.kernel.name == "cosine":
            rows = self.kernel.embed(rows)
        with np.errstate(over="ignore"):
            points = np.subtract(rows, self.center, dtype=np.float64, order="C")
            points *= self.scale
        return points.clip(-FARTHEST, FARTHEST, out=points)

    def paired(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """D of each point on the left and the one beside it on the right."""
        return self._from_squares(squared_norms(left - right))

    def all_pairs(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """[a, b]: D of left[a] and right[b], to about 13 digits; 0 for equal points."""
        center = middle(left)
        near_left, near_right = left - center, right - center
        sizes = squared_norms(near_left)[:, None] + squared_norms(near_right)
        squares = (-2 * near_left) @ near_right.T
        squares += sizes
        sizes *= CANCELLING
        unsure = np.flatnonzero(squares < sizes)
        for some in np.array_split(unsure, len(unsure) * left.shape[1] // BLOCK_VALUES + 1):
            rows, columns = np.divmod(some, len(right))
            squares[rows, columns] = squared_norms(left[rows] - right[columns])
        return self._from_squares(squares)

    def to_internal(self, value: float) -> float:
        """From the objective's units to those of the points."""
        return min(value / self.unit / self.unit, 1e200)

    def to_objective(self, value: Values) -> Values:
        return value * self.unit * self.unit

    def _from_squares(self, squares: np.ndarray) -> np.ndarray:
        if self.is_rbf:
            squares *= -math.log(2)
            np.negative(np.expm1(squares, out=squares), out=squares)
        return squares
