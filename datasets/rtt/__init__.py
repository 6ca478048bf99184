"""Round-trip times on the internet: 50 traces whose behaviour changes.

Measured by RIPE Atlas, under RIPE's terms, and labelled for Shao and others (2017), whose
repository has the MIT licence.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare", "learn"]
HALF = "development"

ADDRESS = (
    "https://raw.githubusercontent.com/WenqinSHAO/rtt/"
    "d090227f1e6deb158ac0d5c06966318d5e163d83/dataset/real_trace_labelled/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for name, path in files.items():
        # The codes of failed measurements, -3 and -4, stay in.
        times, marks = np.loadtxt(path, delimiter=";", skiprows=1, usecols=(1, 2), unpack=True)
        yield Recording(Path(name).stem, times, change_points=np.flatnonzero(marks[1:] == 1) + 1)
