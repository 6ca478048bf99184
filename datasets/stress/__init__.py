"""Sensors on the wrist: twenty people go through a protocol of rest and stress.

PhysioNet's Non-EEG set, by Birjandtalab and others (2016), through a third party's copy that states
no licence. The protocol puts the cuts at about the same places in every recording.
"""

import shutil
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import wfdb

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare", "learn"]
HALF = "test"

ADDRESS = (
    "https://raw.githubusercontent.com/J-Morocho/physioviz-django2.1/"
    "d331400e9eeb7ca2f34c15cfead35672fa925905/data/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)


def load(files: dict[str, Path]) -> Iterator[Recording]:
    with TemporaryDirectory() as folder:
        for path in files.values():  # wfdb reads them from one folder, and some may be mirrored
            shutil.copy(path, folder)
        for name in [Path(file).stem for file in files if file.endswith(".hea")]:
            values = wfdb.rdrecord(f"{folder}/{name}", physical=False).d_signal
            notes = wfdb.rdann(f"{folder}/{name}", "atr")
            stage = np.searchsorted(notes.sample[1:], np.arange(len(values)), side="right")
            states = np.array(notes.aux_note)[stage]
            yield Recording.from_states(name.removesuffix("_AccTempEDA"), values, states)
