"""The Skoltech Anomaly Benchmark: 34 runs of a water pump's sensors, with a fault in each.

From Katser and Kozitsin, as prepared by CLaP's authors. The licence is GPL-3.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare", "learn"]
HALF = "test"

ADDRESS = (
    "https://raw.githubusercontent.com/ermshaua/classification-label-profile/"
    "e69063d550ba77b0ce651941185c7d37865b4531/datasets/SKAB/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)


def load(files: dict[str, Path]) -> Iterator[Recording]:
    rows = [row.split(",") for row in files["properties.txt"].read_text().split()]
    states = {name: list(map(int, labels)) for name, *labels in rows}
    with np.load(files["data.npz"]) as archive:
        series = dict(archive)
    for row in files["desc.txt"].read_text().split():
        # The window length was chosen by hand for each series, so no method gets it.
        name, _window, *points = row.split(",")
        values = series[name]
        yield Recording(name, values, change_points=list(map(int, points)), states=states[name])
