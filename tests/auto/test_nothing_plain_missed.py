"""What anyone sees is found: in users' files, in fresh draws of their kinds, and in real data."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import real_recordings

from benchmarks.hard_signals import HARD
from kcsr import AutoSegmenter
from kcsr._cli.main import main
from kcsr.metrics import change_point_covering

CASES = Path(__file__).with_name("cases")


@pytest.fixture
def segment(capfd):
    def run(name):
        assert main(["segment", str(CASES / name), "--json"]) == 0
        return json.loads(capfd.readouterr().out)

    return run


@pytest.mark.parametrize(
    ("name", "right", "margin"),
    [
        ("modest-step.csv", [44], 5),
        ("two-modes.csv", [135], 3),
        ("overshadowed.csv", [420, 1230], 6),
        ("one-tall-cycle.csv", [1494, 1548], 6),
        ("weekly-saw.csv", [], 0),
        ("machine-ids.json", [440, 451], 1),
        ("../../readers/cases/meter-registers.csv", [180], 8),
    ],
)
def test_files(segment, name, right, margin):
    assert segment(name)["change_points"] == pytest.approx(right, abs=margin)


def test_steps_without_noise_are_found_exactly(segment):
    steps = np.flatnonzero(np.diff(pd.read_csv(CASES / "exact-stairs.csv").iloc[:, -1])) + 1
    assert len(steps) == 12
    assert segment("exact-stairs.csv")["change_points"] == steps.tolist()


def test_an_episode_beside_ids_is_a_level(segment):
    changes = segment("machine-ids.json")["changes"]
    assert {(one["kind"], one["channel"]) for one in changes} == {("level", "1")}


@pytest.mark.parametrize("kind", HARD)
def test_fresh_draws(kind):
    drawn = [HARD[kind](np.random.default_rng([2, seed])) for seed in range(5)]
    assert sum(one.is_solved_by(AutoSegmenter()) for one in drawn) >= 4


def test_earlier_cuts_stay_when_more_data_arrives():
    stays = []
    for rng in map(np.random.default_rng, range(12)):
        periods = np.repeat(rng.permutation([9, 14, 23, 37]), rng.integers(300, 900, 4))
        X = np.sin(np.cumsum(2 * np.pi / periods)) + rng.normal(0, 0.3, len(periods))
        before, after = (AutoSegmenter().fit(x).change_points_ for x in (X[: -len(X) // 100], X))
        stays.append(len(before) == 3 and after == pytest.approx(before, abs=1))
    assert sum(stays) >= 9


@pytest.mark.parametrize(("name", "floor"), [("tssb", 0.87), ("mocap", 0.89), ("hapt", 0.74)])
def test_accuracy_on_real_recordings_has_a_floor(mirror, name, floor):
    scores = [
        change_point_covering(
            one.change_points, AutoSegmenter().fit(one.features).change_points_, len(one.features)
        )
        for one in real_recordings(name, mirror)
    ]
    assert np.mean(scores) > floor
