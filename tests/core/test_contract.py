"""What every estimator promises, on ordinary input and on the kinds that trip other tools."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from support import steps

from kcsr import KCSR, MKCSR, SKCSR, AutoSegmenter, ExactSegmenter, FastSegmenter, objective

STEP = np.r_[np.zeros(22), np.ones(13)]
SOLVERS = [ExactSegmenter(n_segments=2), FastSegmenter(n_segments=2)]
ESTIMATORS = SOLVERS + [
    kind(n_segments=2, anneal=anneal, random_state=0)
    for kind in (KCSR, SKCSR, MKCSR)
    for anneal in (False, True)
]
AUTOMATIC = [AutoSegmenter(2, change) for change in ("auto", "trend", "pattern")]


@pytest.fixture(params=ESTIMATORS + AUTOMATIC, ids=repr, scope="module")
def estimator(request):
    return request.param


@pytest.fixture(params=ESTIMATORS, ids=repr, scope="module")
def with_kernel(request):
    """The estimators that take a kernel, and report its width and their objective."""
    return request.param


def fit(estimator, X, **parameters):
    """(model, labels, change points), also of MKCSR, which answers with a list per sequence."""
    model = clone(estimator).set_params(**parameters)
    if isinstance(model, MKCSR):
        model.fit([X] if hasattr(X, "shape") else X)
        return model, model.labels_[0], model.change_points_[0].tolist()
    model.fit(X)
    return model, model.labels_, model.change_points_.tolist()


def results(model):
    names = ["strengths_", "shares_"] if hasattr(model, "change_") else ["sigma_", "objective_"]
    return [getattr(model, name) for name in names]


@settings(max_examples=10)
@given(n=st.integers(2, 40), share=st.floats(0, 1), seed=st.integers(0, 99))
def test_labels_are_k_ordered_segments(with_kernel, n, share, seed):
    k = 1 + round(share * (n - 1))
    X = np.random.default_rng(seed).normal(size=(n, 2))
    model, labels, points = fit(with_kernel, X, n_segments=k, balance=0.01)
    assert points == (np.flatnonzero(np.diff(labels)) + 1).tolist()
    assert labels[[0, *points]].tolist() == list(range(k))
    expected = objective(X, points, sigma=model.sigma_, balance=0.01)
    estimate = isinstance(model, FastSegmenter)
    assert model.objective_ == pytest.approx(expected, rel=1e-2 if estimate else 1e-6, abs=1e-9)


@pytest.mark.parametrize("kernel", ["rbf", "linear", "cosine"])
def test_clear_changes_are_found(with_kernel, kernel):
    X = np.repeat(np.eye(3), [45, 60, 50], axis=0)
    X += 0.05 * np.random.default_rng(0).normal(size=X.shape)
    assert fit(with_kernel, X, n_segments=3, kernel=kernel)[2] == pytest.approx([45, 105], abs=2)


@pytest.mark.parametrize(("scale", "offset"), [(1e-150, 0), (1e150, 0), (1, 1e9)])
def test_scale_and_offset_do_not_matter(estimator, scale, offset):
    X, _ = steps([45, 60, 50])
    expected = fit(estimator, X, n_segments=3)[2]
    assert fit(estimator, X * scale + offset, n_segments=3)[2] == pytest.approx(expected, abs=1)


def test_every_spelling_gives_one_result(estimator):
    spellings = [
        STEP.tolist(),
        STEP[:, None],
        STEP[:, None].tolist(),
        STEP.astype(np.float32),
        STEP.astype(np.uint8),
        STEP.astype(">f8"),
        STEP.astype(bool),
        pd.Series(STEP),
        pd.DataFrame({"x": STEP}, index=pd.date_range("2020-01-01", periods=len(STEP))),
    ]
    expected = [22] if estimator in SOLVERS else fit(estimator, STEP)[2]
    assert [fit(estimator, X)[2] for X in spellings] == [expected] * len(spellings)


@pytest.mark.parametrize("gap", [1, 100])
def test_missing_values_are_located(with_kernel, gap):
    X = np.zeros((200, 3))
    X[17 : 17 + gap, 2] = np.nan
    with pytest.raises(ValueError, match="NaN at row 17, column 2"):
        fit(with_kernel, X)


@pytest.mark.parametrize("gap", [1, 100])
def test_infinity_is_located(estimator, gap):
    X = np.zeros((200, 3))
    X[17 : 17 + gap, 2] = -np.inf
    with pytest.raises(ValueError, match="infinity at row 17, column 2"):
        fit(estimator, X)


def test_a_refusal_of_nan_names_auto_only_where_that_would_help():
    X = np.r_[STEP, np.nan]
    with pytest.raises(ValueError, match="Only AutoSegmenter takes NaN"):
        FastSegmenter(2).fit(X)
    with pytest.raises(ValueError, match=r"sequence 1 holds NaN.*such values first$"):
        FastSegmenter(2).fit([STEP, X])


def test_median_distance_of_zero(with_kernel):
    with warnings.catch_warnings(action="error"):
        model, _, points = fit(with_kernel, np.r_[np.zeros(50), 500, 530, 510])
    assert points == [50]
    assert model.sigma_ > 0


def test_constant_input_warns(estimator):
    with pytest.warns(UserWarning, match="nothing changes"):
        _, labels, _ = fit(estimator, np.full(30, 7.0), n_segments=3)
    assert set(labels) == {0, 1, 2}


def test_one_segment_and_one_for_each_sample(estimator):
    assert fit(estimator, STEP, n_segments=1)[2] == []
    assert fit(estimator, STEP, n_segments=35)[2] == list(range(1, 35))


@pytest.mark.parametrize(
    "bad",
    [
        {"n_segments": 36},
        {"n_segments": 0},
        {"n_segments": 2.5},
        {"sigma": 0},
        {"sigma": -1.0},
        {"sigma": np.nan},
        {"balance": -0.5},
    ],
    ids=str,
)
def test_bad_argument_is_named_with_its_value(with_kernel, bad):
    ((name, value),) = bad.items()
    with pytest.raises(ValueError, match=f"{name}={value}"):
        fit(with_kernel, STEP, **bad)


def test_other_bad_input(with_kernel):
    with pytest.raises(ValueError, match="no samples"):
        fit(with_kernel, np.empty((0, 2)))
    with pytest.raises(ValueError, match="rbf, linear, cosine"):
        fit(with_kernel, STEP, kernel="gauss")


@pytest.mark.parametrize(
    ("X", "message"),
    [
        (np.array([[{}], [1.0]]), "must be a rectangular array of numbers"),
        (STEP + 1j, "must hold real numbers, got dtype complex128"),
        (np.empty((12, 0)), r"has no features: its shape is \(12, 0\)"),
    ],
    ids=["objects", "complex", "no features"],
)
def test_what_is_no_signal_is_a_value_error(estimator, X, message):
    with pytest.raises(ValueError, match=message):
        fit(estimator, X)


@pytest.mark.parametrize("solver", SOLVERS + AUTOMATIC, ids=repr)
def test_minimum_length_above_n_over_k(solver):
    with pytest.raises(ValueError, match="min_size=18"):
        fit(solver, STEP, min_size=18)


def test_refitting_forgets_and_input_is_kept(estimator):
    first, second = steps([30, 40])[0], 50 * steps([55, 35], n_features=2, seed=1)[0]
    second.flags.writeable = False
    fresh = fit(estimator, second)[0]
    reused = fit(estimator, first)[0].fit(second)
    np.testing.assert_array_equal(reused.labels_, fresh.labels_)
    np.testing.assert_equal(results(reused), results(fresh))
    assert reused.get_params() == estimator.get_params()


def test_works_with_scikit_learn(estimator):
    X, _ = steps([30, 40])
    model, labels, _ = fit(estimator, StandardScaler().fit_transform(X))
    piped = make_pipeline(StandardScaler(), clone(estimator)).fit_predict(X)
    np.testing.assert_array_equal(np.ravel(piped), labels)
    np.testing.assert_equal(results(pickle.loads(pickle.dumps(model))), results(model))  # joblib


@pytest.mark.parametrize("kind", [MKCSR, FastSegmenter])
def test_sequences_of_different_widths(kind):
    with pytest.raises(ValueError, match="sequence 1 has 3 features"):
        kind(n_segments=2).fit([np.eye(2), np.eye(3)])


def test_a_sequence_laid_out_as_one_row_is_pointed_out(estimator):
    with pytest.warns(UserWarning, match=r"shape \(1, 35\).*transpose"):
        fit(estimator, STEP[None], n_segments="auto" if estimator in SOLVERS else 1)
