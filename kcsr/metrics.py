"""Scores of a segmentation. Each takes (truth, prediction).

The `change_point_…` functions and `count_error` take change points, and their truth may be one
list for each annotator. The others take one label per sample, of any values. A boundary or
change point is the first index of a new segment, so neither 0 nor n is one.
"""

import warnings
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment
from sklearn.metrics import normalized_mutual_info_score
from sklearn.metrics.cluster import contingency_matrix

from kcsr._core.annotations import check_annotations, check_points, median_annotation
from kcsr._core.checks import check_integer, check_number
from kcsr._core.segments import change_points_from

__all__ = [
    "accuracy",
    "boundary_f1",
    "change_point_covering",
    "change_point_f1",
    "count_error",
    "covering",
    "hausdorff",
    "match_labels",
    "nmi",
]

_FOR_CHANGE_POINTS = "For change points, use change_point_covering or change_point_f1."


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
    return _f1([true], found, margin)


def covering(truth: Any, prediction: Any) -> float:
    """Each true segment's best Jaccard overlap with a predicted one, weighted by its length."""
    truth, prediction = _encode(truth, prediction)
    return _covering(change_points_from(truth), change_points_from(prediction), len(truth))


def hausdorff(truth: Any, prediction: Any) -> float:
    """The farthest, in samples, that a boundary lies from the other side's nearest one.

    It is 0 if neither side has a boundary, and n if only one has.
    """
    truth, prediction = _encode(truth, prediction)
    true, found = change_points_from(truth), change_points_from(prediction)
    if len(true) == 0 or len(found) == 0:
        return 0.0 if len(true) == len(found) else float(len(truth))
    return max(_farthest(true, found), _farthest(found, true))


def change_point_covering(truth: Any, prediction: Any, n_samples: int) -> float:
    """`covering` from change points. With several annotators it is the mean over them."""
    n_samples = check_integer("n_samples", n_samples)
    truths = check_annotations("truth", truth, n_samples)
    found = check_points("prediction", prediction, n_samples)
    return float(np.mean([_covering(true, found, n_samples) for true in truths]))


def change_point_f1(
    truth: Any, prediction: Any, n_samples: int, margin: float | None = None
) -> float:
    """F1 of change points paired one to one, at most `margin` samples apart.

    The margin is by default 1% of `n_samples`, and at least 5. With several annotators,
    precision is against all their points together and recall is the mean over them.
    A share of no points counts as 1, so with one annotator this is `boundary_f1`.
    """
    n_samples = check_integer("n_samples", n_samples)
    if margin is None:
        margin = max(5, n_samples / 100)
    margin = check_number("margin", margin, zero_allowed=True)
    truths = check_annotations("truth", truth, n_samples)
    return _f1(truths, check_points("prediction", prediction, n_samples), margin)


def count_error(truth: Any, prediction: Any) -> int:
    """How many change points are too many or too few, against the median annotator."""
    true = median_annotation(check_annotations("truth", truth))
    return abs(len(check_points("prediction", prediction)) - len(true))


def _covering(true: np.ndarray, found: np.ndarray, n_samples: int) -> float:
    true, found = np.r_[0, true, n_samples], np.r_[0, found, n_samples]
    # Two segments overlap in exactly one of the pieces that all edges together cut.
    edges = np.union1d(true, found)
    in_true, in_found = (np.searchsorted(side, edges[:-1], "right") - 1 for side in (true, found))
    overlap = np.diff(edges)
    jaccard = overlap / (np.diff(true)[in_true] + np.diff(found)[in_found] - overlap)
    best = np.zeros(len(true) - 1)
    np.maximum.at(best, in_true, jaccard)
    return float(best @ np.diff(true) / n_samples)


def _f1(truths: list[np.ndarray], found: np.ndarray, margin: float) -> float:
    precision = _share_paired(found, np.unique(np.concatenate(truths)), margin)
    recall = sum(_share_paired(true, found, margin) for true in truths) / len(truths)
    return float(2 * precision * recall / (precision + recall)) if precision else 0.0


def _share_paired(points: np.ndarray, partners: np.ndarray, margin: float) -> Fraction:
    # On a line, giving each point the earliest free partner pairs as many as can be.
    hits = free = 0
    for point in points:
        free = max(free, int(np.searchsorted(partners, point - margin)))
        if free < len(partners) and partners[free] <= point + margin:
            hits += 1
            free += 1
    return Fraction(hits, len(points)) if len(points) else Fraction(1)


def _farthest(points: np.ndarray, targets: np.ndarray) -> float:
    padded = np.r_[-np.inf, targets, np.inf]
    after = np.searchsorted(padded, points)
    return float(np.minimum(points - padded[after - 1], padded[after] - points).max())


def _encode(truth: Any, prediction: Any) -> tuple[np.ndarray, np.ndarray]:
    true, found = _codes("truth", truth), _codes("prediction", prediction)
    mistaken = _resembles_change_points(truth), _resembles_change_points(prediction)
    if len(true) != len(found):
        raise ValueError(
            f"truth has {len(true)} labels and prediction has {len(found)}; "
            "both need one label per sample" + f". {_FOR_CHANGE_POINTS}" * any(mistaken)
        )
    if all(mistaken):
        warnings.warn(
            "truth and prediction look like change points, but this metric needs one label "
            f"per sample. {_FOR_CHANGE_POINTS}",
            UserWarning,
            stacklevel=3,
        )
    return true, found


def _resembles_change_points(labels: Any) -> bool:
    """Real labels repeat, or number the samples; change points rise, and in long strides."""
    values = np.ravel(labels)
    if values.dtype.kind not in "iuf":
        return False
    return bool(values[-1] > 4 * len(values) and (values[1:] > values[:-1]).all())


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
