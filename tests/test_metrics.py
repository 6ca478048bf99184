from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from kcsr._core.segments import change_points_from, labels_from
from kcsr.metrics import accuracy, boundary_f1, covering, hausdorff, match_labels, nmi

METRICS = [accuracy, nmi, boundary_f1, covering, hausdorff]
label_pairs = st.lists(st.tuples(st.integers(0, 3), st.integers(0, 4)), min_size=1).map(
    lambda pairs: np.array(pairs).T
)


def entropy(*labels):
    shares = np.unique(np.stack(labels), axis=1, return_counts=True)[1] / len(labels[0])
    return -shares @ np.log(shares)


def segments(labels):
    edges = [0, *change_points_from(labels), len(labels)]
    return [set(range(start, end)) for start, end in pairwise(edges)]


@given(label_pairs)
def test_accuracy_is_the_best_of_all_matchings(pair):
    truth, prediction = pair
    best = max(np.mean(np.array(names)[prediction] == truth) for names in permutations(range(5)))
    assert accuracy(truth, prediction) == pytest.approx(best)
    true_indices = np.unique(truth, return_inverse=True)[1]
    assert np.mean(match_labels(truth, prediction) == true_indices) == pytest.approx(best)


@given(label_pairs)
def test_nmi_divides_by_the_larger_entropy(pair):
    first, second = map(entropy, pair)
    larger = max(first, second)
    expected = (first + second - entropy(*pair)) / larger if larger else 1
    assert nmi(*pair) == pytest.approx(expected, abs=1e-9)


@given(label_pairs)
def test_covering_equals_its_definition(pair):
    true, found = map(segments, pair)
    total = sum(len(a) * max(len(a & b) / len(a | b) for b in found) for a in true)
    assert covering(*pair) == pytest.approx(total / pair.shape[1])


@given(*[st.sets(st.integers(1, 39), min_size=1).map(sorted)] * 2, st.integers(0, 6))
def test_boundary_metrics_equal_their_definitions(true, found, margin):
    distances = np.abs(np.subtract.outer(true, found))
    hits = (maximum_bipartite_matching(csr_array(distances <= margin)) >= 0).sum()
    pair = labels_from(true, 40), labels_from(found, 40)
    assert boundary_f1(*pair, margin) == pytest.approx(2 * hits / (len(true) + len(found)))
    assert hausdorff(*pair) == max(distances.min(0).max(), distances.min(1).max())


def test_without_boundaries():
    flat, cut = [0] * 10, labels_from([1], 10)
    assert (boundary_f1(flat, flat), hausdorff(flat, flat), covering(flat, flat)) == (1, 0, 1)
    for pair in [(flat, cut), (cut, flat)]:  # index 0 is within the margin, and is no hit
        assert (boundary_f1(*pair), hausdorff(*pair)) == (0, 10)


def test_any_label_values():
    assert accuracy(["walk", "walk", "run", "sit"], [-7, -7, 2.5, 2.5]) == 0.75
    assert accuracy([1, "1"], [0, 0]) == 0.5


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize(
    ("truth", "prediction", "message"),
    [
        ([0, 1], [0], "truth has 2 labels and prediction has 1"),
        ([], [], "one label per sample"),
        ([0, 1], [0, np.nan], "prediction has a missing label at index 1"),
    ],
)
def test_bad_labels(metric, truth, prediction, message):
    with pytest.raises(ValueError, match=message):
        metric(truth, prediction)
