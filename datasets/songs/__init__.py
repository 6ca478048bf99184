"""Pop songs: the chroma of twelve songs, cut where a section such as a verse or chorus starts.

From the McGill Billboard Project, by Burgoyne, Wild and Fujinaga (2011), through a third party's
copy. The licence is CC0.
"""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare", "learn"]
HALF = "test"

ADDRESS = (
    "https://raw.githubusercontent.com/boomerr1/The-McGill-Billboard-Project/"
    "2234489f96e3cc69d4c000572011c7a717ed1ac5/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)

# A line's time, then silence or a section's letter, such as B or B'.
SECTION = re.compile(r"^([\d.]+)\s+(?:silence|[A-Z]'*(?:,|$))", re.MULTILINE)
LEAD_IN = 22  # rows, which make a second


def load(files: dict[str, Path]) -> Iterator[Recording]:
    for song in [Path(file).parent.name for file in files if file.endswith("bothchroma.csv")]:
        chroma = files[f"billboard-2.0-chordino/{song}/bothchroma.csv"]
        chords = files[f"billboard-2.0-salami_chords/{song}/salami_chords.txt"]
        table = np.loadtxt(chroma, delimiter=",", usecols=range(1, 26))
        starts = list(map(float, SECTION.findall(chords.read_text(encoding="latin-1"))))
        rows = np.unique(np.searchsorted(table[:, 0], starts))
        points = rows[(rows >= LEAD_IN) & (rows < len(table))]
        yield Recording(song, table[:, 1:], change_points=points)
