from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching
from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score

from kcsr._core.segments import change_points_from, labels_from
from kcsr.metrics import (
    accuracy,
    ami,
    bidirectional_covering,
    boundary_f1,
    covering,
    hausdorff,
    match_labels,
    nmi,
)

METRICS = [accuracy, nmi, ami, bidirectional_covering, boundary_f1, covering, hausdorff]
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


@given(label_pairs)
def test_bidirectional_covering_is_the_harmonic_mean(pair):
    there, back = covering(*pair), covering(*pair[::-1])
    assert bidirectional_covering(*pair) == pytest.approx(2 * there * back / (there + back))


@given(label_pairs.filter(lambda pair: len(set(pair[0])) < pair.shape[1]))
def test_ami_of_few_samples_is_scikit_learns(pair):
    assert ami(*pair) == pytest.approx(adjusted_mutual_info_score(*pair), abs=1e-9)


@pytest.mark.parametrize(("n_states", "n_cuts"), [(2, 1), (2, 40), (12, 7), (5, 1500)])
def test_information_of_long_series_is_scikit_learns(n_states, n_cuts):
    rng, n = np.random.default_rng(n_cuts), 8192
    true, found = (
        labels_from(np.sort(rng.choice(n - 1, count, replace=False)) + 1, n)
        for count in (30, n_cuts)
    )
    true %= n_states
    assert ami(true, found) == pytest.approx(adjusted_mutual_info_score(true, found), abs=1e-9)
    slow = normalized_mutual_info_score(true, found, average_method="max")
    assert nmi(true, found) == pytest.approx(slow, abs=1e-12)


def test_ami_where_chance_explains_everything():
    assert ami([0, 1, 2], [5, 4, 3]) == ami([0, 0], [1, 1]) == 1
    assert ami([0, 0, 1], [0, 0, 0]) == 0
