"""CMU motion capture, subject 86: nine trials of upper arms and thighs, as in Time2State."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare"]

ADDRESS = (
    "https://raw.githubusercontent.com/Lab-ANT/Time2State/"
    "fccb11cd00d7f427e673c5237b19fce6adeee103/data/MoCap/4d/"
)
CHECKSUMS = Path(__file__).with_name("SHA256SUMS").read_text().splitlines()
SOURCES = [Source(name, sha256, [ADDRESS + name]) for sha256, name in map(str.split, CHECKSUMS)]

# From the same repository. Activities recur; each stretch is a segment of its own.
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


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for trial, change_points in CHANGE_POINTS.items():
        yield Recording(trial, np.loadtxt(files[f"amc_{trial}.4d"]), change_points=change_points)
