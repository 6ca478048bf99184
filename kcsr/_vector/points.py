"""Samples as the points that the compiled loops read.

The solvers work with D = ½‖φ(x) − φ(y)‖², which is 1 − K for the RBF kernel. A segment's scatter
is the sum of D over its ordered pairs, divided by its length. For points at squared distance q,
D is 1 − 2^(−q) under the RBF kernel and q·unit² under the others.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from kcsr._core.checks import row_blocks
from kcsr._core.compile import compiled
from kcsr._core.kernels import Kernel
from kcsr._vector.tiles import whole_tiles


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

    def points(self, rows: np.ndarray, dtype: Any) -> np.ndarray:
        """The rows' points, followed by zeros up to whole tiles."""
        points = np.empty((whole_tiles(len(rows)), rows.shape[1]), dtype)
        points[len(rows) :] = 0
        limit = float(np.finfo(dtype).max) / 4  # differences stay finite
        for start, block in row_blocks(rows):
            if self.kernel.name == "cosine":
                block = self.kernel.embed(block)
            # Two types of input keep the compiled variants few.
            block = np.require(
                block, "f" if block.dtype == np.float32 else "d", ["C", "A", "E"]
            ).view()
            block.flags.writeable = False
            _shift_and_scale(block, self.center, self.scale, limit, points[start:])
        return points

    def to_internal(self, value: float) -> float:
        """From the objective's units to those of the points."""
        return min(value / self.unit / self.unit, 1e200)

    def to_objective(self, value: Any) -> Any:
        return value * self.unit * self.unit


@compiled()
def _shift_and_scale(
    rows: np.ndarray, center: np.ndarray, scale: float, limit: float, out: np.ndarray
) -> None:
    for row in range(len(rows)):
        for feature in range(len(center)):
            value = (rows[row, feature] - center[feature]) * scale
            out[row, feature] = min(max(value, -limit), limit)
