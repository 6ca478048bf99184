"""A near-optimum of the paper's objective in linear time, from Nyström features."""

import numpy as np

from kcsr import FastSegmenter

NAME = "Fast"
CONTIGUOUS = True
FINDS_COUNT = True


def segment(
    X: np.ndarray, n_segments: int | str, sigma: float, seed: int, balance: float = 0.0
) -> np.ndarray:
    return FastSegmenter(n_segments, sigma=sigma, balance=balance, random_state=seed).fit_predict(X)


def segment_jointly(
    sequences: list[np.ndarray],
    n_segments: int | str,
    sigma: float,
    seed: int,
    balance: float = 0.0,
) -> list[np.ndarray]:
    model = FastSegmenter(n_segments, sigma=sigma, balance=balance, random_state=seed)
    return model.fit_predict(sequences)


def memory(n: int, d: int) -> int:
    """The labels, a few thousand samples in float64, and buffers of fixed size."""
    return 8 * (n + 4096 * d) + 50_000_000
