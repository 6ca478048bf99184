import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from kcsr import metrics
from kcsr._core.segments import labels_from
from kcsr.metrics import change_point_covering, change_point_f1, count_error

N = 40
LABEL_METRICS = ["accuracy", "nmi", "boundary_f1", "covering", "hausdorff", "match_labels"]
points = st.sets(st.integers(1, N - 1), max_size=8).map(sorted)
annotators = st.lists(points, min_size=1, max_size=5)


def slow_covering(true, found):
    true, found = ([set(part) for part in np.split(range(N), side)] for side in (true, found))
    return sum(len(a) * max(len(a & b) / len(a | b) for b in found) for a in true) / N


def slow_share(these, those, margin):
    if not these or not those:
        return float(not these)
    near = csr_array(np.abs(np.subtract.outer(these, those)) <= margin)
    return (maximum_bipartite_matching(near) >= 0).sum() / len(these)


@given(annotators, points)
def test_covering_equals_its_definition(truths, found):
    expected = np.mean([slow_covering(true, found) for true in truths])
    assert change_point_covering(truths, found, N) == pytest.approx(expected)


@given(annotators, points, st.integers(0, 6))
def test_f1_equals_its_definition(truths, found, margin):
    precision = slow_share(found, sorted(set().union(*truths)), margin)
    recall = np.mean([slow_share(true, found, margin) for true in truths])
    expected = 2 * precision * recall / (precision + recall) if precision + recall else 0
    assert change_point_f1(truths, found, N, margin) == pytest.approx(expected)


@given(points, points)
def test_one_annotator_gives_the_label_metrics(true, found):
    labels = labels_from(true, N), labels_from(found, N)
    for truth in (true, [true], np.array(true), {"first": true}):
        assert change_point_covering(truth, found, N) == metrics.covering(*labels)
        assert change_point_f1(truth, found, N) == metrics.boundary_f1(*labels)
        assert count_error(truth, found) == abs(len(true) - len(found))


@given(annotators, points)
def test_scores_do_not_depend_on_the_direction_of_time(truths, found):
    *mirrored, mirrored_found = ([N - point for point in side[::-1]] for side in [*truths, found])
    for metric in (change_point_covering, change_point_f1):
        assert metric(mirrored, mirrored_found, N) == pytest.approx(metric(truths, found, N))


@pytest.mark.parametrize(("n_samples", "margin"), [(200, 5), (3000, 30)])
def test_the_default_margin(n_samples, margin):
    assert change_point_f1([100], [100 + margin], n_samples) == 1
    assert change_point_f1([100], [101 + margin], n_samples) == 0


def test_the_count_is_the_median_annotators():
    assert count_error([[], [5], [1, 2, 3, 4, 5, 6]], []) == 1
    assert count_error([[5], [1, 2, 3]], [7, 8, 9]) == 2


@pytest.mark.parametrize(
    "bad", [[0, 5], [5, N], [9, 5], [5, 5], [2.5], [np.nan], ["5"], [0, 0, 1, 1], [True], 5, None]
)
def test_bad_change_points(bad):
    for metric in (change_point_covering, change_point_f1):
        with pytest.raises(ValueError, match="truth must list change points"):
            metric(bad, [5], N)
        with pytest.raises(ValueError, match="prediction must list change points"):
            metric([5], bad, N)


@pytest.mark.parametrize("name", LABEL_METRICS)
def test_label_metrics_name_the_mistake_of_passing_change_points(name):
    metric = getattr(metrics, name)
    for pair in [([100, 150, 300], [10, 200, 300]), (np.array([50]), np.array([52.0]))]:
        with pytest.warns(UserWarning, match="look like change points") as caught:
            metric(*pair)
        assert caught[0].filename == __file__
    for truth in ([100, 150], [0] * 150 + [1] * 150):
        with pytest.raises(ValueError, match="use change_point_covering"):
            metric(truth, [120])


@pytest.mark.parametrize(
    "labels",
    [[0, 1, 2], [1, 2, 3], [7, 8, 9], [1], range(500), [100, 100, 200], [300, 100], list("abc")],
)
def test_real_labels_raise_no_alarm(labels):
    with warnings.catch_warnings(action="error"):
        assert metrics.accuracy(labels, labels) == 1


@given(annotators, points)
def test_bidirectional_covering_is_the_mean_of_each_annotators(truths, found):
    each = [2 / (1 / slow_covering(t, found) + 1 / slow_covering(found, t)) for t in truths]
    score = metrics.change_point_bidirectional_covering(truths, found, N)
    assert score == pytest.approx(np.mean(each))
