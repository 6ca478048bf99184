"""Kinds of generated series in which nothing changes."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from kcsr.harness import Recording

DECIMALS = 4  # so that the last bits of a machine's arithmetic do not reach the data


def unchanging(lengths: list[int], periods: list[int], seed: int) -> Iterator[Recording]:
    """Each kind at each length, with that length's period for the seasons."""
    # Unlike default_rng, this generator is promised to give the same numbers in every release.
    random = np.random.RandomState(seed)
    for number, (n, period) in enumerate(zip(lengths, periods, strict=True), start=1):
        time = np.arange(n)
        kinds = {
            "white": random.standard_normal(n),
            "heavy-tailed": random.standard_t(3, n),
            "autoregressive": _autoregressive(random.standard_normal(n), 0.9),
            "seasons": 3 * np.sin(2 * np.pi * time / period) + random.standard_normal(n),
            "ramp": 10 * time / n + random.standard_normal(n),
        }
        for kind, values in kinds.items():
            yield Recording(f"{kind} {number}", values.round(DECIMALS), change_points=[])


def _autoregressive(shocks: np.ndarray, memory: float) -> np.ndarray:
    start = shocks[0] / np.sqrt(1 - memory**2)  # as wide as the rest, so no settling is seen
    values = accumulate(shocks[1:], lambda last, shock: memory * last + shock, initial=start)
    return np.array(list(values))
