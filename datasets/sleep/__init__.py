"""Sleep: twelve nights of the brain's band powers, and the stage of sleep in each 30 seconds.

From Sleep-EDF, by Kemp and others (2000), as prepared in a third party's repository, which has the
MIT licence.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["learn"]  # its cuts are finer than a method could guess without labels
HALF = "development"

ADDRESS = (
    "https://raw.githubusercontent.com/matteo-omizzolo/sleep-EDF/"
    "a30daa3f95dce819b363077403753f740020a486/data/processed/sleep_edf_subjects/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)

BANDS = [*range(5), *range(9, 14)]  # the columns of five bands' powers, for each of two leads
STAGES = np.array(["wake", "N1", "N2", "N3", "REM"])
MARGIN = 60  # rows awake around the night; the files hold most of the day too


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for name, path in files.items():
        with np.load(path) as archive:
            powers, stages = archive["X"][:, BANDS], archive["y"]
        asleep = np.flatnonzero(stages > 0)
        night = slice(max(0, asleep[0] - MARGIN), asleep[-1] + MARGIN + 1)
        yield Recording.from_states(Path(name).stem, powers[night], STAGES[stages[night]])
