"""Change points as people mark them: one list, or one list for each annotator."""

import reprlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Annotations = ArrayLike | Iterable[ArrayLike] | Mapping[Any, ArrayLike]


def check_annotations(name: str, truth: Any, n_samples: int | None = None) -> list[np.ndarray]:
    """Each annotator's change points. A flat list, even an empty one, is a single annotator's."""
    if isinstance(truth, Mapping):
        truth = list(truth.values())
    if np.iterable(truth) and any(np.iterable(item) for item in truth):
        return [check_points(name, points, n_samples) for points in truth]
    return [check_points(name, truth, n_samples)]


def check_points(name: str, change_points: ArrayLike, n_samples: int | None = None) -> np.ndarray:
    points = np.asarray(change_points)
    if points.ndim == 1 and (points.size == 0 or points.dtype.kind in "iuf"):
        edges = np.r_[0, points.astype(float), n_samples or np.inf]
        if (edges[1:] > edges[:-1]).all() and (points == points.astype(int)).all():
            return points.astype(int)
    raise ValueError(
        f"{name} must list change points: rising whole numbers, without 0 and the length"
        f"{f' {n_samples}' if n_samples else ''}; got {reprlib.repr(points.tolist())}"
    )


def median_annotation(truths: list[np.ndarray]) -> np.ndarray:
    """The annotation with the median number of change points; of two, the one with fewer."""
    return sorted(truths, key=len)[(len(truths) - 1) // 2]
