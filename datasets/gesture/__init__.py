"""Gestures while telling a story: seven tracks of the upper body, and the phase of each gesture.

Gesture Phase Segmentation, by Madeo and others (UCI), through a third party's copy that states no
licence.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare", "learn"]
HALF = "test"

ADDRESS = (
    "https://raw.githubusercontent.com/Fmelle/Gesture-Phase-Segmentation/"
    "78dd0d6ce1050740faf3252d6af81a9714d1dbe1/data_files/raw/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)

N_CHANNELS = 18  # the first of the file's columns
# The spelling of a phase varies, but not its first four letters.
PHASES = {name[:4]: name for name in ("Rest", "Preparation", "Stroke", "Hold", "Retraction")}


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for name, path in files.items():
        header, *rows = path.read_text(encoding="latin-1").splitlines()
        values = np.loadtxt(rows, delimiter=",", usecols=range(N_CHANNELS))
        column = header.split(",").index("phase")
        phases = [PHASES[row.split(",")[column][:4]] for row in rows]
        yield Recording.from_states(Path(name).stem.removesuffix("_raw"), values, phases)
