"""Labelled local files as a data set."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from kcsr import write_labels
from kcsr.harness import MissingData
from kcsr.harness._data.local_files import load

X = np.random.default_rng(0).normal(size=(12, 2)).round(3)
CLASSES = np.repeat([0, 1, 2], [3, 5, 4])
WORDS = np.array(["None", "walk", "NA"])[CLASSES]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = pd.DataFrame({"time": np.arange(12) / 4, "x": X[:, 0], "y": X[:, 1]})
    frame.to_csv("plain.csv", index=False)
    frame.assign(activity=WORDS).to_csv("words.csv", index=False)
    frame.assign(activity=CLASSES).to_csv("numbers.csv", index=False)
    frame.assign(Label=CLASSES).to_csv("label.csv", index=False)
    np.save("last.npy", np.c_[X, CLASSES])
    np.savez("standard.npz", features=X, labels=WORDS)
    np.savez("named.npz", X=X, y=CLASSES)
    savemat("named.mat", {"X": X.T, "y": CLASSES})
    savemat("cells.mat", {"X": X, "labels": WORDS.astype(object)})


def recordings(path, **options):
    return list(load({}, path, **options))


@pytest.mark.parametrize(
    ("path", "options", "labels"),
    [
        ("words.csv", {"label_column": "activity"}, WORDS),
        ("numbers.csv", {"label_column": 3}, CLASSES),
        ("numbers.csv", {"label_column": -1, "columns": ["1:"]}, CLASSES),
        ("label.csv", {}, CLASSES),
        ("plain.csv", {"change_points": [3, 8]}, CLASSES),
        ("plain.csv", {"change_points": {"plain": [3, 8]}}, CLASSES),
        ("plain.csv", {"change_points": {"plain.csv": [3, 8]}}, CLASSES),
        ("last.npy", {"label_column": -1}, CLASSES),
        ("standard.npz", {}, WORDS),
        ("named.npz", {"label_column": "y"}, CLASSES),
        ("named.mat", {"label_column": "y", "transpose": True}, CLASSES),
        ("cells.mat", {}, WORDS),
    ],
)
def test_labels_are_found_and_are_no_feature(path, options, labels):
    (recording,) = recordings(path, **options)
    assert recording.name == Path(path).stem
    assert_array_equal(recording.features, X)
    assert_array_equal(recording.labels, labels)


def test_patterns_and_names():
    for folder in ("a", "b [2]"):
        Path(folder).mkdir()
        np.savez(f"{folder}/run.npz", features=X, labels=CLASSES)
    assert [one.name for one in recordings("*/run.npz")] == ["a/run.npz", "b [2]/run.npz"]
    assert [one.name for one in recordings(["b [2]/run.npz", "s*.npz"])] == ["run", "standard"]
    with pytest.raises(MissingData, match=r"absent\.csv"):
        recordings(["standard.npz", "absent.csv"])


def test_labels_follow_dropped_rows():
    np.save("gap.npy", np.where(np.arange(12)[:, None] == 1, np.nan, X))
    (recording,) = recordings("gap.npy", change_points=[3, 8], missing="drop", standardize=True)
    assert_array_equal(recording.labels, np.delete(CLASSES, 1))
    assert_allclose(recording.features.std(axis=0), 1)


def test_rows_can_be_arranged(capsys):
    frame = pd.read_csv("label.csv")
    long = pd.concat([frame.assign(site="a"), frame.assign(site="b", x=-frame.x)])[::-1]
    long.replace(X[1, 1], -999).to_excel("long.xlsx", sheet_name="Log", index=False)
    recordings("long.xlsx")
    assert "warning: column y holds -999" in capsys.readouterr().out
    options = {"sheet": "Log", "missing_codes": [-999], "missing": "drop"}
    b, a = recordings("long.xlsx", split="site", sort=True, **options)
    assert (a.name, b.name) == ("long[site=a]", "long[site=b]")
    assert_array_equal(a.features, np.delete(X, 1, axis=0))
    (wide,) = recordings("long.xlsx", pivot="site", **options)
    assert_array_equal(wide.features[:, [1, 3]], a.features)
    assert_array_equal(wide.labels, np.delete(CLASSES, 1))


@pytest.mark.parametrize("ending", [".labels.csv", ".txt", ".json"])
def test_label_files_are_the_truth_and_no_recordings(ending):
    Path("own").mkdir()
    frame = pd.read_csv("plain.csv", index_col="time")
    for name, labels in {"a": WORDS, "a.b": WORDS[::-1]}.items():
        frame.to_csv(f"own/{name}.csv")
        write_labels(f"own/{name}{ending}", labels, frame)
    found = {one.name: one for one in recordings("own/*", labels=f"own/*{ending}")}
    assert {name: list(one.change_points) for name, one in found.items()} == {
        "a": [3, 8],
        "a.b": [4, 9],
    }
    assert found["a"].states == ["None", "walk", "NA"]


def test_one_label_file_serves_all_and_its_gaps_need_a_name():
    Path("all.tsv").write_text(
        "file\tstart_row\tend_row\tname\nplain\t0\t3\tx\nplain\t3\t8\tx\nwords\t0\t12\ty\n"
    )
    paths = ["plain.csv", "words.csv"]
    with pytest.raises(ValueError, match=r"plain\.csv: row 8 has no label.*set `gaps`"):
        recordings(paths, labels="all.tsv")
    plain, words = recordings(paths, labels="all.tsv", gaps=0)
    assert (list(plain.change_points), plain.states, words.states) == ([3, 8], list("xx0"), ["y"])


def test_a_missing_label_is_named():
    Path("words.csv").write_text(Path("words.csv").read_text().replace("walk", "", 1))
    with pytest.raises(ValueError, match=r"row 3 \(line 5\), column 3 .* has no label"):
        recordings("words.csv", label_column="activity")


@pytest.mark.parametrize(
    ("path", "options", "message"),
    [
        ("plain.csv", {}, "plain.csv: it has no labels"),
        ("plain.csv", {"label_column": "z"}, "valid ones: time, x, y"),
        ("plain.csv", {"change_points": [3, 12]}, "from 1 to 11"),
        ("plain.csv", {"change_points": {"other": [3]}}, "no entry 'plain'"),
        ("plain.csv", {"change_points": [3], "label_column": 1}, "not both"),
        ("label.csv", {"columns": ["x", "Label"]}, "includes the labels"),
        ("label.csv", {"missing": "zero"}, "valid ones: error, drop, interpolate"),
        ("named.mat", {"label_column": "y"}, "`transpose`"),
        ("plain.csv", {"change_points": [3], "labels": "a.txt"}, "not both"),
        ("label.csv", {"gaps": "rest"}, "are for the files in `labels`"),
        (".", {}, "names a folder"),
    ],
)
def test_refusals(path, options, message):
    with pytest.raises(ValueError, match=message):
        recordings(path, **options)
