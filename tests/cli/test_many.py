"""`kcsr segment` on folders, many files and groups."""

import gzip
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from labelled import gait
from scipy.io import savemat

from kcsr import read_labels, write_labels
from kcsr._cli import batch, methods


@pytest.fixture(params=["here", "in workers"])
def anywhere(request, monkeypatch):
    if request.param == "in workers":
        monkeypatch.setattr(batch, "RECORDINGS_A_START", 1)


def step(cut):
    noise = np.random.default_rng(cut).normal(0, 0.1, 60)
    return pd.DataFrame({"level": noise + 5 * (np.arange(60) >= cut)})


def write(name, cut=20):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    step(cut).to_csv(name, index=False)
    return name


def write_groups(title, keys):
    parts = [step(20 + 5 * index).assign(**{title: key}) for index, key in enumerate(keys)]
    pd.concat(parts).to_csv("long.csv", index=False)


def test_workers_give_what_one_process_gives(segment, monkeypatch):
    for cut in range(15, 40):
        write(f"data/{cut}.csv", cut)
    Path("data/20.csv").write_text("")

    def everything(name):
        outcome = segment("data", "-j", 2, "-o", f"{name}.csv", "--save-labels", name + "/{}.csv")
        files = [Path(f"{name}.csv"), *sorted(Path(name).iterdir())]
        return outcome, [file.read_text() for file in files]

    with monkeypatch.context() as patch:
        patch.delattr(methods, "fit")  # which only this process would miss
        shared = everything("shared")
    monkeypatch.setattr(batch, "RECORDINGS_A_START", 1000)
    assert shared == everything("alone")
    assert len(shared[1]) == 25


def test_a_bad_file_costs_only_itself(segment, anywhere):
    Path("empty.csv").touch()
    files = [write("a.csv"), "empty.csv", "absent.csv", write("b.csv", 35)]
    outcome = segment(*files, "--json", "-q", "-o", "out.csv", "--plot", "out.png")
    assert outcome.status == 1
    assert outcome.err.splitlines() == [
        "kcsr: error: empty.csv: it has no samples: the file is empty",
        "kcsr: error: absent.csv: No such file or directory",
        "kcsr: error: 2 of 4 recordings failed: empty.csv, absent.csv",
    ]
    found = json.loads(outcome.out)
    assert found["change_points"] == [[20], [35]]
    assert [one["file"] for one in found["failed"]] == ["empty.csv", "absent.csv"]
    assert pd.read_csv("out.csv")["file"].tolist() == ["a.csv", "a.csv", "b.csv", "b.csv"]
    assert Path("out.png").exists()


def test_without_any_answer_an_earlier_output_stays(segment):
    Path("out.csv").write_text("earlier")
    assert "2 of 2" in segment(write("a.csv"), write("b.csv"), "-k", 99, "-o", "out.csv").error
    assert Path("out.csv").read_text() == "earlier"


def test_a_fault_of_ours_costs_one_file_too(segment, monkeypatch):
    fit = methods.fit
    monkeypatch.setattr(methods, "fit", lambda *a: fit(*a) if a[1][0].name == "b.csv" else 1 / 0)
    outcome = segment(write("a.csv"), write("b.csv"), "--json")
    assert (outcome.status, json.loads(outcome.out)["change_points"]) == (1, [[20]])
    assert "kcsr: error: a.csv: ZeroDivisionError" in outcome.err


def test_a_crash_costs_one_file(segment):
    Path("baselines").mkdir()
    Path("baselines/mine.py").write_text(
        "import os\ndef segment(X, n_segments):\n"
        "    print('chatter')\n    return os._exit(3) if X[25, 0] > 3 else X[:, 0] > 3"
    )
    savemat("c.mat", {"x": step(40).to_numpy()})
    files = write("a.csv", 30), write("b.csv", 20), "c.mat"
    outcome = segment(*files, "-k", 2, "--method", "mine", "--json", "-j", 1)
    assert (outcome.status, json.loads(outcome.out)["change_points"]) == (1, [[30], [40]])
    assert "b.csv: its process crashed with exit status 3" in outcome.err


def test_files_that_are_cut_jointly_must_all_be_good(segment):
    write("data/a.csv")
    Path("data/b.csv").touch()
    assert "b.csv: it has no samples" in segment("data", "--joint", "-k", 2).error


