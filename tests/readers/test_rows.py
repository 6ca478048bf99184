"""Rows that are not one sequence are noticed, and can be made one."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from kcsr._readers import dates
from kcsr._readers.signal import read_signals
from kcsr._readers.table import Options

N = 60
RNG = np.random.default_rng(0)
X = RNG.normal(size=N).round(3)
SHUFFLE = RNG.permutation(N)
DAYS = pd.bdate_range("2023-12-01", periods=N)
MONTHS = pd.date_range("1997-03-01", periods=N, freq="MS")
HOURS = pd.date_range("2023-12-30", periods=N, freq="h")
SPELLINGS = [
    *[(DAYS, x) for x in ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%y"]],
    *[(DAYS, x) for x in ["%B %d, %Y", "%a %d %b %Y", "%Y年%m月%d日"]],
    *[(MONTHS, x) for x in ["%Y-%m", "%m/%d/%Y", "%d/%m/%y", "%b %Y", "%m/%Y", "%Y%m"]],
    *[(HOURS, x) for x in ["%Y-%m-%dT%H:%M:%SZ", "%m/%d/%Y %I:%M %p", "%Y%m%dT%H%M%S", "%s"]],
    *[(HOURS, x) for x in ["%d.%m.%Y|%H:%M", "%Y%m%d|%H:%M", "%Y-%m-%d|%H", "%Y|%m|%d|%H"]],
    (pd.date_range("2000", periods=N, freq="QS").to_period(), "%YQ%q"),
    (pd.date_range("2023-09-04", periods=N, freq="7D"), "%G-W%V"),
]
TITLES = {1: ["date"], 2: ["date", "hour"], 4: ["year", "month", "day", "hour"]}


def dated(times, spelling):
    parts = spelling.split("|")
    columns = zip(TITLES[len(parts)], map(times.strftime, parts), strict=True)
    return pd.DataFrame(dict(columns)).assign(x=X)


@pytest.mark.parametrize(("times", "spelling"), SPELLINGS, ids=[x for _, x in SPELLINGS])
def test_order_is_checked_and_restored_in_any_spelling(read, times, spelling):
    frame = dated(times, spelling)
    assert read(frame).warnings == []
    for order, said in [(SHUFFLE, "out of order"), (np.arange(N)[::-1], "newest first")]:
        (warning,) = read(frame.iloc[order]).warnings
        assert said in warning
        restored = read(frame.iloc[order], sort=True)
        assert (restored.features.ravel().tolist(), restored.warnings) == (X.tolist(), [])
    warning = read(frame.drop(range(20, 40))).gap_warning
    assert "1 long gap" in warning and "row 20" in warning


@given(
    st.integers(0, 999), st.sampled_from(["%d/%m/%Y %H:%M:%S.%f", "%b %d, %Y %I:%M:%S.%f %p %z"])
)
def test_dates_equal_pandas(seed, spelling):
    seconds = np.sort(np.random.default_rng(seed).uniform(0, 2e9, 50)).round(3)
    times = pd.to_datetime(seconds, unit="s", utc=True)
    times = times.tz_convert("America/St_Johns") if "%z" in spelling else times
    assert_allclose(dates.from_text(np.array(times.strftime(spelling))), seconds, rtol=0, atol=1e-3)


@pytest.mark.parametrize(
    "times",
    [
        pd.date_range("2024-01-01 23:30", periods=N, freq="min").strftime("%H:%M"),
        np.arange(N) // 6,
        np.cumsum(RNG.exponential(1, N)),
    ],
    ids=["midnight", "coarse", "events"],
)
def test_sound_clocks_raise_no_warning(read, times):
    assert read({"time": times, "x": X}).warnings == []


@pytest.mark.parametrize("sensors", [["b", "a"], [7, 3], [1, 2, 3, 4]])
@pytest.mark.parametrize("times", [DAYS, np.arange(N) / 2])
@pytest.mark.parametrize("is_mixed", [False, True])
def test_several_sensors(read, tmp_path, sensors, times, is_mixed):
    frame = pd.concat(
        pd.DataFrame({"time": times, "probe": name, "x": X + index})
        for index, name in enumerate(sensors)
    )
    frame = frame.sort_index(kind="stable") if is_mixed else frame
    expected = X[:, None] + np.arange(len(sensors))
    (warning,) = read(frame).warnings
    assert "`pivot` probe" in warning
    wide = read(frame, pivot="probe")
    assert_allclose(wide.features, expected)
    assert (wide.columns, wide.warnings) == (list(map(str, sensors)), [])
    parts = read_signals(tmp_path / "a.csv", Options(split="probe"))
    assert [part.group for part in parts] == [f"probe={name}" for name in sensors]
    assert_allclose(np.hstack([part.features for part in parts]), expected)


def test_errors_after_sorting_name_the_file_s_line(read):
    with pytest.raises(ValueError, match=r"row 59 \(line 2\)"):
        read({"date": DAYS[::-1], "x": [np.nan, *X[1:]]}, sort=True)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ({"x": X}, {"sort": True}, "`sort` needs times"),
        ({"date": ["soon", *DAYS[1:]], "x": X}, {"sort": True}, "row 0 .*'soon'"),
        ({"date": DAYS[0], "s": ["a", "b"] * 30, "x": X}, {"pivot": "s"}, "row 2 .*`split`"),
        ({"date": DAYS, "x": X}, {"split": "x"}, "too many for groups"),
        ({"s": ["a", None] * 30, "x": X}, {"split": "s"}, "row 1 .* names no group"),
        ({"x": X}, {"split": "x", "pivot": "x"}, "not both"),
    ],
)
def test_refusals(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)
