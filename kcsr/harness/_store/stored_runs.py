"""The two label arrays that a score compares."""

from typing import Any

import numpy as np

from kcsr.harness._run.runner import Problem
from kcsr.harness._store.prepared import load_labels


def true_labels(problem: Problem) -> np.ndarray:
    return np.concatenate([load_labels(problem.folder, index) for index in problem.indices])


def predicted_labels(run: dict[str, Any], n_samples: int) -> np.ndarray:
    return np.repeat(run["segment_labels"], np.diff([0, *run["change_points"], n_samples]))
