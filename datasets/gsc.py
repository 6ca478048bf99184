"""Google Speech Commands: "one" to "nine" in white noise, as MFCCs."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile

from kcsr.harness import Recording, Source, labels_from, log_filter_bank, mfcc

ADDRESS = (
    "https://raw.githubusercontent.com/TungDP/Kernel-Clustering-with-Sigmoid-based-Regularization/"
    "c1374a02ed3d060dbbc55d4f64fd7d2271a6bbd5/data/google/"
)
CHECKSUMS = {
    "one.wav": "e8dd09351cc1b2a5d385a2cdc6e5eed1babadcf16d6e8b520422a70cac0e9884",
    "two.wav": "8170499109a4b242864f712a8e83a7e4a5566a10f193558e5d81a3a6ef80cf5d",
    "three.wav": "9668a03f6a70187c902f49699353d180b24eb8d753453d84134b22852d7108f9",
    "four.wav": "579117adabe62d61a8d0f7cd9c15a32933034f10eae5a968cf50c9cedc352e27",
    "five.wav": "17d25abd36ee50352a8af7165b727142e632addcb6863bb42782295b3afd3619",
    "six.wav": "315eaf8ab1d01244232e7f3bcb925bf6ef07d2eb1b316cfb9da9b5aabb559ee1",
    "seven.wav": "10f8203dbae6895611593ff87582ec3d710686f527ccae32d89eda01d8c9e930",
    "eight.wav": "f7a5dfa93428394df8b9dd3eafbcbea1e3edd52df81bc356c56e3303d6f806c9",
    "nine.wav": "90e82e5c19e5267f8265aee2b4176ab3e1c660e60fa001c0f5a300388576bb93",
    "white_noise.wav": "aa97784fe735002c407aa66efd0e44d87d9d2da97e7a35fc6bac48632be11f2d",
}
SOURCES = [Source(name, sha256, [ADDRESS + name]) for name, sha256 in CHECKSUMS.items()]

SAMPLE_RATE = 16_000
NOISE_LEVEL = 0.15
# The frames at which each word starts and ends, as annotated by the paper's authors.
WORD_STARTS = [32, 131, 209, 322, 423, 536, 631, 725, 814]
WORD_ENDS = [69, 168, 264, 352, 476, 568, 686, 759, 854]


def load(files: dict[str, Path]) -> Iterator[Recording]:
    *words, noise = (soundfile.read(files[name])[0] for name in CHECKSUMS)
    clean = np.concatenate(words)
    noisy = clean + NOISE_LEVEL * noise[: len(clean)]
    features = mfcc(noisy, SAMPLE_RATE)
    labels = labels_from(sorted(WORD_STARTS + WORD_ENDS), len(features))
    extras = {
        "clean": clean,
        "noisy": noisy,
        "sample_rate": SAMPLE_RATE,
        "clean_log_filter_bank": log_filter_bank(clean, SAMPLE_RATE),
    }
    yield Recording("gsc", features, labels, extras)
