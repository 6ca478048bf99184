"""Label files as people and their tools write them."""

import json

import numpy as np
import pandas as pd
import pytest

from kcsr import read_labels

PLAIN = np.zeros(8)
TIMED = pd.DataFrame({"x": PLAIN}, np.arange(8) / 2)
DATED = pd.DataFrame({"when": pd.date_range("2024-03-13", periods=8, freq="h"), "x": PLAIN})
RAVEN = "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tHigh Freq (Hz)"
ELAN_TIERS = "Begin Time - ss.msec\tEnd Time - ss.msec\tgait\tarm\n0.0\t1.5\ta\t\n2.0\t4.0\tb\tc\n"


@pytest.fixture
def read(tmp_path):
    """Gives a letter for each sample, and a dot where it has no label."""

    def run(content, recording=PLAIN, **options):
        is_text = isinstance(content, str)
        path = tmp_path / ("labels.txt" if is_text else "labels.json")
        path.write_text(content if is_text else json.dumps(content), encoding="utf-8")
        labels = read_labels(path, recording, **options)
        return "".join("." if label is None else str(label) for label in labels)

    return run


def region(start, end, name, control="label"):
    value = {"start": start, "end": end, "instant": False, "timeserieslabels": [name]}
    return {"value": value, "from_name": control, "to_name": "ts", "type": "timeserieslabels"}


def task(*regions, file="/data/upload/1/0a1b2c3d-monday.csv"):
    return {"id": 1, "data": {"csv_url": file}, "annotations": [{"result": list(regions)}]}


@pytest.mark.parametrize(
    ("content", "recording"),
    [
        ("a\na\na\n\nb\nb\nb\nb\n", PLAIN),
        ("activity\na\na\na\n\nb\nb\nb\nb\n", PLAIN),
        ("start,end,name\n4,8,b\n0,3,a\n", PLAIN),
        ("\ufeffLabel;From;To\r\na;0;3\r\nb;4;8\r\n", PLAIN),
        ("first,last,state\n0,2,a\n4,7,b\n", PLAIN),
        ("0 3 a\n4 8 b\n", PLAIN),
        ("onset\tduration\ttrial_type\n0\t1.5\ta\n2\t2\tb\n", TIMED),
        ("start_ms,end_ms,name\n0,1500,a\n2000,4000,b\n", TIMED),
        ("start;end;name\n0;1,5;a\n2;4;b\n", TIMED),
        ("start,end,name\n0:00,0:01.5,a\n0:02,0:04,b\n", TIMED),
        ("2024-03-13 00:00,2024-03-13 03:00,a\n2024-03-13 04:00,2024-03-13 08:00,b\n", DATED),
        ("13.03.2024 00:00;13.03.2024 03:00;a\n13.03.2024 04:00;13.03.2024 08:00;b\n", DATED),
        # Audacity: plain, and with the frequencies of a spectral selection
        ("0.000000\t1.500000\ta\n2.000000\t4.000000\tb\n", TIMED),
        ("0.000000\t1.500000\ta\n\\\t-1.000000\t634.588867\n2.000000\t4.000000\tb\n", TIMED),
        # ELAN: tier and participant, then the times in each chosen style
        ("gait\t\t0.0\t1.5\t1.5\ta\ngait\t\t2.0\t4.0\t2.0\tb\n", TIMED),
        ("gait\tAnn\t0\t1500\ta\ngait\tAnn\t2000\t4000\tb\n", TIMED),
        (
            '"#file:///a.wav -- offset: 0"\n\n'
            "gait\t00:00:00.000\t0.0\t00:00:01.500\t1.5\t00:00:01.500\t1.5\ta\n"
            "gait\t00:00:02.000\t2.0\t00:00:04.000\t4.0\t00:00:02.000\t2.0\tb\n",
            TIMED,
        ),
        # Raven lists a selection once for each view
        (
            f"{RAVEN}\tSpecies\n1\tWaveform 1\t1\t0\t1.5\t90\t800\ta\n"
            "1\tSpectrogram 1\t1\t0\t1.5\t90\t800\ta\n2\tWaveform 1\t1\t2\t4\t90\t800\tb\n",
            TIMED,
        ),
        # Label Studio: rows, the time column, dates as text or in milliseconds, and JSON-MIN
        ([task(region(0, 2, "a"), region(4, 7, "b"))], PLAIN),
        (task(region(0, 1.2, "a"), region(1.8, 3.5, "b")), TIMED),
        (
            [
                task(
                    region("2024-03-13 00:00:00", "2024-03-13 02:00:00", "a"),
                    region("2024-03-13 04:00:00", "2024-03-13 07:00:00", "b"),
                )
            ],
            DATED,
        ),
        (
            [task(region(1710288e6, 17102952e5, "a"), region(17103024e5, 17103132e5, "b"))],
            DATED,
        ),
        (
            [{"csv": "a.csv", "label": [region(0, 2, "a")["value"], region(4, 7, "b")["value"]]}],
            PLAIN,
        ),
    ],
)
def test_each_format(read, content, recording):
    assert read(content, recording) == "aaa.bbbb"
    assert read(content, recording, gaps="z") == "aaazbbbb"


