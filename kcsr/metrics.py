"""Scores of a segmentation. Each takes (truth, prediction).

The `change_point_…` functions and `count_error` take change points, and their truth may be one
list for each annotator. The others take one label per sample, of any values. A boundary or
change point is the first index of a new segment, so neither 0 nor n is one.
"""

import warnings
from statistics import fmean

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment

from kcsr._core import agreement
from kcsr._core.agreement import Overlaps
from kcsr._core.annotations import Annotations, check_annotations, check_points, median_annotation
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


def accuracy(truth: ArrayLike, prediction: ArrayLike) -> float:
    """Return the share of samples labelled right, under the best one-to-one matching of labels.

    Parameters
    ----------
    truth, prediction : array-like of shape (n_samples,)
        The true and the predicted label of each sample. Labels may be any values.
    """
    return agreement.accuracy(_table(*_encode(truth, prediction)))


def match_labels(truth: ArrayLike, prediction: ArrayLike) -> np.ndarray:
    """Return the prediction, renamed by `accuracy`'s matching so that a plot's colours agree.

    The new labels index the sorted true labels. Those without a match come after them.

    Parameters
    ----------
    truth, prediction : array-like of shape (n_samples,)
        The true and the predicted label of each sample. Labels may be any values.
    """
    truth, prediction = _encode(truth, prediction)
    counts = _table(truth, prediction)
    classes, clusters = linear_sum_assignment(counts, maximize=True)
    renamed = np.full(counts.shape[1], -1)
    renamed[clusters] = classes
    renamed[renamed < 0] = np.arange(*counts.shape)
    return renamed[prediction]


def nmi(truth: ArrayLike, prediction: ArrayLike) -> float:
    """Return how much the labels share, from 0 to 1: mutual information over the larger entropy.

    Parameters
    ----------
    truth, prediction : array-like of shape (n_samples,)
        The true and the predicted label of each sample. Labels may be any values.
    """
    return agreement.nmi(_table(*_encode(truth, prediction)))


def ami(truth: ArrayLike, prediction: ArrayLike) -> float:
    """Return the mutual information adjusted for chance, over the mean of the two entropies.

    It is 1 if the labels agree but for their names, and about 0 if they are unrelated.

    Parameters
    ----------
    truth, prediction : array-like of shape (n_samples,)
        The true and the predicted label of each sample. Labels may be any values.
    """
    return agreement.ami(_table(*_encode(truth, prediction)))


def boundary_f1(truth: ArrayLike, prediction: ArrayLike, margin: float = 5) -> float:
    """Return the F1 score of the places where the label changes, paired one to one.

    It is 1 if neither side has a boundary, and 0 if only one has.

    Parameters
    ----------
    truth, prediction : array-like of shape (n_samples,)
        The true and the predicted label of each sample. Labels may be any values.
    margin : float, default=5
        How many samples apart a true and a predicted boundary may be to form a pair.
    """
    margin = check_number("margin", margin, zero_allowed=True)
    true, found = map(change_points_from, _encode(truth, prediction))
    return agreement.f1([true], found, margin)


def covering(truth: ArrayLike, prediction: ArrayLike) -> float:
    """Return how well each true segment overlaps its best predicted one, from 0 to 1.

    An overlap is the intersection over the union. The true segments are weighted by length.

    Parameters
    ----------
    truth, prediction : array-like of shape (n_samples,)
        The true and the predicted label of each sample. Labels may be any values.
    """
    return _overlaps(*_encode(truth, prediction)).covering()


def bidirectional_covering(truth: ArrayLike, prediction: ArrayLike) -> float:
    """Return the harmonic mean of the truth's `covering` by the prediction, and of the reverse.

    Parameters
    ----------
    truth, prediction : array-like of shape (n_samples,)
        The true and the predicted label of each sample. Labels may be any values.
    """
    return _overlaps(*_encode(truth, prediction)).bidirectional_covering()


def hausdorff(truth: ArrayLike, prediction: ArrayLike) -> float:
    """Return the farthest, in samples, that a boundary lies from the other side's nearest one.

    It is 0 if neither side has a boundary, and the signal's length if only one has.

    Parameters
    ----------
    truth, prediction : array-like of shape (n_samples,)
        The true and the predicted label of each sample. Labels may be any values.
    """
    truth, prediction = _encode(truth, prediction)
    return agreement.hausdorff(
        change_points_from(truth), change_points_from(prediction), len(truth)
    )


