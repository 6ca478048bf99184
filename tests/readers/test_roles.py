"""Clocks, labels and flawed columns are known by how they behave."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

N = 240
RNG = np.random.default_rng(0)
ROWS = np.arange(N)
STEPS = np.repeat([0, 4, 1], [70, 90, 80])
LEVEL = (STEPS + RNG.normal(0, 0.1, N)).round(2)
DAYS = pd.date_range("2023-11-20", periods=N)
HOURS = pd.date_range("2023-12-28", periods=N, freq="h")
MONTHS = pd.date_range("1998-05-01", periods=N, freq="MS")
TRADING = pd.bdate_range("2023-11-20", periods=N)


def compact(times, spelling):
    return times.strftime(spelling).astype("int64")


CLOCKS = {
    "even": 500 + 0.25 * ROWS,
    "falling": 1000 - 2 * ROWS,
    "jitter": (10 * ROWS + RNG.normal(0, 2, N)).round(1),
    "uneven steps": np.cumsum(RNG.integers(15, 26, N)),
    "repeats": 50 + ROWS // 10,
    "steps back": np.where(ROWS % 50 == 40, 10 * ROWS - 15, 10 * ROWS),
    "lost packets": np.sort(RNG.choice(N + 20, N, replace=False)) % 64,
    "byte": (200 + ROWS) % 256,
    "16 bits of milliseconds": (60_000 + 997 * ROWS) % 65_536,
    "fraction of a second": (0.13 * ROWS % 1).round(2),
    "weekday": TRADING.day_of_week,
    "day of month": TRADING.day,
    "day of year": DAYS.day_of_year,
    "month": MONTHS.month,
    "decimal year": (1998 + ROWS / 12).round(2),
    "yyyymmdd": compact(TRADING, "%Y%m%d"),
    "yyyymm": compact(MONTHS, "%Y%m"),
    "yymmdd": compact(DAYS, "%y%m%d"),
    "yyyymmddhhmm": compact(HOURS, "%Y%m%d%H%M"),
    "hhmm": compact(pd.date_range("2024-01-01 20:00", periods=N, freq="10min"), "%H%M"),
    "hhmmss": compact(pd.date_range("2024-01-01 10:58", periods=N, freq="s"), "%H%M%S"),
    "Unix times of events": 1_700_000_000 + np.cumsum(RNG.exponential(1, N) ** 2 * 99).round(),
}
SIGNALS = {
    "steps": STEPS,
    "stairs": np.repeat(np.arange(10), [5, 40, 10, 30, 15, 50, 20, 10, 35, 25]),
    "noisy trend": (0.1 * ROWS + RNG.normal(0, 0.3, N)).round(2),
    "random walk": np.cumsum(RNG.normal(0.3, 1, N)).round(2),
    "wave": np.sin(ROWS / 9).round(3),
    "saw that changes its period": np.r_[ROWS[:120] % 10 / 10, ROWS[:120] % 20 / 20],
    "saw that changes its height": np.r_[ROWS[:120] % 10, ROWS[:120] % 20],
    "ramp that stops": np.minimum(ROWS, 100) / 2,
    "alternation": ROWS % 2,
    "counts": RNG.poisson(12, N),
    "near 2000": RNG.integers(1990, 2010, N),
    "pressure like a month": 200_106 + RNG.integers(-3, 4, N),
}


@pytest.mark.parametrize("kind", CLOCKS)
def test_a_clock_is_known_anywhere_and_without_a_name(read, kind):
    assert read({"x": LEVEL, "c": CLOCKS[kind]}).columns == ["x"]
    assert read({"c": CLOCKS[kind], "x": LEVEL}, names=False).columns == ["1"]


@pytest.mark.parametrize("kind", SIGNALS)
def test_a_signal_is_no_clock(read, kind):
    assert read({"s": SIGNALS[kind], "x": LEVEL}).columns == ["s", "x"]


@pytest.mark.parametrize("name", ["time", "Time (s)", "day", "hour", "year", "Id", "class"])
def test_a_name_alone_decides_nothing(read, name):
    assert read({name: 10 + LEVEL, "x": LEVEL}).columns == [name, "x"]


@pytest.mark.parametrize("rates", [1 + STEPS, np.linspace(1, 2, N), 1 + 500 * (ROWS == 99)])
def test_a_total_whose_pace_changes(read, rates):
    total = np.cumsum(rates)
    later = read({"x": LEVEL, "total": total})
    assert later.columns == ["x", "total"]
    assert "clock" in later.suspicions["total"]
    assert "column total is left out" in read({"total": total, "x": LEVEL}).warnings[0]


@pytest.mark.parametrize("names", [True, False])
@pytest.mark.parametrize(
    ("times", "parts"),
    [
        (MONTHS, "year month"),
        (pd.date_range("1960", periods=N, freq="QS"), "year quarter"),
        (TRADING, "year month day"),
        (DAYS, "day month year"),
        (DAYS, "month day year"),
        (HOURS, "year month day hour"),
        (HOURS, "year day_of_year hour"),
        (pd.date_range("2024-03-01", periods=N, freq="10min"), "year month day hour minute"),
    ],
)
def test_a_date_spread_over_columns(read, times, parts, names):
    counts = SIGNALS["counts"]  # which could pass for hours or minutes
    frame = pd.DataFrame({part: getattr(times, part) for part in parts.split()})
    frame = (
        frame.assign(min=counts, x=LEVEL)
        if "hour" not in parts
        else frame.assign(n=counts, x=LEVEL)
    )
    signal = read(frame, names=names)
    assert_allclose(signal.features, np.c_[counts, LEVEL])
    assert str(signal.time(0)).startswith(str(times[0].year))
    assert signal.warnings == []


def test_parts_of_a_date_by_other_means(read):
    assert (
        read({"Month": MONTHS.month_name(), "Year": MONTHS.year, "x": LEVEL}).time(0) == "1998 May"
    )
    assert read({"date": DAYS, "hour": 5 + SIGNALS["counts"] % 5}).columns == ["hour"]
    seconds = {"a": 1_600_000_000 + ROWS // 50, "b": ROWS % 50 * 20_000_000, "x": LEVEL}
    assert read(seconds).columns == ["x"]
    assert read({"x": LEVEL, "people": 1e9 + 1e4 * ROWS**2}).columns == ["x", "people"]


def test_durations(read):
    seconds = 300 + (10 * LEVEL).round().astype(int)
    written = [f"{x // 60}:{x % 60:02}" for x in seconds]
    for name, prefix in [("pace", ""), ("time", ""), ("lap", "0"), ("lap", "0:0")]:
        signal = read({"date": DAYS, name: [prefix + cell for cell in written]})
        assert signal.features.ravel().tolist() == seconds.tolist()
    twice_daily = {"date": DAYS[ROWS // 2], "at": ["06:00", "18:00"] * (N // 2), "x": LEVEL}
    assert read(twice_daily).time(1) == "2023-11-20 18:00"
    stopwatch = [f"{x // 60}:{x % 60:02}" for x in ROWS]
    assert read({"x": LEVEL, "watch": stopwatch}).time(61) == "1:01"


@pytest.mark.parametrize("name", ["class", "Activity", "activity_id", "true_label", "target"])
def test_labels_are_left_out(read, name):
    assert f"{name} (labels)" in read({"x": LEVEL, name: STEPS}).account()[1]
    assert read({name: STEPS}).columns == [name]


def test_what_may_be_a_label_is_used_and_doubted(read):
    content = {"x": LEVEL, "gear": STEPS, "activity": SIGNALS["counts"]}
    assert read(content).columns == list(content)
    assert list(read(content).suspicions) == ["gear"]
    assert read(content, columns=["x", "gear"]).suspicions == {}


@pytest.mark.parametrize("code", [-999, -999.25, 9999, -99.99, 32767, 1e20, 9.96921e36, -200])
def test_missing_value_codes(read, code):
    content = {"x": np.where(ROWS % 60 == 5, code, LEVEL), "y": LEVEL}
    assert list(read(content).suspicions) == ["x"]
    assert f"`missing_codes` {code:g} " in read(content).suspicions["x"]
    declared = read(content, missing_codes=[str(code)], missing="drop")
    assert_allclose(declared.features[:, 0], LEVEL[ROWS % 60 != 5])
    assert declared.suspicions == {}


def test_ordinary_extremes_are_no_codes(read):
    content = {"percent": RNG.integers(80, 100, N), "rain": np.maximum(LEVEL - 2, 0), "x": LEVEL}
    assert read(content).suspicions == {}


@pytest.mark.parametrize(
    ("flawed", "said"),
    [
        (np.where(ROWS % 10, np.nan, LEVEL), "90% empty"),
        (np.where(ROWS % 10, "-", LEVEL.astype(str)), "90% empty"),
        (np.where(ROWS % 4, LEVEL.astype(str), "off"), "25% text"),
        (np.where(ROWS < 24, "warm", STEPS.astype(str)), "10% text"),
    ],
)
def test_a_flawed_column_gives_way_to_good_ones(read, flawed, said):
    for missing in ("error", "drop"):
        signal = read({"x": LEVEL, "y": flawed}, missing=missing)
        assert signal.features.shape == (N, 1)
        assert f"y ({said})" in signal.account()[1]
    assert read({"date": DAYS, "y": flawed}, missing="drop").columns == ["y"]


def test_advice_puts_keeping_the_rows_first(read):
    with pytest.raises(
        ValueError, match=r"; set `columns` to the complete ones \(x\), or set `mis"
    ):
        read({"x": LEVEL, "y": np.where(ROWS < 80, np.nan, LEVEL)})
