"""ExactSegmenter finds the optimum, whatever it prunes and in whichever precision."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from slow_solvers import all_labelings, class_objective, gram, plain_optima, wandering
from support import real_recordings, steps

from kcsr import ExactSegmenter, objective
from kcsr._exact import bounds, solve, strips

kernels = st.sampled_from(["rbf", "linear", "cosine"])
balances = st.sampled_from([0.0, 1e-4, 0.05])
seeds = st.integers(0, 10**6)


@pytest.fixture(scope="module", params=["numpy", "compiled"])
def programme(request):
    """Which one solves short signals; left alone, that depends on what ran before."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solve, "is_compiled_code_loaded", lambda: request.param == "compiled")
        yield


@given(seeds, st.integers(1, 4), st.integers(1, 3), st.integers(0, 4), kernels, balances)
def test_equals_brute_force(programme, seed, k, min_size, spare, kernel, balance):
    X = np.random.default_rng(seed).normal(size=(k * min_size + spare + 1, 2))
    K = gram(X, 0.8, kernel)
    least = min(class_objective(K, each, balance) for each in all_labelings(len(X), k, min_size))
    model = ExactSegmenter(k, sigma=0.8, kernel=kernel, balance=balance, min_size=min_size).fit(X)
    assert model.objective_ == pytest.approx(least, abs=1e-11)
    assert class_objective(K, model.labels_, balance) == pytest.approx(least, abs=1e-11)
    assert np.bincount(model.labels_).min() >= min_size


