"""The Time Series Segmentation Benchmark: 75 series whose pattern changes, or does not."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare"]

ADDRESS = (
    "https://raw.githubusercontent.com/ermshaua/time-series-segmentation-benchmark/"
    "e0c7a1f6cee6874e60cbacd3b8601f2de259606e/tssb/datasets/"
)
CHECKSUMS = Path(__file__).with_name("SHA256SUMS").read_text().splitlines()
SOURCES = [Source(name, sha256, [ADDRESS + name]) for sha256, name in map(str.split, CHECKSUMS)]


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for row in files["desc.txt"].read_text().split():
        # The window length was chosen by hand for each series, so no method gets it.
        name, _window, *change_points = row.split(",")
        values = np.loadtxt(files[f"{name}.txt"], ndmin=2)
        yield Recording(name, values, change_points=list(map(int, change_points)))
