"""`kcsr segment FILE`: what it looks for, what it says of the answer, and idle flags."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from support import steps

from kcsr import AutoSegmenter, ExactSegmenter, objective
from kcsr._cli import methods
from kcsr._cli.shares import column_shares

X, TRUTH = steps([130, 150, 120])


def saved(values, **columns):
    pd.DataFrame(values).add_prefix("x").assign(**columns).to_csv("a.csv", index=False)
    return "a.csv"


def rhythm():
    phase = np.cumsum(np.repeat([0.3, 0.9, 0.5], [500, 400, 600]))
    return np.sin(phase) + np.random.default_rng(0).normal(0, 0.1, len(phase))


@pytest.mark.parametrize(
    ("flags", "method"), [("", "Auto"), ("--method Auto -k 3", "Auto"), ("--change level", "Exact")]
)
def test_steps_in_noise_name_what_ran_and_have_an_objective(segment, flags, method):
    outcome, exact = segment(saved(X), "--json", *flags.split()), ExactSegmenter(3).fit(X)
    assert outcome.json["change_points"] == TRUTH.tolist()
    assert (outcome.json["method"], outcome.json["change"]) == (method, "level")
    assert outcome.json["objective"] == pytest.approx(exact.objective_)
    assert outcome.json["sigma"] == pytest.approx(exact.sigma_)
    assert outcome.err.count(": level ") == len(TRUTH)
    assert "warning" not in outcome.err


def test_a_long_files_objective_is_estimated_closely(segment, monkeypatch):
    monkeypatch.setattr(methods, "MOST_PAIRS", 2e6)
    values, truth = steps([2500, 1500])
    found = segment(saved(values), "-k", 2, "--json").json
    assert found["objective"] != objective(values, truth)
    assert found["objective"] == pytest.approx(objective(values, truth), rel=0.05)


def test_a_change_of_rhythm_needs_no_argument(segment):
    found = segment(saved(rhythm()), "--json").json
    model = AutoSegmenter().fit(rhythm())
    assert found["change_points"] == model.change_points_.tolist()
    assert found["change_points"] == pytest.approx([500, 900], abs=10)
    assert found["strengths"] == pytest.approx(model.strengths_)
    assert (found["method"], found["change"], found["sigma"]) == ("Auto", "pattern", None)
    assert segment("a.csv", "--change", "trend", "--json").json["change"] == "trend"


def test_the_flags_that_steer(segment):
    model = AutoSegmenter(threshold=0.02, typical_size=100).fit(rhythm())
    found = segment(saved(rhythm()), "--json", "--threshold", 0.02, "--typical-size", 100).json
    assert found["change_points"] == model.change_points_.tolist()
    assert found["probabilities"] == pytest.approx(model.probabilities_, abs=1e-3)
    assert found["n_segments"] > 3
    assert "takes no --threshold" in segment("a.csv", "--method", "Exact", "--threshold", 1).error
    assert "threshold is a probability" in segment("a.csv", "--threshold", 50).error


@pytest.mark.parametrize(
    "flag", ["--method exact", "--kernel rbf", "--sigma median", "--balance 0", "--joint"]
)
def test_flags_of_the_objective_select_its_solver(segment, flag):
    found = segment(saved(rhythm()), "-k", 3, "--json", *flag.split()).json
    assert found["change_points"] == ExactSegmenter(3).fit(rhythm()).change_points_.tolist()
    assert (found["method"], found["change"]) == ("Exact", None)
    assert "takes no --change" in segment("a.csv", "--change", "trend", *flag.split()).error


@pytest.mark.parametrize("method", ["KCSR", "GKS"])
def test_a_method_that_cannot_count_asks_for_k(segment, method):
    assert f"{method} needs -k N" in segment(saved(X), "--method", method).error


@pytest.mark.parametrize(
    ("flags", "idle"),
    [
        ("--kernel linear --sigma 2", "--sigma"),
        ("-k 3 --max-segments 9", "--max-segments"),
        ("-k 3 --threshold 0.2", "--threshold"),
        ("--change level --typical-size 50", "--typical-size"),
        ("--method Exact --seed 4", "--seed"),
    ],
)
def test_a_flag_without_effect_gets_a_warning(segment, flags, idle):
    outcome = segment(saved(X), "--quiet", *flags.split())
    assert outcome.status == 0
    assert f"warning: {idle} has no effect" in outcome.err


@pytest.mark.parametrize("method", ["Auto", "Exact"])
def test_the_columns_behind_the_cuts_are_named(segment, method):
    noise = np.random.default_rng(0).normal(0, 0.3, (400, 3))
    noise[130:, 0] += 4
    noise[280:, 2] += 4
    outcome = segment(saved(noise), "--method", method, "--json")
    assert np.argmax(outcome.json["shares"], axis=1).tolist() == [0, 2]
    (line,) = [line for line in outcome.err.splitlines() if "the cuts come from" in line]
    assert "x0" in line and "x2" in line and "x1" not in line
    assert "warning" not in outcome.err


def test_shares_equal_their_definition():
    signal = 1e9 + np.random.default_rng(0).normal(size=(90, 4)) * [1, 2, 3, 0]
    parts = np.split(signal, [20, 70])
    change = sum(
        np.diff([f(part, axis=0) for part in parts], axis=0) ** 2 for f in (np.mean, np.std)
    )
    expected = change / change.sum(axis=1, keepdims=True)
    assert column_shares(signal, np.array([20, 70])) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("values", "count"),
    [(X, "auto"), (rhythm(), "auto"), (steps([2000, 1500, 900])[0], "3")],
    ids=["level", "pattern", "counted"],
)
def test_a_small_file_loads_nothing_heavy(segment, values, count):
    script = "import sys; from kcsr._cli.main import main; main(); print(*sys.modules)"
    command = [sys.executable, "-c", script, "segment", saved(values), "-k", count]
    words = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in words
    assert not {"numba", "sklearn", "matplotlib"} & set(words)


def test_a_method_without_its_environment_names_what_it_needs(segment, tmp_path):
    (tmp_path / "baselines").mkdir()
    source = 'ENVIRONMENT = ["absent==1.0"]\nimport absent\ndef segment(X): ...'
    (tmp_path / "baselines/mine.py").write_text(source)
    assert "absent==1.0" in segment(saved(X), "-k", 2, "--method", "mine").error
