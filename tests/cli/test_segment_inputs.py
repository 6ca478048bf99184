"""Inputs that trip segmentation tools, through the command line."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

STEP = np.repeat([0.0, 1.0], [22, 13])
METHODS = ["Exact", "Fast", "KCSR", "SKCSR", "MKCSR"]


def saved(values, name="x.csv"):
    if name.endswith(".npy"):
        np.save(name, values)
    else:
        np.savetxt(name, values, delimiter=",")
    return name


@pytest.mark.parametrize("method", METHODS)
def test_every_spelling_gives_the_same(segment, method):
    files = [saved(STEP), saved(STEP[:, None], "column.npy")]
    for index, dtype in enumerate(["f4", "f2", ">f8", "?", "u1"]):
        files.append(saved(STEP.astype(dtype), f"{index}.npy"))
    for index, frame in enumerate(
        [
            pd.Series(STEP),
            pd.Series(STEP.astype(int)),
            pd.Series(STEP > 0, name="on"),
            pd.DataFrame({"x": STEP}, pd.date_range("2024-01-01", periods=35)),
        ]
    ):
        frame.to_csv(f"{index}.csv")
        files.append(f"{index}.csv")
    found = segment(*files, "-k", 2, "--method", method, "--json").json["change_points"]
    assert found == [[22] if method in ("Exact", "Fast") else found[0]] * len(files)


@pytest.mark.parametrize("name", ["x.csv", "x.npy"])
@pytest.mark.parametrize(("value", "length"), [(np.nan, 1), (np.inf, 1), (np.nan, 100)])
def test_gaps(segment, name, value, length):
    saved(np.c_[np.ones(35 + length), np.insert(STEP, 7, [value] * length)], name)
    for refusing in (["--missing", "error"], ["--method", "Exact"]):
        assert re.search("row 7.*column 1.*--missing", segment(name, "-k", 2, *refusing).error)
    for rule in ([], ["--missing", "drop"], ["--missing", "interpolate"]):
        found = segment(name, "-k", 2, *rule, "--json").json
        assert found["change_points"] == [22 + length]
        assert found["segments"][-1]["end"] == 35 + length


def test_median_distance_of_zero(segment):
    outcome = segment(saved([0] * 50 + [500, 530, 510]), "-k", 2, "--json")
    assert outcome.json["change_points"] == [50]
    assert "warning" not in outcome.err.lower()


@pytest.mark.parametrize("method", [*METHODS, "AKS"])
def test_equal_values(segment, method):
    outcome = segment(saved(np.ones(30)), "-k", 3, "--method", method, "--json", "--standardize")
    assert [part["length"] > 0 for part in outcome.json["segments"]] == [True] * 3
    assert outcome.err.count("x.csv: warning: nothing changes") == 1


def test_equal_values_are_one_segment(segment):
    assert segment(saved(np.ones(30)), "-k", "auto", "--json").json["change_points"] == []


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("count", [1, 35])
def test_extreme_counts(segment, method, count):
    found = segment(saved(STEP), "-k", count, "--method", method, "--json").json
    assert found["change_points"] == list(range(1, count))


@pytest.mark.parametrize("method", ["Exact", "KCSR", "GKS"])
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-k 36", "n.segments=36"),
        ("-k 0", "-k.* 0"),
        ("-k 2.5", r"-k.* 2\.5"),
        ("-k 2 --sigma 0", "sigma=0"),
        ("-k 2 --sigma -1", "sigma=-1"),
        ("-k 2 --sigma nan", "sigma=nan"),
        ("-k 2 --balance -1", "balance.*-1"),
        ("-k 2 --min-size 18", "min.size.*18"),
        ("-k 2 --seed -1", "seed=-1"),
        ("-k 2 --colums a", "unrecognized arguments: --colums"),
    ],
)
def test_wrong_arguments(segment, method, arguments, message):
    assert re.search(message, segment(saved(STEP), "--method", method, *arguments.split()).error)


def test_unknown_names_list_the_valid_ones(segment):
    assert re.search("Exact, Fast, .*AKS", segment(saved(STEP), "-k", 2, "--method", "x").error)
    assert "rbf, linear, cosine" in segment("x.csv", "-k", 2, "--kernel", "x").error


def test_files_without_samples(segment):
    Path("empty.csv").touch()
    Path("folder").mkdir()
    assert "empty.csv: it has no samples" in segment("empty.csv", "-k", 2).error
    assert "absent.csv: No such file" in segment("absent.csv", "-k", 2).error
    assert "folder holds no recording" in segment("folder", "-k", 2).error


def test_each_file_is_fitted_as_if_new_and_left_alone(segment):
    files = [saved(STEP, "a.npy"), saved(1000 * STEP[::-1], "b.npy"), "a.npy"]
    before = Path("a.npy").read_bytes()
    found = segment(*files, "-k", 2, "--json", "--standardize").json
    assert found["change_points"] == [[22], [13], [22]]
    assert Path("a.npy").read_bytes() == before


@pytest.mark.parametrize("method", ["KCSR", "SSC", "TSC"])
def test_quadratic_memory_is_refused(segment, method):
    name = saved(np.random.default_rng(0).normal(size=1_000_000), "long.npy")
    assert re.search(r"needs [\d,.]+ GB.*Fast", segment(name, "-k", 2, "--method", method).error)


def test_joint_files_of_different_widths(segment):
    files = saved(STEP), saved(np.c_[STEP, STEP], "wide.csv")
    error = segment(*files, "-k", 2, "--joint", "--method", "MKCSR").error
    assert "wide.csv has 2 features" in error
