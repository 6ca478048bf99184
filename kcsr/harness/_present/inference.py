"""Whether one method differs from others, and by how much.

Differences come as a row for each vote or series, and a column for each other method.
"""

import math

import numpy as np
from scipy.special import ndtri, stdtrit

from kcsr.harness._present.statistics import DECIMALS, LEVEL

SEED = 0
MOST_ENUMERATED = 14  # votes; beyond them, as many choices of signs are drawn at random
N_RESAMPLES = 2000


def sign_flip_test(differences: np.ndarray) -> np.ndarray:
    """Each column's two-sided p: how often other signs take the mean as far from zero.

    It is SciPy's `permutation_test` as one matrix product, which is quick enough to simulate.
    """
    n = len(differences)
    if n <= MOST_ENUMERATED:
        flips = (np.arange(2**n)[:, np.newaxis] >> np.arange(n)) & 1
    else:
        flips = np.random.default_rng(SEED).integers(2, size=(2**MOST_ENUMERATED, n), dtype=np.int8)
        flips[0] = 0  # the observed signs count too, or p could be zero
    sums = np.abs((1.0 - 2 * flips) @ differences)
    return (sums >= sums[0] - 10.0**-DECIMALS).mean(axis=0)


def votes_needed(n_rivals: int) -> int:
    """With fewer, even a method that wins every vote is not significant after Holm's correction."""
    return 1 + math.ceil(math.log2(n_rivals / LEVEL))


def resampled_interval(sets: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The mean of the sets' means, and the ends of its 95% interval (NaN for a single series).

    Each resample draws sets, and then series within each drawn set.
    """
    rng = np.random.default_rng(SEED)
    within = []
    for series in sets:
        n = len(series)
        within.append(rng.multinomial(n, np.full(n, 1 / n), N_RESAMPLES) @ series / n)
    drawn = [rng.integers(size, size=(N_RESAMPLES, len(sets))) for size in (len(sets), N_RESAMPLES)]
    means = np.array(within)[tuple(drawn)].mean(axis=1)
    mean = np.mean([series.mean(axis=0) for series in sets], axis=0)

    # Percentiles are too narrow for few votes, just as the normal interval is beside Student's.
    n, tail = len(sets) if sets[1:] else len(sets[0]), 1 - LEVEL / 2
    stretch = stdtrit(n - 1, tail) / ndtri(tail) * math.sqrt(n / (n - 1)) if n > 1 else math.nan
    low, high = mean + stretch * (np.quantile(means, [1 - tail, tail], axis=0) - mean)
    return mean, low.clip(-1, 1), high.clip(-1, 1)
