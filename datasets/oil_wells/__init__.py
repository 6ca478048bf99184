"""Oil wells: sixteen recordings of pressures and temperatures while a fault sets in.

From Petrobras' 3W, by Vargas and others (2019), through a third party's copy that states no
licence.
"""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare"]
HALF = "test"

ADDRESS = (
    "https://raw.githubusercontent.com/adiazgranadosm/AnomaliesDetectionAIAgent/"
    "5e40c9350f57ce77fc27619b4775382ac38d5784/data/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for name, path in files.items():
        # Python reads the numbers: pandas' own parser may be off in the last bit, by its version.
        cells = pd.read_csv(path, dtype=object).drop(columns="timestamp")
        table = cells.astype(float).ffill().bfill()
        classes = table.pop("class").to_numpy(dtype=int)
        sensors = table.loc[:, table.nunique() > 1].to_numpy(dtype=float)
        yield Recording.from_states(Path(name).stem, sensors, classes)
