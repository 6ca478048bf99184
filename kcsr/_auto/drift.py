"""Whether a channel's level wanders or steps."""

import math
from functools import cache

import numpy as np

from kcsr._auto.partitions import BestPartitions, without_short

BLOCKS = 64
MOST_STEPS = 12
STEP_PRICE = 2  # in cosines: a step has a height and a place
SLOW = 0.8  # the usual move to the next block over that to the third; 1 for steps in quick noise
REBOUND = 0.5  # of the autocorrelation; a level that swings so regularly is part of a pattern
JUMP = 0.7  # standard deviations beyond the largest move that Gaussian noise is expected to make


def drifts(channel: np.ndarray, window_blocks: int) -> bool:
    return _is_slow_noise(channel, window_blocks) or _is_curve(channel)


def _is_slow_noise(channel: np.ndarray, blocks: int) -> bool:
    """Is it slow and irregular, with no move that stands out, from one sample to one block?

    Between blocks, noise with a long memory looks like steps, but a true step is abrupt.
    """
    means = _centred_means(channel, blocks)
    if blocks < BLOCKS or _usual_move(means, 1) >= SLOW * _usual_move(means, 3):
        return False
    products = np.correlate(means, means, "full")[blocks - 1 :][: blocks // 4]
    if (products - np.minimum.accumulate(products)).max() > REBOUND * products[0]:
        return False
    while len(channel) > blocks // 2:
        moves = np.abs(np.diff(channel))
        deviation = math.sqrt(math.pi / 2) * moves.mean()
        if moves.max() > (math.sqrt(2 * math.log(len(channel))) + JUMP) * deviation:
            return False
        channel = channel[:-1:2] + channel[1::2]
    return True


def _usual_move(means: np.ndarray, lag: int) -> float:
    return np.sort(np.abs(means[lag:] - means[:-lag]))[(len(means) - lag) // 2]


def _centred_means(channel: np.ndarray, blocks: int) -> np.ndarray:
    size = len(channel) // blocks
    means = channel[: blocks * size].reshape(blocks, size).mean(axis=1).astype(np.float64)
    return means - means.mean()


def _is_curve(channel: np.ndarray) -> bool:
    """Do a few slow cosines describe the means of its blocks better than a few steps, by BIC?"""
    blocks = min(BLOCKS, len(channel))
    means = _centred_means(channel, blocks)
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
