"""Generated noise whose spread changes while its mean does not."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording


def load(files: dict[str, Path], n_sequences: int = 2) -> Iterator[Recording]:
    rng = np.random.default_rng(0)
    for index in range(n_sequences):
        labels = np.repeat([0, 1, 2], rng.integers(50, 150, size=3))
        spread = np.array([1.0, 4.0, 0.5])[labels, None]
        yield Recording(f"take {index}", spread * rng.normal(size=(len(labels), 3)), labels)
