"""What a fit keeps of its input: the table of segments, their times, and the columns' names."""

import pickle

import numpy as np
import pandas as pd
import pytest
from support import ROOT

from kcsr import KCSR, MKCSR, SKCSR, AutoSegmenter, ExactSegmenter, FastSegmenter

VALUES = np.repeat([[0.0, 1.0], [5.0, -3.0]], [20, 20], axis=0)
DAYS = pd.date_range("2025-01-01", periods=40, tz="Asia/Tokyo")
FRAME = pd.DataFrame(VALUES, DAYS, ["speed", "load"])
KINDS = [AutoSegmenter, ExactSegmenter, FastSegmenter, KCSR, SKCSR, MKCSR]


@pytest.mark.parametrize("kind", KINDS)
def test_the_table_agrees_with_the_change_points_and_survives_pickling(kind):
    model = pickle.loads(pickle.dumps(kind(2).fit(FRAME)))
    (cut,) = np.ravel(model.change_points_)
    table = model.segments().drop(columns=["sequence", "state"], errors="ignore")
    assert table.to_dict("list") == {
        "start": [0, cut],
        "end": [cut, 40],
        "length": [cut, 40 - cut],
        "first_time": [DAYS[0], DAYS[cut]],
        "last_time": [DAYS[cut - 1], DAYS[-1]],
    }


@pytest.mark.parametrize("kind", KINDS)
def test_a_refit_forgets_names_and_times(kind):
    model = kind(2).fit(FRAME)
    assert (model.n_features_in_, model.feature_names_in_.tolist()) == (2, ["speed", "load"])
    model.fit(VALUES[:, 0].tolist())
    assert model.n_features_in_ == 1
    assert not hasattr(model, "feature_names_in_")
    assert "first_time" not in model.segments()


@pytest.mark.parametrize("kind", KINDS)
def test_there_are_no_segments_before_a_fit(kind):
    with pytest.raises(ValueError, match="call fit first"):
        kind().segments()


@pytest.mark.parametrize("columns", [[0, 1], ["speed", 1], [("a", "x"), ("a", "y")]], ids=str)
def test_only_strings_are_names(columns):
    model = ExactSegmenter(2).fit(FRAME.set_axis(columns, axis=1))
    assert not hasattr(model, "feature_names_in_")


@pytest.mark.parametrize(
    "index",
    [
        DAYS,
        DAYS - DAYS[0],
        pd.period_range("2020-01", periods=40, freq="M"),
        pd.Index(np.arange(40) / 8),
        pd.Index(1_700_000_000_000_000_001 + 100 * np.arange(40), name="ns"),
    ],
    ids=lambda index: str(index.dtype),
)
def test_times_keep_their_kind_and_digits(index):
    table = ExactSegmenter(2).fit(FRAME["load"].set_axis(index)).segments()
    assert table["first_time"].tolist() == index[[0, 20]].tolist()
    assert table["last_time"].tolist() == index[[19, 39]].tolist()
    assert table["last_time"].dtype.kind == index.dtype.kind


def test_a_joint_fit_lists_each_sequence():
    model = FastSegmenter(2).fit([FRAME, FRAME[10:]])
    assert model.feature_names_in_.tolist() == ["speed", "load"]
    assert model.segments().drop(columns="last_time").to_numpy().tolist() == [
        [0, 0, 20, 20, DAYS[0]],
        [0, 20, 40, 20, DAYS[20]],
        [1, 0, 10, 10, DAYS[10]],
        [1, 10, 30, 20, DAYS[20]],
    ]


def test_a_joint_fit_keeps_names_and_times_only_if_all_sequences_have_them():
    model = FastSegmenter(2).fit([FRAME, VALUES])
    assert not hasattr(model, "feature_names_in_")
    assert list(model.segments()) == ["sequence", "start", "end", "length"]


def test_a_list_of_rows_is_one_signal_for_an_estimator_that_takes_only_one():
    model = ExactSegmenter(2).fit(list(VALUES))
    assert model.n_features_in_ == 2
    assert model.segments()["end"].tolist() == [20, 40]


@pytest.mark.parametrize("name", ["estimators.pickle", "auto.pickle"])
def test_pickles_of_released_versions_list_their_segments(name):
    for model in pickle.loads((ROOT / "tests/promises/format_1" / name).read_bytes()):
        table = model.segments()
        assert table["start"].tolist() == [0, *np.ravel(model.change_points_)]
        assert table["length"].sum() == np.size(model.labels_)
