"""A user's program, written against db4bc47. It must run as it is, in an empty folder, for good."""

import csv
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from kcsr import AutoSegmenter

HOURS = pd.date_range("2025-01-01", periods=600, freq="h", name="when")
FRAME = pd.DataFrame(np.random.default_rng(0).normal(7, 1, (600, 2)), HOURS, ["busy", "idle"])
FRAME.iloc[200:450, 0] += 12
FRAME.iloc[50:60] = np.nan
CUTS = [200, 450]
COLUMNS = ["position", "time", "kind", "channel", "before", "after", "probability"]


def library():
    settings = {"min_size": 5, "max_segments": 9, "threshold": 0.4, "typical_size": 200}
    model = AutoSegmenter("auto", "auto", n_states=2, random_state=1, **settings)
    model = pickle.loads(pickle.dumps(model.fit(FRAME, times=HOURS)))
    assert (model.change_points_.tolist(), model.n_segments_, model.n_states_) == (CUTS, 3, 2)
    assert model.segments()["state"].tolist() == model.states_[[0, *CUTS]].tolist() == [0, 1, 0]
    assert list(model.changes()) == COLUMNS
    assert model.changes()["time"].tolist() == HOURS[CUTS].tolist()
    assert (model.change_, model.time_unit_, len(model.notes_)) == ("level", "hour", 1)
    assert model.probabilities_.shape == model.strengths_.shape == model.shares_.shape[:1] == (2,)
    assert model.feature_names_in_.tolist() == ["busy", "idle"]


def command():
    FRAME.to_csv("a.csv")
    flags = "--threshold 0.4 --typical-size 200 --n-states 2 --missing keep --sort --json -o b.csv"
    words = [sys.executable, "-m", "kcsr", "segment", "a.csv", *flags.split()]
    found = json.loads(subprocess.check_output(words))
    assert (found["change_points"], found["states"], found["method"]) == (CUTS, [0, 1, 0], "Auto")
    assert list(found["changes"][0]) == COLUMNS
    assert {"change", "time_unit", "strengths", "probabilities", "shares", "sigma"} <= set(found)
    with Path("b.csv").open() as file:
        assert next(csv.reader(file))[7:13] == ["state", *COLUMNS[2:]]


if __name__ == "__main__":
    library()
    command()
