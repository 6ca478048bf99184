"""Scores of a segmentation. Each takes (truth, prediction) as one label per sample.

Labels may be any values. A boundary is a place where the label changes, so neither index 0
nor n is one.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment
from sklearn.metrics import normalized_mutual_info_score
from sklearn.metrics.cluster import contingency_matrix

from kcsr._core.checks import check_number
from kcsr._core.segments import change_points_from

__all__ = ["accuracy", "boundary_f1", "covering", "hausdorff", "match_labels", "nmi"]


def accuracy(truth: Any, prediction: Any) -> float:
    """Share of samples that are right under the best one-to-one matching of labels."""
    counts = contingency_matrix(*_encode(truth, prediction))
    return float(counts[linear_sum_assignment(counts, maximize=True)].sum() / counts.sum())


def match_labels(truth: Any, prediction: Any) -> np.ndarray:
    """The prediction as indices into the sorted true labels; unmatched clusters come after."""
    truth, prediction = _encode(truth, prediction)
    counts = contingency_matrix(truth, prediction)
    classes, clusters = linear_sum_assignment(counts, maximize=True)
    renamed = np.full(counts.shape[1], -1)
    renamed[clusters] = classes
    renamed[renamed < 0] = np.arange(*counts.shape)
    return renamed[prediction]


def nmi(truth: Any, prediction: Any) -> float:
    """Mutual information over the larger of the two entropies, as in the paper."""
    return float(normalized_mutual_info_score(*_encode(truth, prediction), average_method="max"))


def boundary_f1(truth: Any, prediction: Any, margin: float = 5) -> float:
    """F1 of boundaries paired one to one, at most `margin` samples apart.

    It is 1 if neither side has a boundary, and 0 if only one has.
    """
    margin = check_number("margin", margin, zero_allowed=True)
    true, found = map(change_points_from, _encode(truth, prediction))
    if len(true) + len(found) == 0:
        return 1.0
    # On a line, giving each boundary the earliest free partner pairs as many as can be.
    hits = free = 0
    for boundary in true:
        free = max(free, int(np.searchsorted(found, boundary - margin)))
        if free < len(found) and found[free] <= boundary + margin:
            hits += 1
            free += 1
    return 2 * hits / (len(true) + len(found))


def covering(truth: Any, prediction: Any) -> float:
    """Each true segment's best Jaccard overlap with a predicted one, weighted by its length."""
    truth, prediction = _encode(truth, prediction)
    true, found = (np.r_[0, change_points_from(side), len(side)] for side in (truth, prediction))
    # Two segments overlap in exactly one of the pieces that all edges together cut.
    edges = np.union1d(true, found)
    in_true, in_found = (np.searchsorted(side, edges[:-1], "right") - 1 for side in (true, found))
    overlap = np.diff(edges)
    jaccard = overlap / (np.diff(true)[in_true] + np.diff(found)[in_found] - overlap)
    best = np.zeros(len(true) - 1)
    np.maximum.at(best, in_true, jaccard)
    return float(best @ np.diff(true) / len(truth))


def hausdorff(truth: Any, prediction: Any) -> float:
    """The farthest, in samples, that a boundary lies from the other side's nearest one.

    It is 0 if neither side has a boundary, and n if only one has.
    """
    truth, prediction = _encode(truth, prediction)
    true, found = change_points_from(truth), change_points_from(prediction)
    if len(true) == 0 or len(found) == 0:
        return 0.0 if len(true) == len(found) else float(len(truth))
    return max(_farthest(true, found), _farthest(found, true))


def _farthest(points: np.ndarray, targets: np.ndarray) -> float:
    padded = np.r_[-np.inf, targets, np.inf]
    after = np.searchsorted(padded, points)
    return float(np.minimum(points - padded[after - 1], padded[after] - points).max())


def _encode(truth: Any, prediction: Any) -> tuple[np.ndarray, np.ndarray]:
    truth, prediction = _codes("truth", truth), _codes("prediction", prediction)
    if len(truth) != len(prediction):
        raise ValueError(
            f"truth has {len(truth)} labels and prediction has {len(prediction)}; "
            "both need one label per sample"
        )
    return truth, prediction


def _codes(name: str, labels: Any) -> np.ndarray:
    # As objects, the labels 1 and "1" stay apart.
    labels = np.asarray(labels, dtype=None if hasattr(labels, "dtype") else object)
    if labels.ndim == 2 and labels.shape[1] == 1:
        labels = labels[:, 0]
    if labels.ndim != 1 or len(labels) == 0:
        raise ValueError(f"{name} must hold one label per sample, got shape {labels.shape}")
    codes, _ = pd.factorize(labels, sort=True)
    if (codes < 0).any():
        raise ValueError(f"{name} has a missing label at index {np.argmax(codes < 0)}")
    return codes
