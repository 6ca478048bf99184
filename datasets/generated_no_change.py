"""Generated series in which nothing changes, so that every cut is a false alarm."""

from collections.abc import Iterator
from pathlib import Path

from kcsr.harness import Recording

from ._unchanging import unchanging

BENCHMARKS = ["compare"]
HALF = "development"
FALSE_ALARMS = True


def load(files: dict[str, Path]) -> Iterator[Recording]:
    return unchanging([300, 600, 1000, 1500], periods=[12, 24, 50, 100], seed=0)
