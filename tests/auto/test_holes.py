"""Holes, gaps and other sampling rates are no changes, and hide none."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kcsr import AutoSegmenter, ExactSegmenter
from kcsr._auto.clock import Clock, read_clock
from kcsr._auto.filling import filled
from kcsr._auto.holes import even_series

N, STEP = 640, 480
ROWS = np.arange(N)
BACKGROUNDS = {
    "noise": lambda t: 0 * t,
    "trend": lambda t: 40 * t / t[-1],
    "rhythm": lambda t: 5 * np.sin(2 * np.pi * t / 37),
}
TIMES = {
    "slower": np.where(ROWS < 250, 1, 4).cumsum(),
    "quicker": np.where(ROWS < 200, 3, 1).cumsum(),
    "a gap": ROWS + 500 * (ROWS >= 250),
    "weekdays": ROWS + 2 * (ROWS // 5),
}
HOLES = {
    "a run in all channels": np.s_[150:270],
    "a run in one channel": np.s_[150:270, 0],
    "a late start": np.s_[:200, 0],
    "an early end": np.s_[600:],
    "a dead channel": np.s_[:, 1],
    "every other row of a half": np.s_[1:320:2],
}


def signal(background, times, step):
    noise = np.random.default_rng(0).normal(size=(N, 2))
    noise[:, 0] += BACKGROUNDS[background](times) + step * (ROWS >= STEP)
    return noise


@pytest.mark.parametrize("background", BACKGROUNDS)
@pytest.mark.parametrize("hole", HOLES)
def test_a_hole_is_no_change_and_hides_none(hole, background):
    for step, expected in [(0, []), (9, [STEP])]:
        X = signal(background, ROWS, step)
        X[HOLES[hole]] = np.nan
        model = AutoSegmenter().fit(X)
        assert model.change_points_ == pytest.approx(expected, abs=1)
        assert len(model.labels_) == len(model.states_) == N
        assert "are missing" in model.notes_[0]


@pytest.mark.parametrize("background", BACKGROUNDS)
@pytest.mark.parametrize("times", TIMES)
def test_uneven_times_are_no_change_and_hide_none(times, background):
    index = pd.Timestamp("2025-01-06") + pd.to_timedelta(TIMES[times], "D")
    for step, expected in [(0, []), (9, [STEP])]:
        model = AutoSegmenter().fit(pd.Series(signal(background, TIMES[times], step)[:, 0], index))
        assert model.change_points_ == pytest.approx(expected, abs=1)
        assert "times are uneven" in model.notes_[0]


@pytest.mark.parametrize("settings", [{}, {"n_segments": 2}, {"change": "level"}], ids=str)
def test_a_step_within_a_hole_is_placed_at_its_end(settings):
    X = signal("noise", ROWS, 9)
    X[STEP - 40 : STEP + 30] = np.nan
    assert AutoSegmenter(**settings).fit(X).change_points_.tolist() == [STEP + 30]


def test_slopes_are_in_time_at_any_rate():
    times, noise = TIMES["slower"] / 8, np.random.default_rng(0).normal(0, 0.1, N)
    late = times - times[STEP]
    bend = AutoSegmenter().fit(np.where(late < 0, 0.1, -0.2) * late + noise, times=times)
    assert bend.changes()[["before", "after"]].values == pytest.approx(
        np.array([[0.1, -0.2]]), 0.05
    )


def test_periods_are_in_time_at_any_rate():
    times, noise = TIMES["slower"] / 8, np.random.default_rng(0).normal(0, 0.1, N)
    late = times - times[STEP]
    wave = np.sin(2 * np.pi * late / np.where(late < 0, 9, 4)) + noise
    periods = AutoSegmenter().fit(wave, times=times).changes()[["before", "after"]].values
    assert periods == pytest.approx(np.array([[9, 4]]), 0.05)


def test_a_column_of_dates_is_the_time_and_no_channel():
    days = pd.date_range("2025-01-01", periods=N)
    model = AutoSegmenter().fit(pd.DataFrame({"day": days, "x": signal("noise", ROWS, 9)[:, 0]}))
    assert model.changes()[["time", "channel"]].values.tolist() == [[days[STEP], "x"]]
    assert (model.feature_names_in_.tolist(), model.notes_) == (["x"], [])


START = datetime(2025, 3, 29, 22, tzinfo=UTC)


@pytest.mark.parametrize(
    ("times", "ticks", "unit"),
    [
        (1_700_000_000_000_000_000 + np.array([0, 100, 300]), [0, 100, 300], None),
        (
            np.array([0, 100, 300], "M8[ns]") + np.timedelta64(20_000, "D"),
            [0, 100, 300],
            "nanosecond",
        ),
        (np.array(["2025-01", "2025-02", "2025-03"], "M8[M]"), [0, 31, 59], "day"),
        (pd.period_range("2025-01", periods=3, freq="M"), [0, 31, 59], "day"),
        (pd.date_range(START, periods=3, freq="2h").tz_convert("CET"), [0, 2, 4], "hour"),
        (pd.Series(pd.date_range(START, periods=3, freq="2h")), [0, 2, 4], "hour"),
        ([START + timedelta(minutes=m) for m in (0, 5, 7)], [0, 5, 7], "minute"),
        ([timedelta(seconds=s) for s in (0, 5, 7)], [0, 5, 7], "second"),
        (np.array([0, 2, 4, 1, 3, 5, 7], np.uint8), [0, 2, 4, 6, 8, 10, 12], None),  # a reset
    ],
)
def test_times_keep_their_digits(times, ticks, unit):
    clock = read_clock(times, len(ticks))
    assert (clock.ticks, clock.unit) == (pytest.approx(ticks), unit)


@pytest.mark.parametrize("times", [[3, 2, 1, 0], [1, 1, 2, 2], [np.nan] * 4])
def test_times_that_do_not_rise_give_way_to_rows(times):
    assert read_clock(times, 4) == Clock(None, "sample")


def test_what_cannot_be_used_is_refused():
    X = signal("noise", ROWS, 0)
    for times in (ROWS[1:], ROWS.astype(str), 5):
        with pytest.raises(ValueError, match="times must hold"):
            AutoSegmenter().fit(X, times=times)
    with pytest.raises(ValueError, match="only NaN"):
        AutoSegmenter().fit(X * np.nan)
    with pytest.raises(ValueError, match="infinity"):
        AutoSegmenter().fit([1, np.nan, np.inf])
    with pytest.raises(ValueError, match="NaN at row 1"):
        ExactSegmenter().fit([1, np.nan, 2])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("unit", [1e-310, 1e307])
def test_holes_among_extreme_values(unit):
    X = signal("noise", ROWS, 9) * unit
    X[::17] = X[100:150, 0] = np.nan
    assert AutoSegmenter().fit(X).changes()["after"].tolist() == [pytest.approx(9 * unit, 0.1, 0)]


def test_an_index_of_calendar_days_is_a_time():
    days = pd.date_range("2025-01-01", periods=N).date
    model = AutoSegmenter().fit(pd.Series(signal("noise", ROWS, 9)[:, 0], days))
    assert (model.changes()["time"].tolist(), model.time_unit_) == ([days[STEP]], "day")


def test_a_whole_and_even_recording_is_not_touched():
    X, months = signal("noise", ROWS, 0), pd.date_range("1970", periods=N, freq="MS")
    assert even_series(X, read_clock(months, N)).values is X


def test_a_short_hole_in_an_exact_rhythm_gets_the_true_values():
    truth = np.tile([0.0, 5, 1, -3, 2, 2, 7], 30) + 0.1 * np.arange(210)
    places = np.delete(np.arange(210), [30, 71, 72, 120, 121, 122, 123])
    assert filled(places, truth[places], 210) == pytest.approx(truth)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.floats(0.05, 0.9), st.integers(1, 4), st.integers(1, 3))
def test_values_counts_and_sizes_hold_among_any_holes(seed, share, count, min_size):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(120, 2)).cumsum(axis=0)
    X[np.repeat(rng.random((30, 2)) < share, 4, axis=0) & (np.arange(120) % 60 > 5)[:, None]] = (
        np.nan
    )
    times, before = rng.choice([1, 1, 1, 3, 40], 120).cumsum(), X.copy()
    series = even_series(X, read_clock(times, 120))
    is_known = ~np.isnan(X[series.rows])
    assert (series.recorded[is_known] == X[series.rows][is_known]).all()
    model = AutoSegmenter(count, min_size=min_size).fit(X, times=times)
    lengths = model.segments()["length"]
    assert (len(lengths), lengths.sum()) == (count, 120)
    assert lengths.min() >= min_size
    np.testing.assert_array_equal(X, before)
