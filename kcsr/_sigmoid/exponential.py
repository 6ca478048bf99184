"""The RBF kernel's exponential for compiled loops, where NumPy's does not vectorise."""

import numpy as np

from kcsr._core.compile import compiled


@compiled(fastmath=True, inline="always")
def expm1(exponent: float) -> np.float32:
    """exp(x) − 1 for x ≤ 0 to float32 precision."""
    one = np.float32(1)
    x = min(max(np.float32(exponent), np.float32(-64)), np.float32(0)) * np.float32(1 / 64)
    value = x * (one + x * (np.float32(1 / 2) + x * (np.float32(1 / 6) + x * np.float32(1 / 24))))
    for _ in range(6):  # each round doubles x
        value *= value + np.float32(2)
    return value
