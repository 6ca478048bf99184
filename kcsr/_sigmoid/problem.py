"""One fit's data and settings, and the way from γ to change points."""

from collections.abc import Sequence

import numpy as np

from kcsr._core.checks import row_blocks
from kcsr._core.kernels import Kernel, squared_norms
from kcsr._sigmoid.relaxed import Relaxation, spans_of

START_SPREAD = 0.25


class Problem:
    """The joined sequences, in units in which the kernel's values are about 1.

    Only the linear kernel has a scale to remove. J in the user's units is J × unit².
    """

    def __init__(
        self, signals: Sequence[np.ndarray], kernel: Kernel, n_segments: int, balance: float
    ) -> None:
        self.X = signals[0] if len(signals) == 1 else np.concatenate(signals)
        self.lengths = np.array([len(signal) for signal in signals])
        self.kernel = kernel
        self.n_segments = n_segments
        self.unit = _typical_norm(self.X, kernel) if kernel.name == "linear" else 1.0
        self.balance = balance / self.unit / self.unit
        self.relaxation = Relaxation(spans_of(self.lengths), self.balance)

    def embed(self, rows: np.ndarray) -> np.ndarray:
        points = self.kernel.embed(rows)
        return points if self.unit == 1 else points / self.unit

    def in_user_units(self, values: Sequence[float] | np.ndarray) -> np.ndarray:
        return np.asarray(values) * self.unit * self.unit

    def equal_start(self) -> np.ndarray:
        return np.zeros((len(self.lengths), self.n_segments))

    def random_start(self, rng: np.random.Generator) -> np.ndarray:
        return rng.normal(1.0, START_SPREAD, (len(self.lengths), self.n_segments))

    def change_points(self, gamma: np.ndarray) -> np.ndarray:
        """One row per sequence. Midpoints with no sample between them are pushed apart."""
        before = self.relaxation.spans[:, :1] - 1
        points = np.floor(self.relaxation.midpoints(gamma) - before).astype(np.int64)
        earliest = np.arange(1, self.n_segments)
        spare = np.clip(points - earliest, 0, self.lengths[:, None] - self.n_segments)
        return earliest + np.maximum.accumulate(spare, axis=1)


def _typical_norm(X: np.ndarray, kernel: Kernel) -> float:
    largest = max(np.abs(kernel.embed(block)).max() for _, block in row_blocks(X))
    if largest == 0:
        return 1.0
    total = sum(squared_norms(kernel.embed(block) / largest).sum() for _, block in row_blocks(X))
    return float(largest * np.sqrt(total / len(X)))
