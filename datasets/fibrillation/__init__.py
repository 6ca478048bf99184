"""Electrocardiograms: six recordings of two leads, in which atrial fibrillation comes and goes.

From the China Physiological Signal Challenge 2021, through the copy in torch_ecg, whose
repository has the MIT licence.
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
    "https://raw.githubusercontent.com/DeepPSP/torch_ecg/"
    "b10c415b7da062afc08b456920244c52594b75ee/sample-data/cpsc2021/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)

RHYTHMS = {"(N": "normal", "(AFIB": "fibrillation", "(AFL": "flutter"}


def load(files: dict[str, Path]) -> Iterator[Recording]:
    with TemporaryDirectory() as folder:
        for path in files.values():  # wfdb reads them from one folder, and some may be mirrored
            shutil.copy(path, folder)
        for name in [Path(file).stem for file in files if file.endswith(".hea")]:
            leads = wfdb.rdrecord(f"{folder}/{name}", physical=False).d_signal
            notes = wfdb.rdann(f"{folder}/{name}", "atr")
            rhythms = np.full(len(leads), "normal", dtype=object)
            for start, note in zip(notes.sample, notes.aux_note, strict=True):
                if note in RHYTHMS and start < len(leads) - 1:
                    rhythms[start:] = RHYTHMS[note]
            yield Recording.from_states(name, leads, rhythms.astype(str))
