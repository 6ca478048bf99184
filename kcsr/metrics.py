"""Scores of a segmentation. Each takes (truth, prediction).

The `change_point_…` functions and `count_error` take change points, and their truth may be one
list for each annotator. The others take one label per sample, of any values. A boundary or
change point is the first index of a new segment, so neither 0 nor n is one.
"""

import warnings
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from kcsr._core import agreement
from kcsr._core.agreement import Overlaps
from kcsr._core.annotations import check_annotations, check_points, median_annotation
from kcsr._core.checks import check_integer, check_number
from kcsr._core.segments import change_points_from

__all__ = [
    "accuracy",
    "ami",
    "bidirectional_covering",
    "boundary_f1",
    "change_point_bidirectional_covering",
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
    return agreement.accuracy(_table(*_encode(truth, prediction)))


def match_labels(truth: Any, prediction: Any) -> np.ndarray:
    """The prediction as indices into the sorted true labels; unmatched clusters come after."""
    truth, prediction = _encode(truth, prediction)
    counts = _table(truth, prediction)
    classes, clusters = linear_sum_assignment(counts, maximize=True)
    renamed = np.full(counts.shape[1], -1)
    renamed[clusters] = classes
    renamed[renamed < 0] = np.arange(*counts.shape)
    return renamed[prediction]


def nmi(truth: Any, prediction: Any) -> float:
    """Mutual information over the larger of the two entropies, as in the paper."""
    return agreement.nmi(_table(*_encode(truth, prediction)))


def ami(truth: Any, prediction: Any) -> float:
    """Mutual information adjusted for chance, over the mean of the two entropies.

    It is 1 if the labels agree but for their names, and about 0 if they are unrelated.
    """
    return agreement.ami(_table(*_encode(truth, prediction)))


def boundary_f1(truth: Any, prediction: Any, margin: float = 5) -> float:
    """F1 of boundaries paired one to one, at most `margin` samples apart.

    It is 1 if neither side has a boundary, and 0 if only one has.
    """
    margin = check_number("margin", margin, zero_allowed=True)
    true, found = map(change_points_from, _encode(truth, prediction))
    return agreement.f1([true], found, margin)


def covering(truth: Any, prediction: Any) -> float:
    """Each true segment's best Jaccard overlap with a predicted one, weighted by its length."""
    return _overlaps(*_encode(truth, prediction)).covering()


def bidirectional_covering(truth: Any, prediction: Any) -> float:
    """The harmonic mean of the truth's `covering` by the prediction, and of the reverse."""
    return _overlaps(*_encode(truth, prediction)).bidirectional_covering()


def hausdorff(truth: Any, prediction: Any) -> float:
    """The farthest, in samples, that a boundary lies from the other side's nearest one.

    It is 0 if neither side has a boundary, and n if only one has.
    """
    truth, prediction = _encode(truth, prediction)
    return agreement.hausdorff(
        change_points_from(truth), change_points_from(prediction), len(truth)
    )


def change_point_covering(truth: Any, prediction: Any, n_samples: int) -> float:
    """`covering` from change points. With several annotators it is the mean over them."""
    overlaps = _each_annotators_overlaps(truth, prediction, n_samples)
    return fmean(one.covering() for one in overlaps)


def change_point_bidirectional_covering(truth: Any, prediction: Any, n_samples: int) -> float:
    """`bidirectional_covering` from change points; with several annotators, the mean over them."""
    overlaps = _each_annotators_overlaps(truth, prediction, n_samples)
    return fmean(one.bidirectional_covering() for one in overlaps)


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
        margin = agreement.default_margin(n_samples)
    margin = check_number("margin", margin, zero_allowed=True)
    truths = check_annotations("truth", truth, n_samples)
    return agreement.f1(truths, check_points("prediction", prediction, n_samples), margin)


def count_error(truth: Any, prediction: Any) -> int:
    """How many change points are too many or too few, against the median annotator."""
    true = median_annotation(check_annotations("truth", truth))
    return abs(len(check_points("prediction", prediction)) - len(true))


def _table(true: np.ndarray, found: np.ndarray) -> np.ndarray:
    points = [change_points_from(labels) for labels in (true, found)]
    overlaps = Overlaps(points[0], points[1], len(true))
    return overlaps.table(true[np.r_[0, points[0]]], found[np.r_[0, points[1]]])


def _overlaps(true: np.ndarray, found: np.ndarray) -> Overlaps:
    return Overlaps(change_points_from(true), change_points_from(found), len(true))


def _each_annotators_overlaps(truth: Any, prediction: Any, n_samples: int) -> list[Overlaps]:
    n_samples = check_integer("n_samples", n_samples)
    truths = check_annotations("truth", truth, n_samples)
    found = check_points("prediction", prediction, n_samples)
    return [Overlaps(true, found, n_samples) for true in truths]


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
