"""A smartphone at the waist: ten people's activities, and the transitions between them.

From Smartphone-Based Recognition of Human Activities and Postural Transitions, by Reyes-Ortiz and
others (UCI 341), through a third party's copy. Its README forbids commercial use.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare", "learn"]
HALF = "development"

ADDRESS = (
    "https://raw.githubusercontent.com/anas337/"
    "Human-Activity-Recognition-Using-Smartphones.github.io/"
    "df9773951f723fa944ac05e92eefb0a03b0c45f1/Data/Original-Data/HAPT-Dataset/Raw-Data/"
)
SOURCES = Source.listed(Path(__file__).with_name("SHA256SUMS"), ADDRESS)

UNLABELLED = 0  # a state of its own; the activities count from 1


def load(files: dict[str, Path]) -> Iterator[Recording]:
    stretches = np.loadtxt(files["labels.txt"], dtype=int)
    for name in [Path(file).stem.removeprefix("acc_") for file in files if file.startswith("acc_")]:
        values = np.hstack([np.loadtxt(files[f"{part}_{name}.txt"]) for part in ("acc", "gyro")])
        activities = np.full(len(values), UNLABELLED)
        for experiment, person, activity, first, last in stretches:
            if name == f"exp{experiment:02}_user{person:02}":
                activities[first - 1 : last] = activity
        yield Recording.from_states(name, values, activities)
