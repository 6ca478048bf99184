"""AutoSegmenter on signals of each kind."""

import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from support import steps

from kcsr import AutoSegmenter, ExactSegmenter

HERE = Path(__file__).parent


def noise(n, memory=0.0, seed=0):
    white = np.random.default_rng(seed).normal(size=n)
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], white)


def waves(lengths, periods):
    parts = [np.sin(2 * np.pi * np.arange(n) / p) for n, p in zip(lengths, periods, strict=True)]
    return np.concatenate(parts) + 0.2 * noise(sum(lengths))


def cuts(X, *arguments, **options):
    return AutoSegmenter(*arguments, **options).fit(X).change_points_.tolist()


@pytest.mark.parametrize(
    ("name", "right", "margin"),
    [
        ("season-step", [70], 2),
        ("season-only", [], 0),
        ("recent", [344], 3),
        ("growth", [140], 3),
        ("restarts", [120, 310], 3),
        ("stuck", [200, 216], 3),
        ("episodes", [250, 360, 850, 1020, 1500, 1590], 3),
    ],
)
def test_signals_whose_answer_is_plain(name, right, margin):
    values = pd.read_csv(HERE / "cases" / f"{name}.csv").iloc[:, -1]
    assert cuts(values) == pytest.approx(right, abs=margin)


@pytest.mark.parametrize("count", ["auto", 3])
def test_a_change_of_rhythm(count):
    model = AutoSegmenter(count).fit(np.loadtxt(HERE / "frequency.csv"))
    assert (model.change_, model._level_model) == ("pattern", None)
    assert model.change_points_ == pytest.approx([200, 300], abs=5)
    assert (model.strengths_ > 5).all()


@pytest.mark.parametrize("count", ["auto", 2, 3, 5])
def test_level_gets_the_exact_solvers_answer(count):
    X, _ = steps([45, 60, 50])
    model, exact = AutoSegmenter(count, "level").fit(X), ExactSegmenter(count).fit(X)
    assert model.change_ == "level"
    assert model.change_points_.tolist() == exact.change_points_.tolist()
    assert model._level_model.objective_ == exact.objective_
    assert (model.probabilities_ > 0.5).sum() == min(2, model.n_segments_ - 1)


@pytest.mark.parametrize("spread", [0, 0.2])
def test_rounded_readings_are_levels(spread):
    X = np.round(np.repeat([20, 23, 21], [200, 100, 200]) + spread * noise(500))
    model = AutoSegmenter().fit(X)
    assert (model.change_, model.change_points_.tolist()) == ("level", [200, 300])


def test_the_largest_numbers_do_not_decide():
    model = AutoSegmenter(3).fit(pd.read_csv(HERE / "scale.csv", index_col=0))
    assert model.change_points_.tolist() == [25, 45]
    assert (model.shares_[:, 0] > 0.9).all()


@pytest.mark.parametrize("n", [300, 2400])
def test_a_change_of_trend(n):
    times = np.arange(n)
    kink = n // 3 + 1
    X = np.where(times < kink, times / n, 1 - times / n) + 0.01 * noise(n)
    model = AutoSegmenter().fit(X)
    assert (model.change_, model.change_points_.tolist()) == ("trend", [kink])


@pytest.mark.parametrize(
    "X",
    [
        noise(800),
        noise(1500, 0.95),
        noise(10_000, 0.99),
        np.random.default_rng(0).standard_cauchy(800),
        np.round(0.2 * noise(800)),
        noise(800) > 2,
        waves([1500], [37]),
        waves([1500], [300]),
        np.linspace(0, 5, 800) + noise(800),
        np.arange(500.0),
        np.zeros(100),
    ],
    ids=[
        "white",
        "memory",
        "long",
        "wild",
        "round",
        "rare",
        "quick",
        "slow",
        "ramp",
        "line",
        "flat",
    ],
)
def test_no_change_is_not_cut(X):
    model = AutoSegmenter().fit(X)
    assert model.n_segments_ == 1
    assert (model.strengths_.shape, model.shares_.shape) == ((0,), (0, 1))


def test_slow_beats_on_a_wandering_baseline_are_a_pattern():
    phase, times = np.arange(2400) / 80 % 1, np.arange(2400)
    beats = np.exp(-(((phase - 0.5) / np.where(times < 1200, 0.02, 0.06)) ** 2))
    model = AutoSegmenter().fit(beats + 0.5 * np.sin(times / 500) + 0.05 * noise(2400))
    assert model.change_ == "pattern"
    assert model.change_points_ == pytest.approx([1200], abs=80)


