"""Whether a channel's level wanders or steps."""

from functools import cache

import numpy as np

from kcsr._auto.partitions import BestPartitions, without_short

BLOCKS = 64
MOST_STEPS = 12
STEP_PRICE = 2  # in cosines: a step has a height and a place


def drifts(channel: np.ndarray) -> bool:
    """Do a few slow cosines describe the means of its blocks better than a few steps, by BIC?"""
    blocks = min(BLOCKS, len(channel))
    size = len(channel) // blocks
    means = channel[: blocks * size].reshape(blocks, size).mean(axis=1).astype(np.float64)
    means -= means.mean()
    total = means @ means
    if total == 0 or blocks < BLOCKS:
        return False

    def criterion(explained: np.ndarray, price: float) -> float:
        left = np.maximum(1 - explained / total, 1e-12)
        return float((blocks * np.log(left) + price * np.log(blocks) * np.arange(len(left))).min())

    smooth = criterion(np.append(0, np.cumsum((_cosines() @ means) ** 2)), 1)
    if smooth >= 0:
        return False
    edges, sums = np.arange(blocks + 1), np.r_[0, means.cumsum()]
    scores = (sums[:, None] - sums) ** 2 / np.maximum(edges[:, None] - edges, 1)
    by_steps = BestPartitions(without_short(scores, edges, 1), MOST_STEPS + 1).totals
    return smooth < criterion(by_steps, STEP_PRICE)


@cache
def _cosines() -> np.ndarray:
    orders = np.arange(1, STEP_PRICE * MOST_STEPS + 1)[:, None]
    return np.sqrt(2 / BLOCKS) * np.cos(np.pi * orders * (np.arange(BLOCKS) + 0.5) / BLOCKS)
