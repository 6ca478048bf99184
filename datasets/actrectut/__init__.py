"""Hand gestures: two people with inertial sensors on one arm.

From Bulling, Blanke and Schiele, through Time2State's copy. The licence is GPL-3.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.io import loadmat

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare"]
HALF = "test"

ADDRESS = (
    "https://raw.githubusercontent.com/Lab-ANT/Time2State/"
    "fccb11cd00d7f427e673c5237b19fce6adeee103/data/ActRecTut/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)

N_CHANNELS = 10  # the first of the file's columns


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for name, path in files.items():
        content = loadmat(path)
        values, gestures = content["data"][:, :N_CHANNELS], np.ravel(content["labels"])
        yield Recording.from_states(Path(name).parent.name, values, gestures)