def test_ends_that_are_last_samples_are_recognised(read):
    assert read("0,2,a\n3,7,b\n") == read("0,3,a\n3,8,b\n") == "aaabbbbb"


def test_points_last_until_the_next(read):
    assert read("0.500000\t0.500000\ta\n2.000000\t2.000000\tb\n", rate=2) == ".aaabbbb"


def test_cuts_without_names_number_the_segments(read):
    assert read("0.500000\t0.500000\t\n2.000000\t2.000000\n", rate=2) == "01112222"
    assert read(f"{RAVEN}\n1\tWaveform 1\t1\t1\t2\t90\t800\n", rate=2) == "00112222"


def test_a_tier_is_chosen(read):
    rows = "gait\t\t0.0\t1.5\ta\narm\t\t2.0\t4.0\tc\n"
    controls = [task(region(0, 1, "a", "gait"), region(2, 3.5, "c", "arm"))]
    for content in (rows, ELAN_TIERS, controls):
        assert read(content, TIMED, tier="arm") == "....cccc"
        with pytest.raises(ValueError, match="set `tier` to one of gait, arm"):
            read(content, TIMED)


def test_a_recording_is_chosen(read):
    tasks = [task(region(0, 7, "a")), task(region(0, 7, "b"), file="s3://x/tuesday.csv")]
    for content in (tasks, "file,start,end,name\nmonday,0,8,a\ntuesday,0,8,b\n"):
        assert read(content, name="data/monday.csv") == "a" * 8
        with pytest.raises(ValueError, match="several recordings; set `name`"):
            read(content)
        with pytest.raises(ValueError, match="no labels for friday"):
            read(content, name="friday")


def test_a_correction_replaces_the_prediction(read):
    corrected = task(region(0, 7, "b")) | {"predictions": [{"result": [region(0, 7, "a")]}]}
    corrected["annotations"].append({"was_cancelled": True, "result": []})
    assert read([corrected]) == "b" * 8


def test_numbers_that_could_be_rows_or_seconds_need_a_unit(read):
    with pytest.raises(ValueError, match="may be in rows or in seconds; set `unit`"):
        read("1,3,a\n", TIMED)
    assert read("1,3,a\n", TIMED, unit="rows") == ".aa....."
    assert read("1,3,a\n", TIMED, unit="seconds") == "..aaaa.."


def test_an_interval_that_sticks_out_is_named(read):
    with pytest.warns(UserWarning, match=r"line 2 \('b', 4 to 20\) reaches beyond"):
        assert read("0,4,a\n4,20,b\n") == "aaaabbbb"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,5,a\n4,8,b\n", r"line 1 \('a', 0 to 5\) and line 2 \('b', 4 to 8\) overlap"),
        ("0,4,a\n30,40,b\n", r"line 2 \('b', 30 to 40\) lies outside the recording, which has 8"),
        ("5,2,a\n", "ends before it starts"),
        ("0,4,a\n4,soon,b\n", "line 2 has 'soon' for a time"),
        ("0.000000\t1.500000\ta\n", "set `rate`"),
        ("2024-01-01,2024-01-02,a\n", "it has dates"),
        ("a\nb\n", "a column of 2 labels, but the recording has 8 rows"),
        ("start,end,name\n", "no labels"),
        ("\n", "no labels"),
        ("x,y\nu,v\n", "no table of intervals"),
        ([1, 2], "not Label Studio's JSON"),
        ([task()], "no labels"),
    ],
)
def test_errors_name_the_file_and_the_cause(read, content, message):
    with pytest.raises(ValueError, match=rf"labels\.\w+: .*{message}"):
        read(content)


def test_damaged_files_give_labels_or_a_plain_error(read, recwarn):
    rng = np.random.default_rng(0)
    for text in (ELAN_TIERS, "start,end,name\n0,3,a\n4,8,b\n", "gait\t\t0.0\t1.5\t1.5\ta\n") * 100:
        letters = list(text)
        for place in rng.integers(len(letters), size=3):
            letters[place] = rng.choice(["", *'\t\n,;."-:9e '])
        try:
            read("".join(letters), TIMED)
        except ValueError as error:
            assert "labels.txt: " in str(error)