@pytest.mark.parametrize(("length", "height"), [(3000, 0.3), (300, 1), (100, 2), (20, 8)])
def test_long_steps_in_noise(length, height):
    X = height * (np.arange(6000) // length % 2) + noise(6000)
    assert cuts(X, change="level") == ExactSegmenter("auto").fit(X).change_points_.tolist()


def test_a_brief_regime():
    assert cuts(waves([1300, 100, 600], [20, 9, 20])) == pytest.approx([1300, 1400], abs=20)


@pytest.mark.parametrize(("memory", "height"), [(0.5, 1), (0.99, 6)])
def test_a_step_in_dependent_noise_is_the_strongest_cut(memory, height):
    X = noise(8000, memory) + height * (np.arange(8000) >= 3000)
    model = AutoSegmenter(change="pattern").fit(X)
    assert model.change_points_[model.strengths_.argmax()] == pytest.approx(3000, abs=50)


@pytest.mark.parametrize(("memory", "length"), [(0.8, 200), (0.95, 600)])
def test_a_brief_large_step_in_long_slow_noise(memory, length):
    X = noise(60_000, memory, seed=1)
    X[21_777 : 21_777 + length] += 8
    assert cuts(X) == [21_777, 21_777 + length]


def test_a_faint_change_in_a_shape_that_repeats_closely_is_placed_well():
    difference = 0.02 * np.tile(noise(100, seed=11), 40) * (np.arange(4000) >= 1500)
    X = np.tile(noise(100, seed=1), 40) + difference + 0.02 * noise(4000)
    assert cuts(X, 2) == pytest.approx([1500], abs=40)


@pytest.mark.parametrize("count", ["auto", 60])
def test_many_regimes(count):
    X = waves([350] * 60, [12, 31, 19] * 20)
    assert cuts(X, count) == pytest.approx(np.arange(1, 60) * 350, abs=30)


def test_sensors_in_any_units_and_the_one_that_changed():
    flow = noise(1500, 0.8) + 8 * (np.arange(1500) >= 611)
    drift = np.linspace(0, 1, 1500) + 0.05 * noise(1500, seed=1)
    X = np.column_stack([drift, flow, noise(1500, 0.5, seed=2), np.ones(1500)])
    for units in (1, [1e6, 1e-6, 3, 1]):
        model = AutoSegmenter().fit(X * units + 5)
        assert model.change_points_.tolist() == [611]
        assert model.shares_[0, 1] > 0.9
        assert model.shares_.sum() == pytest.approx(1)


def test_many_channels_and_a_wild_value():
    X = np.outer(waves([300, 300], [12, 31]), np.arange(1, 21))
    X += np.random.default_rng(1).normal(size=X.shape)
    X[100, 3] = 1e200
    assert cuts(X) == pytest.approx([300], abs=15)


@pytest.mark.parametrize("change", ["auto", "level", "trend", "pattern"])
@pytest.mark.parametrize("n", [1, 2, 3, 7, 50, 130])
def test_any_count_and_minimum_on_short_input(change, n):
    X = np.column_stack([noise(n, 0.9), noise(n, 0.9, seed=1)])
    for count, min_size in [("auto", 1), ("auto", n), (n, 1), (min(n, 3), max(1, n // 3))]:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            model = AutoSegmenter(count, change, min_size=min_size).fit(X)
        assert count in ("auto", model.n_segments_)
        assert np.bincount(model.labels_).min() >= min_size
        assert np.isfinite(model.strengths_).all()
        assert model.shares_.sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("X", [waves([300] * 4, [12, 31] * 2), steps([30] * 4)[0]])
def test_max_segments_warns_when_it_binds(X):
    with pytest.warns(UserWarning, match="max_segments=2"):
        assert len(cuts(X, max_segments=2)) == 1


@pytest.mark.parametrize(
    "bad",
    [
        *[{"change": "shape"}, {"n_segments": "all"}, {"max_segments": 0}, {"random_state": -1}],
        *[{"threshold": 0}, {"threshold": 1.5}, {"typical_size": 0}, {"typical_size": "long"}],
    ],
)
def test_bad_arguments_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        cuts(noise(50), **bad)


def test_nothing_heavy_is_loaded_or_compiled():
    script = """
import sys, numpy as np, kcsr
t, noise = np.arange(2000), np.random.default_rng(0).normal(size=2000)
for X in (noise + 5 * (t > 900), noise + abs(t - 900), np.sin(t / (2 + (t > 900)))):
    print(kcsr.AutoSegmenter().fit(X).change_)
kcsr.AutoSegmenter().fit(np.random.default_rng(0).normal(size=200_000))
print(*{"numba", "scipy", "sklearn", "pandas", "torch"} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.split() == ["level", "trend", "pattern"], done.stderr


def test_many_features_with_a_given_count_get_the_exact_solvers_answer():
    X, _ = steps([45, 60, 50], n_features=20)
    model = AutoSegmenter(5).fit(X)
    assert model._level_model.objective_ == ExactSegmenter(5).fit(X).objective_
    assert AutoSegmenter().fit(X)._level_model is None
    rhythms = np.outer(waves([300, 300], [12, 31]), np.arange(1, 21))
    assert cuts(rhythms, 2) == pytest.approx([300], abs=15)


@pytest.mark.parametrize("period", [12, 40])
def test_a_long_steady_rhythm_is_cut_only_where_it_changes(period):
    found = cuts(waves([90_000, 70_000], [period, 31]))
    assert {round(cut, -2) for cut in found} == {90_000}


@pytest.mark.parametrize("memory", [0, 0.5])
def test_noise_in_many_channels_is_not_cut_and_hides_no_step(memory):
    X = np.random.default_rng(0).normal(size=(1200, 120))
    X[1:] += memory * X[:-1]
    assert AutoSegmenter().fit(X).n_segments_ == 1
    X[700:, 33] += 8
    assert AutoSegmenter().fit(X).change_points_ == pytest.approx([700], abs=24)
