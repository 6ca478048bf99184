"""A smartwatch while swimming: eleven sessions of strokes, turns and rests.

Recorded and labelled by Brunner, Melnyk, Sigfússon and Wattenhofer (2019). No licence is stated.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare", "learn"]
HALF = "test"

ADDRESS = (
    "https://raw.githubusercontent.com/brunnergino/swimming-recognition-lap-counting/"
    "468ee355675b51fb3b9ad9d992ef7b807ae1af4f/data/processed_30hz_relabeled/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)

CHANNELS = [f"{sensor}_{axis}" for sensor in ("ACC", "GYRO", "MAG") for axis in range(3)]


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for name, path in files.items():
        header, *rows = path.read_text().splitlines()
        columns = [header.split(",").index(column) for column in [*CHANNELS, "label"]]
        table = np.loadtxt(rows, delimiter=",", usecols=columns)
        yield Recording.from_states(Path(name).stem, table[:, :-1], table[:, -1])
