"""Every estimator draws its signal, its segments and the truth."""

import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib import dates, pyplot
from matplotlib.figure import Figure
from support import steps

import kcsr

X, TRUTH = steps([30, 50, 20])
ESTIMATORS = [name for name in kcsr.__all__ if name[0].isupper()]
ESTIMATORS.remove("SupervisedSegmenter")  # it needs labels; see tests/supervised
ESTIMATORS.remove("StreamSegmenter")  # it keeps no whole signal to draw


@pytest.fixture(autouse=True)
def no_windows():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def shaded_starts(axes):
    return [path.vertices[:, 0].min() for path in axes.collections[0].get_paths()]


def dashed_at(axes):
    return [segment[0, 0] for segment in axes.collections[1].get_segments()]


@pytest.mark.parametrize("name", ESTIMATORS)
def test_every_estimator_plots(name):
    model = getattr(kcsr, name)(3)
    with pytest.raises(ValueError, match="call fit first"):
        model.plot()
    (axes,) = np.ravel(model.fit(X).plot())
    assert shaded_starts(axes) == [0, *np.ravel(model.change_points_)]
    assert len(axes.lines) == 3


@pytest.mark.parametrize("truth", [[25, 70], np.repeat(["a", "b", "a"], [25, 45, 30])])
def test_truth_as_change_points_or_labels(truth):
    given = Figure().subplots()
    assert kcsr.ExactSegmenter(3).fit(X).plot(truth=truth, ax=given) is given
    assert dashed_at(given) == [25, 70]


@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
def test_dates_are_the_axis(zone):
    days = pd.date_range("2024-01-01", periods=100, name="day", tz=zone)
    frame = pd.DataFrame(X, days, ["a", "$\\b$", "c"])
    axes = kcsr.ExactSegmenter(3).fit(frame).plot(truth=[40])
    axes.figure.canvas.draw()
    assert shaded_starts(axes) == pytest.approx(dates.date2num(days[[0, *TRUTH]]), abs=1e-6)
    assert dashed_at(axes) == pytest.approx(dates.date2num(days[[40]]), abs=1e-6)
    assert axes.get_xlabel() == "day"


@pytest.mark.parametrize(
    "index", [pd.period_range("2000-01", periods=100, freq="M"), [f"r{i}" for i in range(100)]]
)
def test_other_indices_name_the_rows(index):
    axes = kcsr.ExactSegmenter(3).fit(pd.Series(X[:, 0], index)).plot()
    assert axes.xaxis.get_major_formatter()(30, 0) == str(index[30])


def test_a_long_signal_is_thinned_but_keeps_its_spikes():
    signal = np.zeros(100_000)
    signal[54_321] = 7
    (line,) = kcsr.FastSegmenter(1).fit(signal).plot().lines
    assert len(line.get_ydata()) <= 4000
    assert line.get_ydata().max() == 7


def test_a_joint_fit_has_a_panel_for_each_sequence():
    first, second = kcsr.FastSegmenter(3).fit([X, X[10:]]).plot(truth=[[30], [20]])
    assert (shaded_starts(second), dashed_at(first)) == ([0, 20, 70], [30])


def test_a_pickle_leaves_the_signal_out():
    model = pickle.loads(pickle.dumps(kcsr.ExactSegmenter(3).fit(X)))
    with pytest.raises(ValueError, match=r"plot\(X\)"):
        model.plot()
    assert shaded_starts(model.plot(X)) == [0, *TRUTH]
    with pytest.raises(ValueError, match="truth="):
        model.plot(TRUTH)
    with pytest.raises(ValueError, match="truth must be 100 labels"):
        model.plot(X, [70, 30])
