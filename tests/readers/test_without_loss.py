"""Files of which rows, columns or times could be lost or misread without a word."""

import json
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

from kcsr._cli.main import main
from kcsr._readers.signal import read_signal, read_signals
from kcsr._readers.table import Options

CASES = Path(__file__).with_name("cases")
NOISE = np.random.default_rng(0).normal(size=(200, 2)).round(3)


@pytest.fixture
def read_text(tmp_path):
    def run(text, name="a.txt", **options):
        (tmp_path / name).write_text(text)
        return read_signal(tmp_path / name, Options(**options))

    return run


@pytest.mark.parametrize(
    ("command", "columns", "time", "cut", "margin"),
    [
        ("trailing-word.txt", "temp,rain", "yyyy mm", 100, 2),
        ("row-names.csv", "temperature,humidity", "date", 55, 0),
        ("two-keys.csv --pivot site,line", "north retail,north trade,south retail", "week", 31, 0),
        ("day-and-hhmm.csv", "temp", "day time", 40, 0),
        ("event-times.csv", "wait", "date", 125, 8),
        ("clock-change.parquet", "a,b", "time", 150, 0),
        ("clock-change.parquet --sort", "a,b", "time", 150, 0),
        ("packed.nc", "temp", "time", 150, 0),
        ("packed.nc --variable temp", "temp", "time", 150, 0),
        ("hidden-sheet.xlsx", "a,b", None, 150, 0),
        ("remark.arff", "a,b", None, 150, 0),
    ],
)
def test_the_one_change_is_found(capfd, command, columns, time, cut, margin):
    name, *flags = command.split()
    assert main(["segment", str(CASES / name), "--json", *flags]) == 0
    out, err = capfd.readouterr()
    found = json.loads(out)
    assert (found["columns"][:3], found["time_column"]) == (columns.split(","), time)
    assert found["change_points"] == [pytest.approx(cut, abs=margin)]
    assert "warning" not in err


@pytest.mark.parametrize("delimiter", ["  ", ",", ";", "\t"])
@pytest.mark.parametrize(
    "marked", [range(199, 200), range(150, 200), range(3, 200), range(9), [90]]
)
@pytest.mark.parametrize("remark", ["Provisional", "new sensor"])
def test_remarks_after_the_last_number_cost_no_row(read_text, delimiter, marked, remark):
    rows = [[*map(str, row), *[remark] * (index in marked)] for index, row in enumerate(NOISE)]
    lines = [delimiter.join(row) for row in [["temp", "rain"], *rows]]
    signal = read_text("\n".join(["The station on the hill", *lines]))
    assert signal.columns == ["temp", "rain"]
    assert signal.features.tolist() == NOISE.tolist()


def test_a_number_too_many_is_still_an_error(read_text):
    with pytest.raises(ValueError, match="line 32 has 3 cells"):
        read_text("a,b\n" + "1.5,2.5\n" * 30 + "1,5,2.5\n" + "1.5,2.5\n" * 30)


@pytest.mark.parametrize("names", [["Import kWh", "Export kWh", "Gas m3"], ["a", "b", "c"]])
def test_running_totals_beside_a_clock_are_signal(read, names):
    totals = np.random.default_rng(0).uniform(0.1, 0.3, (3, 300)).cumsum(axis=1) + 900
    clock = pd.date_range("2021-03-01", periods=300, freq="15min")
    signal = read({"time": clock, **dict(zip(names, totals, strict=True)), "uptime": range(300)})
    assert signal.columns == names


@pytest.mark.parametrize("delimiter", [",", " "])
def test_row_names_may_start_anywhere_and_skip(read_text, delimiter):
    rows = [delimiter.join([f'"{7 + i + i // 9}"', *map(str, row)]) for i, row in enumerate(NOISE)]
    signal = read_text("\n".join([f'"a"{delimiter}"b"', *rows]))
    assert (signal.columns, signal.features.tolist()) == (["a", "b"], NOISE.tolist())


def test_two_keys_are_advised_together_and_split_together():
    (warning,) = read_signal(CASES / "two-keys.csv", Options()).warnings
    assert "`pivot` site,line" in warning and "sort" not in warning
    groups = read_signals(CASES / "two-keys.csv", Options(split="site,line"))
    assert [one.n_rows for one in groups] == [50] * 6
    assert groups[0].group == "site=north,line=retail"


def test_a_day_and_an_hhmm_time_are_one_even_clock():
    clock = read_signal(CASES / "day-and-hhmm.csv", Options()).clock
    assert set(np.diff(clock) / np.timedelta64(1, "m")) == {10}


def test_a_zones_times_are_even_and_shown_as_on_its_clocks():
    signal = read_signal(CASES / "clock-change.parquet", Options())
    assert set(np.diff(signal.clock) / np.timedelta64(1, "m")) == {1}
    assert signal.time(150) == signal.time(210) == "2024-10-27T02:30"


def test_packed_values_come_in_their_units(tmp_path):
    with h5py.File(tmp_path / "a.nc", "w") as file:
        file["t"] = np.array([10, -5, 20, -7, 30], np.int16)
        file["t"].attrs.update(
            _FillValue=[-5], missing_value=-7, scale_factor=[0.5], add_offset=[1]
        )
    signal = read_signal(tmp_path / "a.nc", Options(missing="keep"))
    np.testing.assert_array_equal(signal.features.ravel(), [6, np.nan, 11, np.nan, 16])


@pytest.mark.parametrize(
    "row",
    [
        "{},{},'it\\'s, 5%' % a remark, with a comma",
        "{}\t{}\tplain",
        '{}, {}, "a b", {{2.5}}',
        "  {} {} 'a b'",
    ],
)
def test_arff_rows(read_text, row):
    head = "@relation r\n@attribute 'Bo\\'s' real\n@attribute b real\n@attribute c string\n@data\n"
    signal = read_text(head + "\n".join(row.format(*values) for values in NOISE), "a.arff")
    assert (signal.columns, signal.features.tolist()) == (["Bo's", "b"], NOISE.tolist())


def test_leaving_out_most_rows_is_a_warning(read_text, read):
    text = "a,b\n" + "1.5,2.5\n2.5,0.5\n" * 100 + "x,y,z\n" + "1.5,2.5,3.5\n0.5,3.5,1.5\n" * 25
    assert "numeric rows are left out: lines 2-201" in read_text(text).warnings[0]
    holes = {"a": np.where(np.arange(200) % 3, np.nan, NOISE[:, 0]), "b": 1.0}
    assert "133 of 200 rows, for holes in a" in read(holes, missing="drop").warnings[0]


def test_leaving_out_most_columns_is_a_warning(read):
    sparse = np.where(np.arange(200) % 3, np.nan, NOISE[:, 0])
    (warning,) = read({"a": NOISE[:, 1], "b": sparse, "c": sparse}).warnings
    assert "numeric columns are left out: b (66% empty), c (66% empty)" in warning
