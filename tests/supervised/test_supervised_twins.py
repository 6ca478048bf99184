"""The quick parts of SupervisedSegmenter, against slow and obvious ones."""

from itertools import groupby, product

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from kcsr import metrics
from kcsr._supervised import forests
from kcsr._supervised.features import Units, Windows
from kcsr._supervised.grammar import Grammar
from kcsr._supervised.scales import Scales
from kcsr._supervised.truth import UNKNOWN, Segments, accuracy, bridged, covering


def segments_of(states):
    starts = np.flatnonzero(np.diff(states, prepend=np.nan))
    return Segments(np.r_[starts, len(states)], np.asarray(states)[starts])


@pytest.mark.parametrize("stride", [1, 3])
def test_running_sums_give_each_windows_measures(stride):
    X = np.random.default_rng(0).normal(5, 2, (60, 2))
    units, lag, width = Units.of([X]), 2, 4
    windows = Windows(X, units, Scales(stride, [lag], [], [width], 1, 1, 1))
    values = units.convert(X)
    for start in range(2, windows.n_steps):
        rows = np.arange(start * stride, min(60, (start + width) * stride))
        move = np.abs(values[rows] - values[rows - lag]).mean(axis=0)
        sizes = np.log(np.array([values[rows].std(axis=0), move]) + units.floor)
        (found,) = windows.measures(np.array([start]), width)
        np.testing.assert_allclose(found, [values[rows].mean(axis=0), *sizes], atol=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_the_best_path_is_the_best_of_all(seed):
    rng = np.random.default_rng(seed)
    grammar = Grammar.of([segments_of(rng.integers(-1, 3, 12))], 3)
    gains, changes = rng.normal(0, 2, (6, 3)), rng.normal(size=6)

    def total(path):
        context, gain = path[0], gains[range(6), path].sum()
        for step in np.flatnonzero(np.diff(path)) + 1:
            gain += changes[step] + grammar.odds[context, path[step]]
            context = grammar.following[context, path[step]]
        return gain

    assert tuple(grammar.best_path(gains, changes)) == max(product(range(3), repeat=6), key=total)


def test_what_follows_a_pause_depends_on_what_came_before():
    grammar = Grammar.of([segments_of([1, 0, 2, 0] * 5)], 3)
    after_1, after_2 = grammar.following[[1, 2], 0]
    assert grammar.odds[[after_1, after_2]].argmax(axis=1).tolist() == [2, 1]
    np.testing.assert_allclose(np.exp(grammar.odds).sum(axis=1), 1)


def test_the_discriminant_is_scikit_learns_on_repeated_rows():
    rng = np.random.default_rng(0)
    states, weights = rng.integers(3, size=90), rng.integers(1, 4, 90)
    X = (rng.random((90, 4)) + states[:, None] / 3).astype(np.float32)
    standard = (X - X.mean(axis=0)) / X.std(axis=0)
    slow = LinearDiscriminantAnalysis("lsqr", forests.SHRINKAGE)
    slow.fit(standard.repeat(weights, axis=0), states.repeat(weights))
    found = forests.Discriminant(X, states, weights)(X)
    np.testing.assert_allclose(found, slow.predict_proba(standard), atol=2e-3)


@pytest.mark.parametrize("seed", range(20))
def test_scores_count_only_the_labelled_samples(seed):
    rng = np.random.default_rng(seed)
    truth = np.repeat([0, *rng.integers(-1, 2, 9)], rng.integers(1, 6, 10))
    truth = np.roll(truth, 3)
    found = np.repeat(rng.integers(3, size=60), rng.integers(1, 6, 60))[: len(truth)]
    rows = np.flatnonzero(truth != UNKNOWN)
    true_numbers, numbers = (
        np.diff(one, prepend=9).astype(bool).cumsum() for one in (truth, found)
    )
    is_open = (np.diff(rows) > 1) & (np.diff(truth[rows]) == 0)
    split = numbers[rows] + np.r_[0, is_open.cumsum()]
    expected = metrics.covering(true_numbers[rows], split)
    assert covering(segments_of(truth), segments_of(found).edges[1:-1]) == pytest.approx(expected)
    assert accuracy(segments_of(truth), segments_of(found)) == np.mean((truth == found)[rows])


def test_only_short_gaps_between_different_states_are_shared():
    truth = bridged(segments_of([-1, 0, -1, -1, 1, -1, 1, -1, -1, -1, 0]), longest=2)
    states = truth.at(np.arange(11)).tolist()
    assert states == [-1, 0, 0, 1, 1, -1, 1, -1, -1, -1, 0]
    assert len(truth.states) == len(list(groupby(states)))
