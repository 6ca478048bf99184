"""Chest-mounted accelerometer: 15 people, nine runs of activity each, as wavelet moduli."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import quote

import numpy as np
import pywt

from kcsr.harness import Recording, Source, check_choice, check_flag, check_list, labels_from

FOLDER = quote("Activity Recognition from Single Chest-Mounted Accelerometer")
ADDRESSES = [
    f"https://archive.ics.uci.edu/ml/machine-learning-databases/00287/{FOLDER}.zip#{FOLDER}/",
    "https://raw.githubusercontent.com/lakshaymehra/"
    "Activity-Recognition-from-Single-Chest-Mounted-Accelerometer/"
    f"92cb2844a2fcfbbdef7ed1a7f4679e847dd501e4/{FOLDER}/{FOLDER}/",
]
CHECKSUMS = {
    "1": "517c3182b69294e9d5b402b47fa27baa7d912e1f55063c12e2fe866895d4dc29",
    "2": "94282f1b10cc77f85cae2ae9da5a644791505c63d861978f526368adc700d4a5",
    "3": "1caa47a160e33b24728c64fadfc6d807fbc83e1f6ecd0326c15d9f2f08e85bbc",
    "4": "d8ffa611da84fc99c0f53d75fb700f1e5cb9263fbca17be81a6e690be6055963",
    "5": "f7900e7ed9bfbaaa488514acafd96a09e5d8e13b04b066425c3cfbb3ec125784",
    "6": "e75c295681b5d73088709408421db4827fef53508529bfd239f2e132ada5aa91",
    "7": "08eb87b81d7d26c69730b25d86d301e0f4dae22028508009770d1840b1602d5b",
    "8": "5cb33776f413c4518cbd728483e5f1c093f086023c573817ee9f6214c510f961",
    "9": "81237118f445b68eb68aa9576a39282f4820a00d4efb627a48fa90faf88d7715",
    "10": "9c2be46118cbdd3fced0210e26f553ea2061cb4421887297c1d1f80ac50652dd",
    "11": "d154a2d59c2a3ccfa91efcd3de23fe7e7e94789fdc9ef49957e723dbcfe18201",
    "12": "c960a3770c6f047634f1bec1555f46f1ef3882a0446ecb4fec4801f18f79bc73",
    "13": "d4fae870eb1fcd482a521448f6276853e8dcf7634febdb2ffeaac4a032b28222",
    "14": "38afc987ff34d2a79717d0ac6ab891a3a34babb26c7e8e12ff6180c90cf0091e",
    "15": "dd33fa778fff54a6cc58d2f1ae5ae8de30f50d83dd826ea924ecab5ee4750e3c",
}
SOURCES = [
    Source(f"{subject}.csv", sha256, [f"{address}{subject}.csv" for address in ADDRESSES])
    for subject, sha256 in CHECKSUMS.items()
]

SAMPLE_RATE = 52
WAVELET = "cmor1.5-1.0"
N_SCALES = 64
PRECISION = 12  # the wavelet is sampled at 2¹² points; the default differs between versions


def sources(subjects: Sequence[int] | None = None) -> list[Source]:
    by_subject = dict(zip(CHECKSUMS, SOURCES, strict=True))
    return [by_subject[subject] for subject in _chosen(subjects)]


def load(
    files: dict[str, Path], subjects: Sequence[int] | None = None, activities: bool = False
) -> Iterator[Recording]:
    check_flag("activities", activities)
    for subject in _chosen(subjects):
        # Column 0, the row number, is rounded from 100,000 on.
        table = np.loadtxt(files[f"{subject}.csv"], delimiter=",", usecols=(1, 2, 3, 4))
        table = table[table[:, 3] != 0]  # label 0 is no activity
        labels = table[:, 3].astype(np.int64)
        if not activities:
            labels = labels_from(np.flatnonzero(np.diff(labels)) + 1, len(labels))
        signal = np.square(table[:, :3]).sum(axis=1)
        signal -= signal.mean()
        extras = {"signal": signal.astype(np.float32), "sample_rate": SAMPLE_RATE}
        yield Recording(subject, _wavelet_moduli(signal), labels, extras)


def _chosen(subjects: Sequence[int] | None) -> list[str]:
    names = check_list("subjects", list(CHECKSUMS) if subjects is None else subjects)
    return [check_choice("subject", name, CHECKSUMS) for name in names]


def _wavelet_moduli(signal: np.ndarray) -> np.ndarray:
    """One scale at a time: all complex coefficients would take four times the result's memory."""
    moduli = np.empty((N_SCALES, len(signal)), np.float32)
    for scale in range(1, N_SCALES + 1):
        coefficients, _ = pywt.cwt(signal, [scale], WAVELET, method="fft", precision=PRECISION)
        moduli[scale - 1] = np.abs(coefficients[0])
    return np.ascontiguousarray(moduli.T)
