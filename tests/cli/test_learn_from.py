"""`kcsr segment --learn-from` and `--save-labels`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from labelled import gait

from kcsr import read_labels, write_labels

TRUTH = gait(2)[1]
GIVEN = ["--learn-from", "0.csv", "1.csv"]


@pytest.fixture(autouse=True)
def tables(segment):
    """Three recordings, 0.csv to 2.csv, without labels."""
    found = []
    for seed in range(3):
        X, _ = gait(seed)
        found.append(pd.DataFrame(X, pd.Index(np.arange(len(X)) / 4, name="time"), ["a", "b"]))
        found[-1].to_csv(f"{seed}.csv")
    return found


def label(tables, pattern):
    for seed in range(2):
        write_labels(pattern.format(seed), gait(seed)[1], tables[seed])


def share_right(answer):
    names = [one["state"] for one in answer["segments"] for _ in range(one["length"])]
    return np.mean(names == TRUTH)


@pytest.mark.parametrize("ending", [".labels.csv", ".txt", ".json"])
def test_labels_beside_the_recordings(segment, tables, ending):
    label(tables, "{}" + ending)
    outcome = segment("2.csv", "--json", "--learn-from", *sorted(Path().glob("[01].*")))
    assert share_right(outcome.json) > 0.9
    assert f"0.csv: labels from 0{ending}" in outcome.err
    scores = outcome.json["left_out"]
    assert f"covering {scores['covering']:.2f} (Auto {scores['auto_covering']:.2f})" in outcome.err


def test_labels_in_a_column_which_a_new_file_may_have_too(segment, tables):
    for seed, table in enumerate(tables):
        numbers = pd.Series(gait(seed)[1]).map({"sit": 1, "walk": 2, "run": 3}).to_numpy(float)
        numbers[:20] = np.nan
        table.assign(how=numbers)[["b", "how", "a"]].to_csv(f"with{seed}.csv")
    given = ["--learn-from", "with0.csv", "with1.csv", "--label-column", "how"]
    plain, labelled = segment("2.csv", "with2.csv", "--json", *given).json["files"]
    assert plain["segments"] == labelled["segments"]
    assert set(plain["states"]) == {"1", "2", "3"}


def test_the_table_the_files_and_the_picture(segment, tables):
    Path("marks").mkdir()
    for seed in range(2):
        labels = np.where(gait(seed)[1] == "sit", None, "=moving")
        write_labels(f"marks/{seed}.csv", labels)
    given = [*GIVEN, "--labels", "marks/1.csv", "marks/0.csv"]
    assert "single state" in segment("2.csv", *given).error
    saving = ["-o", "out.csv", "--plot", "out.png", "--save-labels", "out/{}.txt"]
    outcome = segment("2.csv", *given, "--gaps", "rest", *saving)
    assert outcome.out.split("\n")[0].split()[-2:] == ["state", "confidence"]
    assert set(pd.read_csv("out.csv")["state"]) == {"rest", "'=moving"}
    assert np.mean((read_labels("out/2.txt", tables[2]) == "rest") == (TRUTH == "sit")) > 0.9
    assert Path("out.png").exists()


@pytest.mark.parametrize("method", [[], ["--method", "Exact", "-k", 4]])
@pytest.mark.parametrize("ending", [".labels.csv", ".txt", ".json"])
def test_any_methods_cuts_are_saved_and_can_be_learnt(segment, method, ending):
    answer = segment("0.csv", *method, "--json", "--save-labels", "{}" + ending).json
    learnt = segment("0.csv", "--json", "--learn-from", "0.csv", "--cuts-only").json
    assert learnt["states"] is learnt["left_out"]["accuracy"] is None
    if not method:  # these are Auto's own cuts
        assert learnt["change_points"] == answer["change_points"]
        assert learnt["left_out"]["auto_covering"] == 1


def test_dropped_rows_keep_their_places(segment, tables):
    label(tables, "{}.txt")
    for seed, table in enumerate(tables):
        table.iloc[5:30, 0] = np.nan
        table.to_csv(f"{seed}.csv")
    assert share_right(segment("2.csv", *GIVEN, "--missing", "drop", "--json").json) > 0.9


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--learn-from", "2.csv"], "2.csv: it has no labels: set --label-column or --labels"),
        (["--learn-from", "none.csv"], "none.csv: No such file"),
        ([*GIVEN, "--labels", "0.txt"], "given for several recordings"),
        ([*GIVEN, "--labels", "0.txt", "other.csv"], "1.csv: none of the files in --labels"),
        ([*GIVEN, "-k", 3], "--learn-from takes no -k"),
        ([*GIVEN, "--threshold", 0], "--learn-from takes no --threshold"),
        ([*GIVEN, "--save-labels", "0.txt"], "would overwrite an input"),
        (["--gaps", "rest"], "--gaps needs --learn-from"),
        (["--rate", 2], "--rate needs --learn-from or --save-labels"),
        (["--save-labels", "{}.csv"], "would overwrite an input"),
        (["--save-labels", "{}.xml"], "must end in one of .csv, .txt, .json"),
        (["1.csv", "--save-labels", "all.csv"], "gives several recordings one file"),
    ],
)
def test_mistakes_are_named(segment, tables, arguments, message):
    label(tables, "{}.txt")
    tables[2].to_csv("other.csv")
    assert message in segment("2.csv", *arguments).error


def test_a_file_of_other_channels_is_named_and_costs_only_itself(segment, tables):
    label(tables, "{}.txt")
    tables[2].rename(columns={"b": "c"}).to_csv("other.csv")
    outcome = segment("2.csv", "other.csv", *GIVEN)
    assert (outcome.status, outcome.out.split()[0]) == (1, "2.csv")
    assert "other.csv: it has the channels a, c" in outcome.err
