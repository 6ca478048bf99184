"""Generated series in which nothing changes, so that every cut is a false alarm."""

from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

import numpy as np

from kcsr.harness import Recording

BENCHMARKS = ["compare"]
HALF = "development"
FALSE_ALARMS = True

LENGTHS = [300, 600, 1000, 1500]
PERIODS = [12, 24, 50, 100]  # of the seasons, one for each length
DECIMALS = 4  # so that the last bits of a machine's arithmetic do not reach the data


def load(files: dict[str, Path]) -> Iterator[Recording]:
    # Unlike default_rng, this generator is promised to give the same numbers in every release.
    random = np.random.RandomState(0)
    for number, (n, period) in enumerate(zip(LENGTHS, PERIODS, strict=True), start=1):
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