def change_point_covering(truth: Annotations, prediction: ArrayLike, n_samples: int) -> float:
    """Return `covering` from change points; with several annotators, the mean over them.

    Parameters
    ----------
    truth : list of int, or a list or dict with such a list for each annotator
        The true change points, rising, without 0 and the signal's length.
    prediction : list of int
        The predicted change points, in the same form as one annotator's.
    n_samples : int
        The length of the signal.
    """
    overlaps = _each_annotators_overlaps(truth, prediction, n_samples)
    return fmean(one.covering() for one in overlaps)


def change_point_bidirectional_covering(
    truth: Annotations, prediction: ArrayLike, n_samples: int
) -> float:
    """Return `bidirectional_covering` from change points; with several annotators, the mean.

    Parameters
    ----------
    truth : list of int, or a list or dict with such a list for each annotator
        The true change points, rising, without 0 and the signal's length.
    prediction : list of int
        The predicted change points, in the same form as one annotator's.
    n_samples : int
        The length of the signal.
    """
    overlaps = _each_annotators_overlaps(truth, prediction, n_samples)
    return fmean(one.bidirectional_covering() for one in overlaps)


def change_point_f1(
    truth: Annotations, prediction: ArrayLike, n_samples: int, margin: float | None = None
) -> float:
    """Return the F1 score of change points, paired one to one.

    With several annotators, precision is against all their points together and recall is the mean
    over them. A share of no points counts as 1, so with one annotator this is `boundary_f1`.

    Parameters
    ----------
    truth : list of int, or a list or dict with such a list for each annotator
        The true change points, rising, without 0 and the signal's length.
    prediction : list of int
        The predicted change points, in the same form as one annotator's.
    n_samples : int
        The length of the signal.
    margin : float, optional
        How many samples apart a pair may be; by default 1% of `n_samples`, and at least 5.
    """
    n_samples = check_integer("n_samples", n_samples)
    if margin is None:
        margin = agreement.default_margin(n_samples)
    margin = check_number("margin", margin, zero_allowed=True)
    truths = check_annotations("truth", truth, n_samples)
    return agreement.f1(truths, check_points("prediction", prediction, n_samples), margin)


def count_error(truth: Annotations, prediction: ArrayLike) -> int:
    """Return how many change points are too many or too few, against the median annotator.

    Parameters
    ----------
    truth : list of int, or a list or dict with such a list for each annotator
        The true change points, rising, without 0 and the signal's length.
    prediction : list of int
        The predicted change points, in the same form as one annotator's.
    """
    true = median_annotation(check_annotations("truth", truth))
    return abs(len(check_points("prediction", prediction)) - len(true))


def _table(true: np.ndarray, found: np.ndarray) -> np.ndarray:
    points = [change_points_from(labels) for labels in (true, found)]
    overlaps = Overlaps(points[0], points[1], len(true))
    return overlaps.table(true[np.r_[0, points[0]]], found[np.r_[0, points[1]]])


def _overlaps(true: np.ndarray, found: np.ndarray) -> Overlaps:
    return Overlaps(change_points_from(true), change_points_from(found), len(true))


def _each_annotators_overlaps(
    truth: Annotations, prediction: ArrayLike, n_samples: int
) -> list[Overlaps]:
    n_samples = check_integer("n_samples", n_samples)
    truths = check_annotations("truth", truth, n_samples)
    found = check_points("prediction", prediction, n_samples)
    return [Overlaps(true, found, n_samples) for true in truths]


def _encode(truth: ArrayLike, prediction: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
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


def _resembles_change_points(labels: ArrayLike) -> bool:
    """Real labels repeat, or number the samples; change points rise, and in long strides."""
    values = np.ravel(labels)
    if values.dtype.kind not in "iuf":
        return False
    return bool(values[-1] > 4 * len(values) and (values[1:] > values[:-1]).all())


def _codes(name: str, labels: ArrayLike) -> np.ndarray:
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
