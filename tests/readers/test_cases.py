"""Files in the shape of users' own, through the command. Most change at rows 25 and 45."""

import json
from pathlib import Path

import pytest

from kcsr._cli.main import main

CASES = Path(__file__).with_name("cases")


@pytest.fixture
def segment(capfd):
    def run(command):
        name, *flags = command.split()
        assert main(["segment", str(CASES / name), "-k", "3", "--json", *flags]) == 0
        out, err = capfd.readouterr()
        return json.loads(out), err

    return run


@pytest.mark.parametrize(
    ("command", "columns", "time"),
    [
        ("counter-wraps.csv", "left right", None),
        ("time-steps-back.csv", "level", "time_ms"),
        ("day-of-year.csv", "level", "YEAR DOY"),
        ("time-is-the-measure.csv", "time memory", None),
        ("pace.csv", "pace pulse", "date"),
        ("scale.csv", "price units", "date"),
        ("class-column.csv", "level", None),
        ("comment-over-real-names.txt", "level", "year month"),
        ("units-as-names.dat", "Depth", "TIMESTAMP"),
        ("units-as-names.dat --columns Depth --header 2", "Depth", "TIMESTAMP"),
        ("sentinel.csv --missing-codes -999,-99 --missing drop", "level", "date"),
        ("start-and-rate.csv --header 2", "4.000000", None),
        ("unsorted.csv --sort", "level", "date"),
        ("two-sensors-long.csv --pivot sensor", "a b", "date"),
        ("one-row.csv", "0", None),
        ("stage-column.csv", "level", "date"),
        ("rows.json", "0 1 2", None),
        ("plain.arff", "a b", None),
        ("struct.mat", "x", None),
    ],
)
def test_the_planted_changes_are_found(segment, command, columns, time):
    found, err = segment(command)
    assert (found["columns"], found["time_column"]) == (columns.split(), time)
    assert found["change_points"] == [25, 45]
    assert ("warning" in err) == command.startswith("time-steps-back")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("first-column-total.csv", ["total", "--columns"]),
        ("sentinel.csv", ["level", "--missing-codes -999"]),
        ("start-and-rate.csv", ["row 0", "--header"]),
        ("unsorted.csv", ["out of order", "--sort"]),
        ("two-sensors-long.csv", ["repeat", "--pivot sensor", "--split sensor"]),
    ],
)
def test_what_looks_wrong_is_said_even_when_quiet(segment, name, words):
    _, err = segment(f"{name} --quiet")
    assert all(word in err for word in ["warning", *words])


@pytest.mark.parametrize(
    ("name", "columns", "change_points", "note"),
    [
        ("uneven.csv", "level", [], "seconds"),
        ("holidays.csv", "RATE", [55], "5 in RATE"),
        ("below-one.csv", "term: (Worldwide)", [40], "'<1' is read as 0.5"),
        ("three-headers.csv", "nose x,nose y,nose likelihood,tail x", [45], "line 4"),
        ("legends.xvg", "Temperature,Pressure", [35], "Time (ps)"),
        ("empty-first-column.lvm", "Voltage_0,Voltage_1", [50], "X_Value (empty)"),
        ("pairs.json", "a,b", [35], "aligned by time"),
    ],
)
def test_exports_need_no_flag(capfd, name, columns, change_points, note):
    assert main(["segment", str(CASES / name), "--json"]) == 0
    out, err = capfd.readouterr()
    assert json.loads(out)["change_points"] == change_points
    assert json.loads(out)["columns"][:4] == columns.split(",")
    assert note in err


def test_sensors_are_cut_alone(segment):
    found, _ = segment("two-sensors-long.csv --split sensor")
    assert found["change_points"] == [[25, 45], [25, 45]]
    assert found["files"][1]["file"].endswith("two-sensors-long.csv[sensor=b]")
