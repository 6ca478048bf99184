"""Heartbeats: sixteen electrocardiograms of one lead, cut into the waves of each beat.

From the Lobachevsky University database (LUDB), whose cardiologists marked the waves, through a
third party's copy. The licence is ODC-By.
"""

import shutil
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import wfdb

from kcsr.harness import Recording, Source

BENCHMARKS = ["learn"]  # its cuts are finer than a method could guess without labels
HALF = "development"

ADDRESS = (
    "https://raw.githubusercontent.com/byschii/ecg-segmentation/"
    "e442679633086390e5c08c566885128102034867/"
    "lobachevsky-university-electrocardiography-database-1.0.1/data/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)

LEAD = "ii"  # also the ending of the file with its marks
WAVES = {"(p)": "P", "(N)": "QRS", "(t)": "T"}  # the marks of a wave's start, peak and end
BETWEEN = "between"


def load(files: dict[str, Path]) -> Iterator[Recording]:
    with TemporaryDirectory() as folder:
        for path in files.values():  # wfdb reads them from one folder, and some may be mirrored
            shutil.copy(path, folder)
        for name in [Path(file).stem for file in files if file.endswith(".hea")]:
            lead = wfdb.rdrecord(f"{folder}/{name}", physical=False, channel_names=[LEAD]).d_signal
            marks = wfdb.rdann(f"{folder}/{name}", LEAD)
            states = np.full(len(lead), BETWEEN, dtype=object)
            for index, start in enumerate(marks.sample):
                if wave := WAVES.get("".join(marks.symbol[index : index + 3])):
                    states[start : marks.sample[index + 2]] = wave
            marked = np.flatnonzero(states != BETWEEN)
            kept = slice(marked[0], marked[-1] + 1)
            yield Recording.from_states(name, lead[kept], states[kept].astype(str))