@given(seeds, st.integers(90, 700), st.integers(1, 12), st.floats(0, 1), kernels, balances)
def test_equals_the_plain_programme_for_every_count(
    programme, seed, n, k, tightness, kernel, balance
):
    X, min_size = wandering(n, 3, seed), max(1, int(tightness**3 * (n // k)))
    K = gram(X, 1.5, kernel)
    model = ExactSegmenter(k, sigma=1.5, kernel=kernel, balance=balance, min_size=min_size).fit(X)
    assert model.objectives_ == pytest.approx(plain_optima(K, k, balance, min_size), rel=1e-9)
    assert class_objective(K, model.labels_, balance) == pytest.approx(model.objective_, rel=1e-9)


@given(seeds, st.integers(2, 7), st.sampled_from([1, 150, 700]), kernels, balances)
def test_bounds_never_exclude_the_optimum(seed, k, min_size, kernel, balance):
    X = wandering(5000 + seed % 200, 2, seed)
    model = ExactSegmenter(
        k, kernel=kernel, balance=balance / 100, min_size=min_size, precision="float64"
    )
    bounded = model.fit(X).objective_, model.change_points_.tolist()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bounds, "FEWEST_SAMPLES", 10**9)
        assert (model.fit(X).objective_, model.change_points_.tolist()) == bounded


@pytest.mark.parametrize("d", [2, 40])  # in many dimensions most starts reach the last screen
@pytest.mark.parametrize("options", [{}, {"balance": 1e-5, "min_size": 40}, {"kernel": "linear"}])
def test_the_screens_keep_the_optimum_of_noise(options, d):
    X = np.random.default_rng(0).normal(size=(2600, d)) * (2 / d) ** 0.5
    model = ExactSegmenter(6, sigma=1.5, **options).fit(X)
    K = gram(X, 1.5, model.kernel)
    expected = plain_optima(K, 6, model.balance, model.min_size)
    assert model.objectives_ == pytest.approx(expected, rel=1e-10)


def test_auto_on_a_long_signal_postpones_the_other_counts():
    X, truth = steps([1500, 2000, 1700])
    models = [ExactSegmenter(max_segments=5).fit(X) for _ in range(2)]
    assert "objectives_" not in vars(models[0])
    assert models[0].change_points_.tolist() == truth.tolist()
    expected = [ExactSegmenter(count).fit(X).objective_ for count in range(1, 6)]
    X[:] = 0
    stored = pickle.dumps(models[1])
    assert len(stored) < X.nbytes
    for model in (models[0], pickle.loads(stored)):
        assert model.objectives_ == pytest.approx(expected)


def test_counts_that_the_bounds_skip_are_nan():
    X, truth = steps([1500, 2000, 1700])
    model = ExactSegmenter(3).fit(X)
    assert model.change_points_.tolist() == truth.tolist()
    np.testing.assert_equal(model.objectives_, [np.nan, np.nan, model.objective_])


@pytest.mark.parametrize("programme", ["compiled"], indirect=True)
def test_splitting_a_strip_into_calls_changes_nothing(programme, monkeypatch):
    X = wandering(700, 3, 0)
    whole = ExactSegmenter(5).fit(X).objectives_
    monkeypatch.setattr(strips, "WORK_PER_CALL", 1)
    assert ExactSegmenter(5).fit(X).objectives_.tolist() == whole.tolist()


def test_agrees_with_ruptures(programme):
    ruptures = pytest.importorskip("ruptures")
    X = wandering(600, 20, 1)  # no two samples are near enough for ruptures to clip
    theirs = ruptures.KernelCPD("rbf", min_size=1, params={"gamma": 1 / 18}).fit(X).predict(6)
    assert ExactSegmenter(7, sigma=3.0).fit(X).change_points_.tolist() == theirs[:-1]


def awkward_signals():
    rng = np.random.default_rng(0)
    X = wandering(6000, 24, 2)
    far = X + np.repeat([0, 3e4, 0], 2000)[:, None]
    repeated = np.repeat(30 * rng.normal(size=(3, 24)), 2000, axis=0)
    repeated += 0.3 * rng.normal(size=(2, 24))[rng.integers(2, size=6000)]
    return {
        "ordinary": (X, "median"),
        "narrow kernel": (X, 0.5),
        "wide kernel": (X, 1e3),
        "far levels": (far, 2.0),
        "repeated samples": (repeated, 2.0),
        "nearly no noise": (steps([2000] * 3, 24, 1e-4)[0], "median"),
        "sentinels": (np.where(rng.random((6000, 1)) < 0.01, 1e30, X), "median"),
    }


@pytest.mark.parametrize("name", awkward_signals())
def test_default_precision_keeps_six_digits(name):
    X, sigma = awkward_signals()[name]
    model = ExactSegmenter(3, sigma=sigma).fit(X)
    precise = ExactSegmenter(3, sigma=sigma, precision="float64").fit(X)
    assert model.objective_ == pytest.approx(precise.objective_, rel=1e-6)


@pytest.mark.parametrize(("precision", "tolerance"), [("float32", 1e-6), ("float64", 1e-11)])
def test_objective_is_the_public_one(programme, precision, tolerance):
    X = wandering(1500, 5, 3)
    model = ExactSegmenter(6, precision=precision).fit(X)
    assert model.objective_ == pytest.approx(objective(X, model.change_points_), rel=tolerance)


def test_tight_segments_far_apart_keep_their_digits(programme):
    X = steps([40, 50], noise=1.0)[0] + np.repeat([0, 1e8], [40, 50])[:, None]
    model = ExactSegmenter(2, sigma=1.0).fit(X)
    expected = class_objective(gram(X, 1.0), model.labels_)
    assert model.objective_ == pytest.approx(expected, rel=1e-7)
    assert objective(X, [40], sigma=1.0) == pytest.approx(expected, rel=1e-12)


def test_unknown_precision_lists_the_valid_ones():
    with pytest.raises(ValueError, match="auto, float32, float64"):
        ExactSegmenter(2, precision="half").fit([0, 1])


def test_known_optimum_of_gsc(programme, mirror):
    X = real_recordings("gsc", mirror)[0].features
    model = ExactSegmenter(19, sigma=10.0, balance=0.01).fit(X)
    assert model.objective_ == pytest.approx(1013.38073, abs=1e-4)
    expected = "34 72 119 168 212 264 320 372 428 476 530 584 636 673 717 761 809 848"
    assert " ".join(map(str, model.change_points_)) == expected
