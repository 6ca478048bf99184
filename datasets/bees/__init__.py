"""Honey bees' dances: six tracks of position and heading, cut where a phase of the dance ends.

From Oh and others (2008), as prepared for KL-CPD, whose repository has the BSD 3-Clause licence.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.io import loadmat

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare", "learn"]
HALF = "test"

ADDRESS = (
    "https://raw.githubusercontent.com/OctoberChang/klcpd_code/"
    "b3a32ee4ce5a950cefa2319535d2b2f521e7176f/data/beedance/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for name, path in files.items():
        content = loadmat(path)
        points = np.flatnonzero(np.ravel(content["L"])[1:] == 1) + 1
        yield Recording(Path(name).stem, content["Y"], change_points=points)
