"""CMU motion capture, subject 86: nine trials of upper arms and thighs, as in Time2State."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare", "learn"]
HALF = "development"

ADDRESS = (
    "https://raw.githubusercontent.com/Lab-ANT/Time2State/"
    "fccb11cd00d7f427e673c5237b19fce6adeee103/data/MoCap/4d/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)

# From the same repository. Each stretch is a segment of its own, and its activity its state.
CHANGE_POINTS = {
    "86_01": [588, 1200, 2006, 2530, 3282, 4048],
    "86_02": [1009, 1882, 2677, 3158, 4688, 5963, 7327, 8887, 9632],
    "86_03": [872, 1938, 2448, 3470, 4632, 5372, 6182, 7089],
    "86_07": [1060, 1897, 2564, 3665, 4405, 5169, 5804, 6962, 7806],
    "86_08": [1062, 1904, 2661, 3282, 3963, 4754, 5673, 6362, 7144, 8139],
    "86_09": [921, 1275, 2139, 2887, 3667],
    "86_10": [2003, 3720, 4981, 5646, 6641],
    "86_11": [1231, 1693, 2332, 2762, 3386, 4015, 4665],
    "86_14": [671, 1913, 2931, 4134, 5051, 5628],
}
SHARED_STATES = False  # the source numbers the activities anew in each trial
STATES = {
    "86_01": [0, 1, 0, 2, 0, 3, 2],
    "86_02": [0, 1, 2, 3, 4, 0, 5, 6, 7, 0],
    "86_03": [0, 1, 2, 0, 3, 4, 5, 6, 0],
    "86_07": [0, 1, 2, 1, 2, 3, 4, 0, 5, 0],
    "86_08": [0, 1, 2, 3, 4, 5, 6, 4, 7, 8, 0],
    "86_09": [0, 1, 2, 3, 4, 0],
    "86_10": [0, 1, 0, 2, 3, 0],
    "86_11": [0, 1, 2, 1, 3, 2, 1, 0],
    "86_14": [0, 1, 0, 2, 0, 1, 2],
}


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for trial, change_points in CHANGE_POINTS.items():
        values = np.loadtxt(files[f"amc_{trial}.4d"])
        yield Recording(trial, values, change_points=change_points, states=STATES[trial])
