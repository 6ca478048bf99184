"""The labels of a stored run."""

from typing import Any

import numpy as np


def predicted_labels(run: dict[str, Any], n_samples: int) -> np.ndarray:
    return np.repeat(run["segment_labels"], np.diff([0, *run["change_points"], n_samples]))
