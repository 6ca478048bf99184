"""Well logs: five measurements down seven boreholes, and the rock at each depth.

From the FORCE 2020 competition, by Bormann and others. Its repository states no licence.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare", "learn"]
HALF = "test"

ADDRESS = (
    "https://raw.githubusercontent.com/bolgebrygg/Force-2020-Machine-Learning-competition/"
    "c8d01ee92c1c8e1ecba36f96cca6ea7b689338a1/lithology_competition/data/las_files_Lithostrat_data/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)

CURVES = ["GR", "RHOB", "NPHI", "DTC", "RDEP", "FORCE_2020_LITHOFACIES_LITHOLOGY"]
MISSING = -999.25


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for name, path in files.items():
        table = _read_curves(path)
        *logs, resistivity, rock = table[_longest_run((table != MISSING).all(axis=1))].T
        # Rounded, because the last bit of a logarithm differs between machines.
        values = np.column_stack([*logs, np.log10(resistivity).round(6)])
        yield Recording.from_states(Path(name).stem, values, rock)


def _read_curves(path: Path) -> np.ndarray:
    """A LAS file has sections that start with ~: C names the columns, and A holds the rows."""
    sections = {
        section[0]: [line for line in section.splitlines()[1:] if not line.startswith("#")]
        for section in path.read_text(encoding="latin-1").split("\n~")
    }
    names = [line.partition(".")[0].strip() for line in sections["C"]]
    return np.loadtxt(sections["A"], usecols=[names.index(curve) for curve in CURVES])


def _longest_run(flags: np.ndarray) -> slice:
    runs = np.flatnonzero(np.diff(np.r_[False, flags, False])).reshape(-1, 2)
    return slice(*runs[np.argmax(np.diff(runs))])
