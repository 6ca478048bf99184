"""Long generated series in which nothing changes, so that even rare false alarms show."""

from collections.abc import Iterator
from pathlib import Path

from kcsr.harness import Recording

from ._unchanging import unchanging

BENCHMARKS = ["live"]
HALF = "development"
FALSE_ALARMS = True


def load(files: dict[str, Path]) -> Iterator[Recording]:
    return unchanging([20_000], periods=[40], seed=1)
