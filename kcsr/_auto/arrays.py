"""Small operations along the last axis of an array."""

import numpy as np


def usual(sizes: np.ndarray) -> np.ndarray:
    """The mean without the largest quarter. It moves less than a median when data is added."""
    kept = max(1, 3 * sizes.shape[-1] // 4)
    return np.sort(sizes)[..., :kept].sum(axis=-1, keepdims=True) / kept


def median(values: np.ndarray) -> np.ndarray:
    """With the axis kept. On small arrays this is several times as fast as NumPy's."""
    ordered, n = np.sort(values), values.shape[-1]
    return (ordered[..., (n - 1) // 2, None] + ordered[..., n // 2, None]) / 2


def ranks(values: np.ndarray) -> np.ndarray:
    """Between 0 and 1."""
    n = values.shape[-1]
    ranked = np.empty(values.shape, np.float32)
    np.put_along_axis(ranked, values.argsort(), (np.arange(n, dtype=np.float32) + 0.5) / n, -1)
    return ranked


def pooled(values: np.ndarray, count: int, join: np.ufunc = np.add) -> np.ndarray:
    """Join each run of `count` values, which is a power of two."""
    for _ in range(count.bit_length() - 1):
        values = join(values[..., ::2], values[..., 1::2])
    return values


def padded(values: np.ndarray, before: int, after: int) -> np.ndarray:
    """With the first and the last value repeated."""
    ends = values[..., :1].repeat(before, -1), values[..., -1:].repeat(after, -1)
    return np.concatenate([ends[0], values, ends[1]], axis=-1)


def spread_rows(n: int, most: int) -> np.ndarray:
    """All of n rows, or `most` of them, evenly spread but in step with no period."""
    if n <= most:
        return np.arange(n)
    return ((np.arange(most) + np.random.default_rng(0).random(most)) * n / most).astype(np.intp)
