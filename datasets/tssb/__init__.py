"""The Time Series Segmentation Benchmark: 75 series whose pattern changes, or does not."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare"]
HALF = "development"

ADDRESS = (
    "https://raw.githubusercontent.com/ermshaua/time-series-segmentation-benchmark/"
    "e0c7a1f6cee6874e60cbacd3b8601f2de259606e/tssb/datasets/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)


def load(files: dict[str, Path]) -> Iterator[Recording]:
    states = {}
    for row in files["properties.txt"].read_text().split():
        name, _, n_repeats, _, *labels = row.split(",")
        # Each time that a state recurs it has the next label.
        states[name] = [int(label) // (int(n_repeats) + 1) for label in labels]
    for row in files["desc.txt"].read_text().split():
        # The window length was chosen by hand for each series, so no method gets it.
        name, _window, *points = row.split(",")
        values = np.loadtxt(files[f"{name}.txt"], ndmin=2)
        yield Recording(name, values, change_points=list(map(int, points)), states=states[name])
