"""The tests between methods, against SciPy and cases worked by hand."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from kcsr.harness._present.statistics import cliques, compare_pairs, holm, wilcoxon


@pytest.mark.parametrize(
    ("differences", "p"),
    [
        ([1, 2, 3, 4, 5, 6], 2 / 64),
        ([-1, 2, 3, 4, 5, 0, 0], 4 / 32),  # the negative ranks could be {} or {1}
        ([-1, 1, 2, 3], 6 / 16),  # {} or either of the two ranks 1.5
        ([1, -1], 1),
        ([0, 0.1 + 0.2 - 0.3], 1),
        ([], 1),
    ],
)
def test_wilcoxon_by_hand(differences, p):
    assert wilcoxon(np.array(differences, float)) == pytest.approx(p)


@pytest.mark.parametrize(
    ("n", "decimals", "method"),
    [(9, 0, stats.PermutationMethod()), (30, 8, "exact"), (50, 8, "exact"), (111, 0, "approx")],
)
def test_wilcoxon_equals_scipy(n, decimals, method):
    for seed in range(3):
        differences = np.random.default_rng(seed).normal(0.7, 3, n).round(decimals)
        expected = stats.wilcoxon(differences, method=method).pvalue
        assert wilcoxon(differences) == pytest.approx(expected)


def test_holm_by_hand():
    adjusted = holm(np.array([0.04, 0.01, 0.6, 0.03, 0.7]))
    assert adjusted == pytest.approx([0.12, 0.05, 1, 0.12, 1])


def test_each_pair_is_corrected_for_once_and_listed_both_ways():
    best = np.linspace(0.5, 0.9, 7)
    pairs = compare_pairs(pd.DataFrame({"A": best, "B": best / 2, "C": [*best[:6], 0]}))
    assert list(pairs.loc["A", "B"]) == pytest.approx([7, 0, 0, 2 / 128, 6 / 128])
    assert list(pairs.loc["C", "A"]) == pytest.approx([0, 6, 1, 1, 1])


def test_pairs_stay_numbers_when_joined_to_a_half_with_one_method():
    scores = pd.DataFrame({"A": [0.5, 0.6], "B": [0.4, 0.7]})
    joined = pd.concat([compare_pairs(scores[["A"]]), compare_pairs(scores)])
    assert [dtype.kind for dtype in joined.dtypes] == list("iiiff")


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.sets(st.sampled_from(list(combinations("abcdef", 2)))))
def test_cliques_are_the_longest_runs_without_a_difference(different):
    runs = [
        (first, last)
        for first, last in combinations(range(6), 2)
        if different.isdisjoint(combinations("abcdef"[first : last + 1], 2))
    ]
    longest = [run for run in runs if sum(a <= run[0] and run[1] <= b for a, b in runs) == 1]
    assert cliques(list("abcdef"), different) == longest