def test_what_a_folder_holds(segment):
    recordings = ["a.csv", "b.TXT", "c.csv.gz", "d.txt", "e.1.csv", "more/a.csv", "more/b.txt"]
    labels = ["a.labels.csv", "a.txt", "a[s=1].txt", "c.json", "d.json", "e.1.txt"]
    for name in [*recordings, *labels, "notes.md", ".hidden.csv", ".git/x.csv", "~$a.xlsx"]:
        write(f"data/{name}")
    assert gzip.decompress(Path("data/c.csv.gz").read_bytes())
    Path("data/loop").symlink_to(".")
    outcome = segment("data", "--json")
    assert [one["file"] for one in outcome.json["files"]] == [f"data/{x}" for x in recordings]
    assert f"data: left out as label files: {', '.join(labels)}\n" in outcome.err
    assert "data: left out as no data files: loop, notes.md\n" in outcome.err


def test_leaving_out_most_of_a_folder_is_a_warning(segment):
    for name in ("a.csv", "b.lvm", "c.lvm"):
        write(f"data/{name}")
    outcome = segment("data", "--json", "-q")
    assert outcome.err == "data: warning: left out as no data files: b.lvm, c.lvm\n"
    assert outcome.json["change_points"] == [[20]]  # a folder's answer has one shape


def test_label_files_keep_their_subfolders_and_overwrite_nothing_in_the_folder(segment):
    write("data/ann/day.csv", 20), write("data/bo/day.csv", 30)
    saving = ["data", "--save-labels", "data/{}.labels.csv"]
    assert segment(*saving).status == 0
    assert pd.read_csv("data/bo/day.labels.csv")["start_row"].tolist() == [0, 30]
    assert "would overwrite an input" in segment(*saving).error
    assert "would overwrite an input" in segment("data", "-o", "data/bo/day.csv").error


@pytest.mark.parametrize(
    ("title", "keys", "column"),
    [
        ("sensor", ["b", "a=1]"], "sensor"),
        ("id", [7, -1], "id"),
        ("state", ["NY", "CA"], "key_state"),
    ],
)
def test_the_key_is_a_column_to_join_on(segment, title, keys, column):
    write_groups(title, keys)
    outcome = segment("long.csv", "--split", title, "-o", "out.csv")
    assert outcome.out.splitlines()[1].split()[-1] == column
    table = pd.read_csv("out.csv")
    assert list(table)[-2:] == ["path", column]
    joined = table.merge(pd.DataFrame({column: keys, "path": "long.csv", "cut": [20, 25]}))
    assert joined.query("start > 0")[["start", "cut"]].to_numpy().tolist() == [[20, 20], [25, 25]]
    files = segment("long.csv", "--split", title, "--json").json["files"]
    assert [one["key"] for one in files] == [{title: key} for key in keys]


def test_a_group_that_cannot_be_cut_costs_only_itself(segment, anywhere):
    write_groups("sensor", "abc")
    pd.read_csv("long.csv").drop(range(65, 120)).to_csv("long.csv", index=False)
    flags = ["--split", "sensor", "-k", 2, "--min-size", 10, "--save-labels", "out/{}.csv", "-j", 2]
    outcome = segment("long.csv", "--json", *flags)
    assert (outcome.status, json.loads(outcome.out)["change_points"]) == (1, [[20], [30]])
    assert re.search(r"error: long.csv\[sensor=b\]: .*min.size", outcome.err)
    assert sorted(map(str, Path("out").iterdir())) == [f"out/long[sensor={x}].csv" for x in "ac"]


@pytest.mark.parametrize("name", ["out.csv", "out.json"])
def test_an_earlier_answer_in_the_folder_is_no_recording(segment, name):
    write("a.csv")
    first = segment(".", "--json", "-o", name)
    assert first.json["change_points"] == [[20]]
    assert segment(".", "--json", "-o", name) == first


def test_learning_from_a_folder_for_a_folder(segment, monkeypatch):
    monkeypatch.setattr(batch, "RECORDINGS_A_START", 1)
    for seed, name in enumerate(["old/0", "old/1", "new/2", "new/3"]):
        X, labels = gait(seed)
        Path(name).parent.mkdir(exist_ok=True)
        pd.DataFrame(X, columns=["a", "b"]).to_csv(f"{name}.csv", index=False)
        write_labels(f"{name}.labels.csv", labels)
    write("new/1.csv")
    outcome = segment("new", "--learn-from", "old", "--save-labels", "out/{}.csv", "-j", 2)
    assert outcome.status == 1
    assert outcome.err.endswith("1 of 3 recordings failed: new/1.csv\n")
    for seed in (2, 3):
        X, labels = gait(seed)
        assert np.mean(read_labels(f"out/{seed}.csv", X) == labels) > 0.9
