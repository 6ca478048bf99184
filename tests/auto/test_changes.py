"""`changes()` names the kind, the channel and the values, in the library and the command."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from benchmarks.known_changes import known_change
from kcsr import AutoSegmenter
from kcsr._auto import account
from kcsr._auto.changes.excerpts import excerpts
from kcsr._auto.changes.kinds import describe
from kcsr._auto.changes.rhythm import find_rhythm
from kcsr._auto.clock import Clock
from kcsr._cli.main import main
from kcsr._cli.sentences import sentence

N, CUT = 900, 500
T = np.arange(N) - CUT
AFTER = T >= 0
NOISE = np.random.default_rng(0).normal(size=N)
DAILY = np.sin(2 * np.pi * T / 48)
# A row is half an hour, so slopes and periods are in minutes.
KINDS = {
    "level": (7 + 8 * AFTER + 0.01 * T + 3 * DAILY + 0.5 * NOISE, 7, 15),
    "slope": (np.where(AFTER, -0.09, 0.03) * T + NOISE, 0.001, -0.003),
    "spread": (20 + np.where(AFTER, 4, 1) * NOISE, 1, 4),
    "rhythm": (np.sin(2 * np.pi * T / np.where(AFTER, 20, 48)) + 0.1 * NOISE, 1440, 600),
    "shape": (np.where(AFTER, np.sign(DAILY), DAILY) + 0.1 * NOISE, np.nan, np.nan),
}


def recording(busy):
    rng = np.random.default_rng(1)
    frame = pd.DataFrame(
        {"idle": 1e4 * rng.normal(size=N), "busy": busy},
        pd.date_range("2025-01-20", periods=N, freq="30min", name="when"),
    )
    frame.iloc[150:190] = np.nan
    return frame.mask(rng.random(frame.shape) < 0.05)


def assert_is(change, kind):
    assert (change["kind"], change["channel"]) == (kind, "busy")
    assert change["position"] == pytest.approx(CUT, abs=1 if kind == "level" else 25)
    values = np.array([change["before"], change["after"]], float)
    assert values == pytest.approx(KINDS[kind][1:], rel=0.1, nan_ok=True)
    assert change["probability"] >= 0.5


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_among_holes_and_an_idle_channel(kind):
    frame = recording(KINDS[kind][0])
    model = AutoSegmenter().fit(frame)
    (change,) = model.changes().to_dict("records")
    assert_is(change, kind)
    assert (change["time"], model.time_unit_) == (frame.index[change["position"]], "minute")


@pytest.mark.parametrize("flags", [[], ["--standardize"]], ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_through_the_command(kind, flags, tmp_path, capfd):
    frame = recording(KINDS[kind][0])
    frame.to_csv(tmp_path / "a.csv")
    output = ["--json", "-o", str(tmp_path / "b.csv")]
    assert main(["segment", str(tmp_path / "a.csv"), *output, *flags]) == 0
    out, err = capfd.readouterr()
    found = json.loads(out)
    (change,) = found["changes"]
    assert_is(change, kind)
    assert pd.Timestamp(change["time"]) == frame.index[change["position"]]
    assert f"{change['time']}  busy: {kind} " in err
    assert (found["time_unit"], found["n_rows"]) == ("minute", N)
    saved = pd.read_csv(tmp_path / "b.csv").rename(columns={"start": "position"})
    assert saved["state"].tolist() == found["states"]
    assert saved.loc[0, "kind":].isna().all()
    assert_is(saved.loc[1], kind)


def test_one_recording_has_several_kinds_in_several_channels():
    rng, t = np.random.default_rng(0), np.arange(1500)
    X = rng.normal(size=(1500, 3)) * [1e-3, 1, 1e3]
    X[500:, 0] += 6e-3
    X[:, 2] *= np.where(t < 1000, 1, 5)
    changes = AutoSegmenter().fit(X).changes()
    assert changes[["kind", "channel"]].values.tolist() == [["level", 0], ["spread", 2]]
    assert changes["time"].isna().all()


def test_one_of_many_channels_is_named():
    X = np.random.default_rng(0).normal(size=(400, 60))
    X[200:, 41] += 9
    assert AutoSegmenter(2).fit(X).changes()["channel"].tolist() == [41]


def test_a_faint_bend_in_a_long_recording_is_read_from_means():
    t = np.arange(60_000) - 30_000
    X = (np.maximum(t, 0) * 1e-4 + np.random.default_rng(0).normal(size=len(t)))[:, None]
    _, change = describe(excerpts(X, Clock(), [0, 30_000, 60_000], np.ones(1)))
    assert (change.kind, change.after) == ("slope", pytest.approx(1e-4, rel=0.1))


def test_without_a_change_the_table_is_empty():
    changes = AutoSegmenter().fit(NOISE).changes()
    assert changes.empty
    assert " ".join(changes) == "position time kind channel before after probability"
    with pytest.raises(ValueError, match="call fit first"):
        AutoSegmenter().changes()


def test_the_answer_outlives_the_input_and_a_pickle_holds_no_signal():
    X = KINDS["spread"][0].copy()
    expected, model = AutoSegmenter().fit(X).changes(), AutoSegmenter().fit(X)
    some = X[CUT].tobytes()
    X[:] = 0
    stored = pickle.dumps(model)
    assert some not in stored
    pd.testing.assert_frame_equal(pickle.loads(stored).changes(), expected)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.floats(2.5, 60), st.floats(0, 7), st.integers(0, 99))
def test_a_period_is_found_at_uneven_times(period, phase, seed):
    rng = np.random.default_rng(seed)
    times = np.flatnonzero(rng.random(500) < 0.8) * 0.25
    values = (
        np.sin(8 * np.pi * times / period + phase) + 0.1 * times + rng.normal(0, 0.1, len(times))
    )
    rhythm = find_rhythm(times, values, np.column_stack([times**0, times]))
    assert rhythm.period == pytest.approx(period / 4, rel=0.01)


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::UserWarning")
@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    arrays(
        float,
        st.tuples(st.integers(3, 60), st.integers(1, 2)),
        elements=st.floats(-1e150, 1e150) | st.sampled_from([0, 1, np.nan]),
    ),
    st.integers(1, 3),
)
def test_any_cut_of_any_signal_is_described(X, count):
    X[:3, 0] = np.nan_to_num(X[:3, 0])
    changes = AutoSegmenter(count).fit(X).changes()
    assert len(changes) == count - 1
    assert (np.isfinite(changes["before"] + changes["after"]) == (changes["kind"] != "shape")).all()


@pytest.mark.parametrize(
    ("kind", "before", "after", "unit", "expected"),
    [
        ("level", 7.02, 15.09, "hour", "level 7.0 → 15.1"),
        ("level", 1013.251, 1013.118, "hour", "level 1013.25 → 1013.12"),
        ("level", 1.0e-12, 3.14e-12, "hour", "level 1e-12 → 3.1e-12"),
        ("slope", -0.0001, 0.52, "day", "slope 0.00 → 0.52 per day"),
        ("spread", 0.021, 5.0, "day", "spread 0.021 → 5.000"),
        ("rhythm", 24.04, 12.0, "hour", "rhythm 24 → 12 hours a cycle"),
        ("rhythm", 2.04, 1.2, None, "rhythm 2.04 → 1.20 units of t a cycle"),
        ("shape", None, None, "day", "shape changes"),
    ],
)
def test_a_sentence_shows_the_digits_that_matter(kind, before, after, unit, expected):
    change = dict(position=5, time=None, kind=kind, channel="busy", before=before, after=after)  # noqa: C408
    assert sentence(change, unit, "t") == f"row 5  busy: {expected}"


@pytest.mark.parametrize("kind", ["slope", "rhythm", "shape"])
def test_one_change_among_idle_channels_is_mostly_cut_once(kind):
    drawn = [known_change(np.random.default_rng([100, seed]), kind) for seed in range(20)]
    found = [AutoSegmenter().fit(one.values).changes()["kind"].tolist() for one in drawn]
    assert found.count([kind]) >= 16


def test_a_wild_value_does_not_enter_a_description():
    X = KINDS["spread"][0].copy()
    X[200] = -999
    (change,) = AutoSegmenter().fit(X).changes().to_dict("records")
    assert change["kind"] == "spread"
    assert (change["before"], change["after"]) == pytest.approx((1, 4), 0.1)


def test_descriptions_and_states_cost_nothing_until_asked_for(monkeypatch):
    for name in ("describe", "evidence", "find_states"):
        monkeypatch.delattr(account, name)
    assert AutoSegmenter().fit(KINDS["level"][0]).change_points_.tolist() == [CUT]


def test_one_stamp_of_1970_spoils_no_slope():
    times = pd.date_range("2025-01-20", periods=N, freq="h").to_numpy(copy=True)
    times[400] = 0
    model = AutoSegmenter().fit(0.2 * T.clip(0) + NOISE, times=times)
    assert model.changes()["after"].tolist() == [pytest.approx(0.2, rel=0.02)]
    assert "1 of the times" in model.notes_[0]


def test_stamps_that_are_coarser_than_the_rows_give_true_slopes():
    seconds = np.arange(N) / 1.25
    times = np.datetime64("2025-01-20T00:00:00") + seconds.astype(int)
    model = AutoSegmenter().fit((seconds - 400).clip(0) + NOISE, times=times)
    assert model.changes()["after"].tolist() == [pytest.approx(1, rel=0.02)]
