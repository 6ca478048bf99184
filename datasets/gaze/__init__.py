"""Eye movements: 34 recordings of gaze position, each labelled by two coders.

From Larsson, Andersson and others, with the labels of the coders MN and RA. The licence is GPL-3.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.io import loadmat

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare", "learn"]
HALF = "development"

ADDRESS = (
    "https://raw.githubusercontent.com/richardandersson/EyeMovementDetectorEvaluation/"
    "3e12416ab3fd6254c81811cf03f8e5d67c5d7129/annotated_data/data%20used%20in%20the%20article/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)

POSITION, LABEL = slice(3, 5), 5  # columns


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for trial in dict.fromkeys(name.partition("_labelled_")[0] for name in files):
        tables = [_read(files[f"{trial}_labelled_{coder}.mat"]) for coder in ("MN", "RA")]
        n = min(map(len, tables))
        first, second = (
            Recording.from_states(Path(trial).name, table[:n, POSITION], table[:n, LABEL])
            for table in tables
        )
        both = [first.change_points, second.change_points]
        finer = int(len(both[1]) > len(both[0]))  # two coders have no median
        yield replace(first, change_points=both, count_from=finer)


def _read(path: Path) -> np.ndarray:
    return loadmat(path, simplify_cells=True)["ETdata"]["pos"]
