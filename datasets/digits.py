"""scikit-learn's 1,797 handwritten digits, sorted by digit (not in the paper)."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from sklearn.datasets import load_digits

from kcsr.harness import Recording, ordered_by_class


def load(files: dict[str, Path]) -> Iterator[Recording]:
    digits = load_digits()
    yield ordered_by_class("digits", digits.images, digits.target, white=16, dtype=np.float64)
