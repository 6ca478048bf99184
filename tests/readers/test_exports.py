"""Kinds of file that instruments and services export, each in several shapes."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from kcsr._readers.features import standardize
from kcsr._readers.signal import read_signal
from kcsr._readers.table import Options

N = 40
ROWS = np.arange(N)
X = np.random.default_rng(0).normal(20, 1, size=(N, 6)).round(2)
DAYS = pd.bdate_range("2024-01-01", periods=N)
HOURS = pd.date_range("2024-03-12 20:00", periods=N, freq="h")


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        (tmp_path / "a").write_text(content if isinstance(content, str) else json.dumps(content))
        return read_signal(tmp_path / "a", Options(**options))

    return run


def lines(*columns, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize("mark", ["", ".", "--", "#N/A", "inf"])
@pytest.mark.parametrize("holes", [[0, 9], [5, 6, 7, N - 1]])
def test_holidays_are_holes(read, mark, holes):
    rates = [mark if row in holes else X[row, 0] for row in ROWS]
    signal = read("observation_date,RATE\n" + lines(DAYS.date, rates), missing="keep")
    assert_array_equal(signal.features[:, 0], np.where(np.isin(ROWS, holes), np.nan, X[:, 0]))
    assert_array_equal(signal.clock, DAYS)
    assert f"holes: {len(holes)} in RATE" in signal.account()[-1]


@pytest.mark.parametrize("events", [[0, N - 1], [0, 1, 17, N - 2, N - 1], [17]])
def test_a_logger_s_rows_with_only_an_event(read, events):
    is_event = np.isin(ROWS, events)
    text = '"Plot Title: 2041"\n"#","Date Time, GMT-05:00","Temp, °F","RH, %","Stopped","Batt, V"\n'
    text += lines(
        ROWS + 1,
        HOURS.strftime("%m/%d/%y %I:%M:%S %p"),
        *np.where(is_event, "", X.T[:2].astype(str)),
        np.where(is_event, "Logged", ""),
        np.where(is_event, (3 + ROWS / 100).astype(str), ""),
    )
    signal = read(text, missing="keep")
    assert signal.columns == ["Temp, °F", "RH, %"]
    assert_array_equal(signal.features, np.where(is_event[:, None], np.nan, X[:, :2]))
    assert_array_equal(signal.clock, HOURS)


def test_a_watch_s_laps(read):
    seconds = (15 * X[:, 1]).astype(int)
    pace = np.where(ROWS % 9 == 0, "--", [f"{x // 60}:{x % 60:02}" for x in seconds])
    pulse = np.where(ROWS % 7 == 0, "", X[:, 0].astype(str))
    text = "Laps,Avg Pace,Avg HR,Avg Power\n" + lines(ROWS + 1, pace, pulse, ["--"] * N)
    signal = read(text + "Summary,5:00,20,--\n", missing="keep")
    assert signal.columns == ["Avg Pace", "Avg HR"]
    expected = np.c_[np.where(ROWS % 9, seconds, np.nan), np.where(ROWS % 7, X[:, 0], np.nan)]
    assert_array_equal(signal.features, expected)


@pytest.mark.parametrize(("cell", "value"), [("<1", 0.5), ("< 0.4", 0.2), (">99", 99), ("≤-5", -5)])
@pytest.mark.parametrize("n_beyond", [1, 10, 35])
@pytest.mark.parametrize("dated", [False, True])
def test_readings_beyond_a_limit(read, cell, value, n_beyond, dated):
    cells = [cell] * n_beyond + list(X[n_beyond:, 0])
    signal = read("day,x\n" + lines(DAYS.date, cells) if dated else "x\n" + lines(cells))
    assert_array_equal(signal.features[:, 0], np.where(n_beyond > ROWS, value, X[:, 0]))
    assert f"limit in {n_beyond} rows; {cell!r} is read as {value}" in signal.account()[-1]


def test_limits_that_name_classes_or_columns(read):
    signal = read("<18,year,>65,age\n" + lines(X[:, 0], 1980 + ROWS, X[:, 1], ["<18", ">65"] * 20))
    assert signal.columns == ["<18", ">65"]


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("by,n,n,n,n\npart,a,a,b,b\ncoords,x,y,x,y", "a x,a y,b x,b y"),
        ("part,a,a,b,b,c,c\ncoords,x,y,x,y,x,y", "a x,a y,b x,b y,c x,c y"),
        ("by,n,n,n,n\nwho,p,p,q,q\npart,a,a,a,a\ncoords,x,y,x,y", "p x,p y,q x,q y"),
        ("Time,Left,,Right,\n,x,y,x,y", "Left x,Left y,Right x,Right y"),
        (",Left,,Right,\nTime,x,y,x,y\ns,mm,mm,mm,mm", "Left x,Left y,Right x,Right y"),
        ("Price,Low,Low,Top,Top\nTicker,A,B,A,B\nDate,,,,", "Low A,Low B,Top A,Top B"),
    ],
)
def test_names_over_several_lines(read, header, names):
    values = X[:, : names.count(",") + 1]
    signal = read(f"{header}\n{lines(ROWS, *values.T)}")
    assert signal.columns == names.split(",")
    assert_array_equal(signal.features, values)


@pytest.mark.parametrize(
    ("above", "names"),
    [
        ('# energy -f run\n@ xaxis label "Time"\n@ s0 legend "T 1"\n@ s1 legend "P"', ["T 1", "P"]),
        ("# energy -f run\n@TYPE xy\n@ legend on", ["1", "2"]),
        ("@TYPE xy\n@ world 0 5 9", ["1", "2"]),
        ("#! FIELDS time phi psi\n#! SET min_phi -pi", ["phi", "psi"]),
        ("gain = high", ["1", "2"]),
        ("@ legend on\ntime a b", ["a", "b"]),
        ("@timestamp a b", ["a", "b"]),
    ],
)
def test_directives_are_no_names(read, above, names):
    signal = read(f"{above}\n{lines(2.0 * ROWS, *X.T[:2], delimiter='   ')}")
    assert signal.columns == names
    assert_array_equal(signal.features, X[:, :2])


@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize(("delimiter", "decimal"), ["\t.", "\t,", ",."])
def test_details_above_an_empty_first_column(read, width, delimiter, decimal):
    names = [f"Voltage_{index}" for index in range(width)]
    details = [["Writer", 2], ["Samples", *[N] * width], ["Delta_X", *[0.01] * width], ["End"]]
    rows = [*details, ["X_Value", *names, "Comment"], *(["", *row] for row in X[:, :width])]
    text = "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
    signal = read(text.replace(".", decimal))
    assert signal.columns == names
    assert_array_equal(signal.features, X[:, :width])


SERIES = {
    "prometheus": lambda found: {
        "data": [
            {"metric": {"job": "load", "host": name}, "values": [[t, str(x)] for t, x in pairs]}
            for name, pairs in found.items()
        ]
    },
    "value first": lambda found: [
        {"target": name, "points": [[x, t] for t, x in pairs]} for name, pairs in found.items()
    ],
    "lists": lambda found: found,
    "records": lambda found: {
        name: [{"t": t, "v": x} for t, x in pairs] for name, pairs in found.items()
    },
    "keys": lambda found: {name: dict(pairs) for name, pairs in found.items()},
}


@pytest.mark.parametrize("shape", SERIES)
@pytest.mark.parametrize("spans", [(0, N, 3, N), (4, N, 0, N - 4), (0, N, 0, N)])
@pytest.mark.parametrize("times", [(2**60 + 100 * ROWS).tolist(), list(map(str, HOURS))])
def test_series_are_aligned_by_time(read, shape, spans, times):
    found, expected = {}, np.full((N, 2), np.nan)
    for column, (name, rows) in enumerate([("a", slice(*spans[:2])), ("b", slice(*spans[2:]))]):
        found[name] = list(zip(times[rows], X[rows, column], strict=True))
        expected[rows, column] = X[rows, column]
    signal = read(SERIES[shape](found), missing="keep")
    assert signal.columns == ["a", "b"]
    assert_array_equal(signal.features, expected)
    assert [signal.time(row) for row in ROWS] == times


@pytest.mark.parametrize("shape", SERIES)
def test_series_sampled_in_turn_share_their_rows(read, shape):
    found = {"a": list(zip((60 * ROWS).tolist(), X[:, 0], strict=True))}
    found["b"] = list(zip((60 * ROWS + 7).tolist(), X[:, 1], strict=True))[2:]
    signal = read(SERIES[shape](found), missing="drop")
    assert_array_equal(signal.features, X[2:, :2])


@pytest.mark.parametrize("name", ["time", "timestamp_ns", "when"])
@pytest.mark.parametrize("step", [1, 100])
def test_nanoseconds_keep_their_digits(read, name, step):
    times = (1_709_600_000_123_456_789 + step * ROWS).tolist()
    for content in (
        f"{name},x\n{lines(times, X[:, 0])}",
        {name: list(map(str, times)), "x": list(X[:, 0])},
        list(zip(times, X[:, 0], strict=True)),
    ):
        signal = read(content)
        assert (signal.clock.tolist(), signal.time(7)) == (times, times[7])
        assert (signal.account()[2:], signal.warnings, signal.gap_warning) == ([], [], None)
    newest_first = read(f"{name},x\n{lines(times[::-1], X[::-1, 0])}", sort=True)
    assert_array_equal(newest_first.features, X[:, :1])


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("date", DAYS.strftime("%Y%m%d"), DAYS),
        ("date,time", HOURS.strftime("%d.%m.%Y,%H:%M"), HOURS),
        ("date,hour", HOURS.strftime("%Y-%m-%d,%H"), HOURS),
        ("year,month,day", DAYS.strftime("%Y,%m,%d"), DAYS),
        ("at", HOURS.strftime("%Y-%m-%dT%H:%M+01:00"), HOURS - pd.Timedelta("1h")),
        ("time", [f"{i // 6}{i % 6}0" for i in ROWS], pd.to_timedelta(10 * ROWS, "min")),
        (
            "time",
            [f"{i // 30}:{2 * i % 60:02}.5" for i in ROWS],
            pd.to_timedelta(2 * ROWS + 0.5, "s"),
        ),
        ("year", 2000 + ROWS, 2000 + ROWS),
        ("ms", 100 * ROWS, 100 * ROWS),
    ],
)
def test_the_clock(read, header, cells, expected):
    signal = read(f"{header},x\n{lines(cells, ['', *X[1:, 0]])}", missing="drop")
    assert signal.clock.dtype.kind == expected.dtype.kind
    assert_array_equal(signal.clock, expected[1:])


def test_a_clock_with_a_hole_is_none_and_sorting_is_not_advised(read):
    signal = read("date,x\n" + lines(["soon", *DAYS.date[:0:-1]], X[:, 0]))
    assert signal.clock is None
    assert signal.warnings == ["the times in column date run newest first"]


@pytest.mark.parametrize(
    ("values", "advised"),
    [
        ([[np.nan, 1], [2, 5], [7, 0]], ["drop", "interpolate"]),
        ([[np.nan, 1], [2, np.nan], [np.nan, 0], [7, np.nan]], ["interpolate"]),
        ([[np.inf, 1], [np.inf, np.nan], [np.inf, 0]], []),
    ],
)
def test_a_rule_for_holes_is_advised_only_if_it_works(read, values, advised):
    text = "a,b\n" + lines(*np.transpose(values))
    with pytest.raises(ValueError, match="lack a finite number") as error:
        read(text)
    for rule in ("drop", "interpolate"):
        assert (rule in str(error.value).rpartition(";")[2]) == (rule in advised)
        if rule in advised:
            assert np.isfinite(read(text, missing=rule).features).all()
        else:
            with pytest.raises(ValueError, match="lack a finite number"):
                read(text, missing=rule)


def test_holes_survive_standardizing(read):
    values = np.where(ROWS % 5, X[:, 0], np.nan)
    (scaled,) = standardize([read("x\n" + lines(values), missing="keep").features])
    assert_allclose(scaled[:, 0], (values - np.nanmean(values)) / np.nanstd(values))
