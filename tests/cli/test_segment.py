"""What `kcsr segment` chooses, prints and saves."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile
from support import steps

from kcsr import ExactSegmenter
from kcsr._cli import methods


def write(name="a.csv", lengths=(30, 50, 20), columns=("x", "y", "z")):
    days = pd.date_range("2024-01-01", periods=sum(lengths), name="date")
    frame = pd.DataFrame(steps(lengths)[0], days, ["x", "y", "z"])
    frame[list(columns)].to_csv(name)
    return name


def plug_in(body):
    Path("baselines").mkdir()
    Path("baselines/mine.py").write_text(f"import os\ndef segment(X, n_segments):\n    {body}\n")


def test_table_and_notes(segment):
    outcome = segment(write(), "-k", 3)
    assert [line.split() for line in outcome.out.splitlines()] == [
        ["label", "start", "end", "length", "first_time", "last_time"],
        ["0", "0", "30", "30", "2024-01-01", "2024-01-30"],
        ["1", "30", "80", "50", "2024-01-31", "2024-03-20"],
        ["2", "80", "100", "20", "2024-03-21", "2024-04-09"],
    ]
    assert "columns used: x, y, z" in outcome.err
    assert "method Auto" in outcome.err
    assert segment("a.csv", "-k", 3, "--quiet").err == ""


def test_json_equals_the_library(segment):
    found = segment(write(), "-k", "auto", "--json", "--columns", "x,z", "--sigma", 2).json
    model = ExactSegmenter(sigma=2).fit(steps([30, 50, 20])[0][:, [0, 2]])
    assert found["change_points"] == model.change_points_.tolist()
    assert found["objective"] == pytest.approx(model.objective_)
    assert found["change_times"] == ["2024-01-31", "2024-03-21"]
    assert (found["columns"], found["sigma"]) == (["x", "z"], 2)


def test_long_signals_go_to_the_fast_solver(segment):
    signal, truth = steps([50_000, 20_000])
    np.save("long.npy", signal)
    outcome = segment("long.npy", "-k", 2, "--json", "--kernel", "rbf")
    assert outcome.json["change_points"] == truth.tolist()
    assert "method Fast" in outcome.err


def test_standardizing_lets_a_small_column_count(segment):
    loud = 1000 * np.random.default_rng(0).normal(size=100)
    np.save("a.npy", np.c_[loud, np.arange(100) >= 37])
    exact = ["a.npy", "-k", 2, "--json", "--method", "Exact"]
    assert segment(*exact).json["change_points"] != [37]
    assert "by its unit" in segment(*exact).err
    assert segment(*exact, "--standardize").json["change_points"] == [37]
    assert segment("a.npy", "-k", 2, "--json").json["change_points"] == [37]


def test_sound_is_cut_in_seconds(segment):
    seconds = np.arange(16_000) / 8000
    soundfile.write("a.wav", 0.5 * np.sin(np.where(seconds < 1.2, 3000, 9000) * seconds), 8000)
    (time,) = segment("a.wav", "-k", 2, "--json").json["change_times"]
    assert time == pytest.approx(1.2, abs=0.03)


@pytest.mark.parametrize("method", [[], ["--method", "mkcsr-annealed"]])
def test_joint_files_are_matched_by_column_name(segment, method):
    write("b.csv", (10, 40, 45), ("z", "x", "y"))
    found = segment(write(), "-k", 3, "b.csv", "--joint", "--json", *method).json
    assert found["change_points"] == [[30, 80], [10, 50]]
    assert found["files"][1]["columns"] == ["x", "y", "z"]


@pytest.mark.parametrize("method", ["Exact", "AKS"])
def test_methods_that_cannot_join(segment, method):
    error = segment(write(), write("b.csv"), "-k", 3, "--joint", "--method", method).error
    assert "one file at a time" in error


def test_method_files(segment):
    assert segment(write(), "-k", 3, "--method", "gks", "--json").json["change_points"] == [30, 80]
    assert "Exact or Fast" in segment("a.csv", "-k", "auto", "--method", "GKS").error
    plug_in("print('chatter'); return abs(X[:, 0] - 3) < 1.5")
    found = segment("a.csv", "-k", 2, "--method", "mine", "--json").json
    assert [(part["start"], part["label"]) for part in found["segments"]] == [
        (0, 0),
        (30, 1),
        (80, 0),
    ]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return 1 / 0", "mine failed: ZeroDivisionError"),
        ("return (", "mine failed: SyntaxError"),
        ("return [0, 1]", "mine: returned .* for 100 samples"),
        ("os._exit(3)", "mine crashed with exit status 3"),
    ],
)
def test_faulty_method_files(segment, body, message):
    plug_in(body)
    assert re.search(message, segment(write(), "-k", 2, "--method", "mine").error)


def test_saved_results(segment):
    found = segment(write(), "-k", 3, "--json", "-o", "new/out.json").json
    assert json.loads(Path("new/out.json").read_text()) == found
    segment("a.csv", write("b.csv"), "-k", 3, "-o", "out.csv")
    table = pd.read_csv("out.csv")
    assert table.pop("file").tolist() == ["a.csv"] * 3 + ["b.csv"] * 3
    assert table.loc[:, :"last_time"].to_dict("records") == 2 * found["segments"]
    assert " ".join(table.columns[6:]) == "state kind channel before after probability"


def test_text_from_a_file_stays_text(segment):
    Path("=a.csv").write_text("when,$\\x$\x1b[2J\n=1+1,0\n@b,0\n\x1b[1mc,5\n")
    outcome = segment("=a.csv", "-k", 2, "--time-column", "when", "-o", "b.csv", "--plot", "a.svg")
    assert outcome.status == 0
    assert "\x1b" not in outcome.out + outcome.err
    assert Path("b.csv").read_text().splitlines()[1] == "'=a.csv,0,0,2,2,'=1+1,'@b,0,,,,,"


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF")])
def test_plot(segment, name, start):
    np.save("long.npy", steps([3000, 2000], n_features=12)[0])
    assert segment(write(), "long.npy", "-k", 2, "--plot", name).status == 0
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-o ./a.csv", "overwrite an input"),
        ("-o link.csv", "overwrite an input"),
        ("-o a.xlsx", ".csv, .json"),
        ("-o a.csv/b.csv", "cannot be written"),
        ("--plot a.gif", ".png, .pdf, .svg"),
    ],
)
def test_wrong_targets_are_refused_before_the_fit(segment, monkeypatch, arguments, message):
    monkeypatch.delattr(methods, "fit")
    before = Path(write()).read_bytes()
    Path("link.csv").symlink_to("a.csv")
    assert message in segment("a.csv", "-k", 3, *arguments.split()).error
    assert Path("a.csv").read_bytes() == before
