"""Labels that are written and read back are unchanged, in each format."""

import csv
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kcsr import read_labels, write_labels

AWKWARD = [
    "=1+1",
    "'=a",
    "'",
    "-",
    "@x",
    'say "hi"',
    "a,b",
    "a;b",
    "# 1",
    "\\",
    "NA",
    "<b>",
    "歩く",
]
WORDS = st.sampled_from(["walk", "start", "end", "1.5", "12:30", *AWKWARD])
NAMES = st.sampled_from([WORDS, st.integers(-3, 3)])
INDEXES = {
    "seconds": lambda steps: pd.Index(7.5 + steps / 50),
    "tiny": lambda steps: pd.Index(steps / 1e7),
    "nanoseconds": lambda steps: pd.Index(1_700_000_000_000_000_000 + 10 * steps, name="time"),
    "dates": lambda steps: pd.Timestamp("2024-02-28 23:59") + pd.to_timedelta(steps / 4, "s"),
    "days": lambda steps: pd.Timestamp("2024-02-20") + pd.to_timedelta(steps, "D"),
    "zoned": lambda steps: (  # through the hour that comes twice
        pd.Timestamp("2024-10-27", tz="Europe/Paris") + pd.to_timedelta(20 * steps, "min")
    ),
    "durations": lambda steps: pd.to_timedelta(5 + steps, "ms"),
}


@st.composite
def labellings(draw):
    name = draw(NAMES)
    stretches = draw(st.lists(st.tuples(name | st.none(), st.integers(1, 9)), max_size=6))
    stretches.insert(draw(st.integers(0, len(stretches))), (draw(name), draw(st.integers(1, 9))))
    return [name for name, length in stretches for _ in range(length)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("labels")


@pytest.mark.parametrize(
    ("suffix", "options"),
    [
        (".csv", {}),
        (".json", {}),
        (".txt", {"rate": 44_100}),
        (".txt", {"rate": 1 / 30}),
        (".csv", {"rate": 3, "unit": "seconds"}),
    ],
)
@given(labels=labellings())
def test_without_times(folder, suffix, options, labels):
    path, X = folder / f"a{suffix}", np.zeros(len(labels))
    write_labels(path, labels, **options)
    assert read_labels(path, X, rate=options.get("rate")).tolist() == labels


@pytest.mark.parametrize("index", INDEXES)
@pytest.mark.parametrize(
    ("suffix", "unit"),
    [(".csv", None), (".csv", "times"), (".csv", "seconds"), (".txt", None), (".json", None)],
)
@settings(max_examples=8)
@given(labels=labellings(), seed=st.integers(0, 99))
def test_with_uneven_times(folder, index, suffix, unit, labels, seed):
    steps = np.random.default_rng(seed).choice([1, 1, 1, 2, 17], len(labels)).cumsum()
    path, X = folder / f"a{suffix}", pd.DataFrame({"x": 0.0}, INDEXES[index](steps))
    write_labels(path, labels, X, unit=unit)
    assert read_labels(path, X).tolist() == labels


def test_a_table_has_no_gaps_and_no_formulas(tmp_path):
    write_labels(tmp_path / "a.csv", ["=A1", "=A1", None, -1, "b"])
    assert list(csv.reader((tmp_path / "a.csv").read_text().splitlines())) == [
        ["start_row", "end_row", "name"],
        ["0", "2", "'=A1"],
        ["2", "3", ""],
        ["3", "4", "-1"],
        ["4", "5", "b"],
    ]


def test_audacity_gets_seconds_between_tabs(tmp_path):
    write_labels(tmp_path / "a.txt", np.array([1.0, 1.0, np.nan, 2.0]), rate=4)
    assert (tmp_path / "a.txt").read_text() == "0.000000\t0.500000\t1\n0.750000\t1.000000\t2\n"


def test_label_studio_gets_a_prediction_for_its_template(tmp_path):
    write_labels(tmp_path / "a.json", list("aab"), name="https://example.org/a.csv")
    (task,) = json.loads((tmp_path / "a.json").read_text())
    assert task["data"] == {"csv_url": "https://example.org/a.csv"}
    first, second = task["predictions"][0]["result"]
    assert [first[key] for key in ("from_name", "to_name", "type")] == [
        "label",
        "ts",
        "timeserieslabels",
    ]
    assert first["value"] == {"start": 0, "end": 1, "instant": False, "timeserieslabels": ["a"]}
    assert second["value"]["instant"]


@pytest.mark.parametrize(
    ("file", "labels", "options", "message"),
    [
        ("a.xml", ["a"], {}, "valid ones: .csv, .txt, .json"),
        ("a.txt", ["a"], {}, "set `rate`"),
        ("a.txt", ["a"], {"unit": "rows"}, "valid ones: seconds"),
        ("a.txt", ["a\tb"], {"rate": 1}, "has a tab"),
        ("a.csv", [None], {}, "nothing to write"),
        ("a.csv", [["a"]], {}, "one label per sample"),
        ("a.csv", ["a"], {"recording": np.zeros(2)}, "1 labels, but the recording has 2 rows"),
        ("a.json", ["a", "b"], {"recording": pd.Series(0, [1.0, 1.0])}, "the same time"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, file, labels, options, message):
    with pytest.raises(ValueError, match=message):
        write_labels(tmp_path / file, labels, **options)
    assert not (tmp_path / file).exists()
