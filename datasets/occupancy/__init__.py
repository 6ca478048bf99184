"""An office's temperature, humidity, light and CO2, and whether someone is in it.

Recorded and labelled by Candanedo and Feldheim (2016). No licence is stated.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare"]
HALF = "test"

ADDRESS = (
    "https://raw.githubusercontent.com/LuisM78/Occupancy-detection-data/"
    "ba2b1d7b53a71292ff61b867d3e16f0e539c7eb6/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)

# A row has its number, the date, the four channels, the humidity ratio and the occupancy.
CHANNELS, LABEL = [2, 3, 4, 5], 7


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for name, path in files.items():
        table = np.loadtxt(path, delimiter=",", skiprows=1, usecols=[*CHANNELS, LABEL])
        yield Recording.from_states(Path(name).stem, table[:, :-1], table[:, -1])
