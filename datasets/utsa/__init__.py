"""The UCR Time Series Semantic Segmentation Archive: 32 series whose pattern changes.

From Gharghabi and others (2017), as prepared by CLaP's authors. No licence is stated.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare"]
HALF = "test"

ADDRESS = (
    "https://raw.githubusercontent.com/ermshaua/classification-label-profile/"
    "e69063d550ba77b0ce651941185c7d37865b4531/datasets/UTSA/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)


def load(files: dict[str, Path]) -> Iterator[Recording]:
    rows = [row.split(",") for row in files["properties.txt"].read_text().split()]
    states = {name: list(map(int, labels)) for name, *labels in rows}
    for row in files["desc.txt"].read_text().split():
        # The window length was chosen by hand for each series, so no method gets it.
        name, _window, *points = row.split(",")
        values = np.loadtxt(files[f"{name}.txt"], ndmin=2)
        yield Recording(name, values, change_points=list(map(int, points)), states=states[name])
