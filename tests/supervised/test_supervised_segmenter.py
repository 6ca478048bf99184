"""SupervisedSegmenter as a user meets it."""

import pickle

import numpy as np
import pandas as pd
import pytest
from labelled import cuts_of, gait
from matplotlib.figure import Figure
from sklearn.base import clone
from support import steps

from kcsr import AutoSegmenter, SupervisedSegmenter
from kcsr._supervised import forests
from kcsr.metrics import covering

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RECORDINGS, LABELS = map(list, zip(*map(gait, range(3)), strict=True))
NEW, TRUTH = gait(3)


def frame(X):
    days = pd.date_range("2024-01-01", periods=len(X), name="day")
    return pd.DataFrame(X, days, ["ankle", "noise"])


@pytest.fixture(scope="module")
def model():
    return SupervisedSegmenter().fit(list(map(frame, RECORDINGS)), LABELS)


def test_it_names_the_states_of_a_new_recording(model):
    assert model.classes_.tolist() == ["run", "sit", "walk"]
    assert np.mean(model.predict(NEW) == TRUTH) > 0.95
    assert covering(TRUTH, model.predict(NEW)) > 0.9
    assert model.cuts_from_ == "labels"


def test_its_scores_stand_beside_autos(model):
    autos = [covering(y, AutoSegmenter().fit_predict(X)) for X, y in map(gait, range(3))]
    assert model.auto_covering_ == pytest.approx(np.mean(autos))
    assert model.covering_ > max(0.9, model.auto_covering_ + 0.1)
    assert model.accuracy_ > 0.9


@pytest.mark.parametrize("count", [1, 3])
def test_its_scores_expose_labels_that_the_signal_does_not_show(count):
    noise = np.random.default_rng(0).normal(size=(count, 1200, 2))
    labels = [gait(seed, 40, 30)[1][:1200] for seed in range(count)]
    model = SupervisedSegmenter().fit(list(noise), labels)
    assert model.accuracy_ < 0.55
    assert model.covering_ < 0.65


def test_the_table_agrees_with_the_prediction(model):
    table = model.segments(frame(NEW))
    assert " ".join(table) == "start end length first_time last_time state confidence"
    assert table["state"].repeat(table["length"]).tolist() == model.predict(NEW).tolist()
    assert table["first_time"].tolist() == frame(NEW).index[table["start"]].tolist()
    assert table["confidence"].between(0.5, 1).all()


def test_an_unknown_kind_of_stretch_has_the_least_confidence(model):
    strange = np.c_[np.sin(0.85 * np.arange(80)), np.zeros(80)]  # between walking and running
    sitting = NEW[TRUTH == "sit"][:40]
    table = model.segments(np.r_[sitting, strange, sitting])
    assert 35 <= table["start"][table["confidence"].idxmin()] < 120


def test_cuts_alone_give_segment_numbers():
    model = SupervisedSegmenter().fit(RECORDINGS, change_points=list(map(cuts_of, LABELS)))
    table, found = model.segments(NEW), model.predict(NEW)
    assert model.classes_ is model.accuracy_ is None
    assert found.tolist() == table.index.repeat(table["length"]).tolist()
    assert covering(TRUTH, found) > 0.75
    assert list(table) == ["start", "end", "length", "confidence"]
    assert table["confidence"].between(0, 1).all()


@pytest.mark.parametrize("missing", [None, np.nan, "", pd.NA])
def test_one_partly_labelled_recording_is_completed(missing):
    X, truth = gait(0, 18)
    labels = truth.copy()
    labels[len(X) * 2 // 3 :] = missing
    assert np.mean(SupervisedSegmenter().fit_predict(X, labels) == truth) > 0.93


def test_labels_that_never_touch_are_enough():
    islands = [labels.copy() for labels in LABELS]
    for labels in islands:
        for cut in cuts_of(labels):
            labels[cut - 10 : cut + 10] = None
    assert np.mean(SupervisedSegmenter().fit(RECORDINGS, islands).predict(NEW) == TRUTH) > 0.9


def test_where_autos_cuts_are_as_good_they_are_used_and_named():
    signals, cuts = zip(*(steps([50, 70, 60], 1, seed=seed) for seed in range(3)), strict=True)
    model = SupervisedSegmenter().fit(signals[:2], [np.repeat([7, 8, 9], [50, 70, 60])] * 2)
    assert (model.cuts_from_, model.covering_) == ("auto", model.auto_covering_)
    table = model.segments(signals[2])
    assert (table["start"].tolist(), table["state"].tolist()) == ([0, *cuts[2]], [7, 8, 9])


def test_cuts_at_jumps_are_exact_though_the_steps_are_long():
    def recording(seed):
        rng = np.random.default_rng(seed)
        labels = np.repeat(np.arange(8) % 2, rng.integers(500, 900, 8))
        other = np.repeat(rng.normal(0, 9, 40), 200)[: len(labels)]
        return np.c_[labels, other] + rng.normal(0, 0.1, (len(labels), 2)), labels

    model = SupervisedSegmenter().fit(*zip(recording(0), recording(1), strict=True))
    X, labels = recording(2)
    assert model.cuts_from_ == "labels"
    np.testing.assert_array_equal(model.predict(X), labels)


def test_holes_are_taken_and_are_no_change(model):
    def holed(X):
        return np.where(np.random.default_rng(0).random(X.shape) < 0.05, np.nan, X)

    X = holed(NEW)
    X[12:28], X[:, 1] = np.nan, np.nan
    for one in (model, SupervisedSegmenter().fit(list(map(holed, RECORDINGS)), LABELS)):
        assert np.mean(one.predict(X) == TRUTH) > 0.9
        assert len(set(one.predict(X)[:35])) == 1


@pytest.mark.parametrize(
    "change",
    [
        lambda X: 1e9 + X,
        lambda X: 1e200 * X,
        lambda X: (1000 * X).astype(np.int16),
        lambda X: np.c_[X, np.ones(len(X)), np.full(len(X), np.nan)],
        lambda X: np.tile(X, 20),
        lambda X: X[:, 0].tolist(),
    ],
)
def test_units_types_and_widths_do_not_matter(change):
    model = SupervisedSegmenter().fit(list(map(change, RECORDINGS)), LABELS)
    assert np.mean(model.predict(change(NEW)) == TRUTH) > 0.9


@pytest.mark.parametrize("n", [2, 3, 9])
def test_tiny_and_constant_recordings_get_an_answer(model, n):
    labels = np.arange(n) % 2
    for X in (np.zeros(n), np.arange(n)):
        assert len(SupervisedSegmenter().fit_predict(X, labels)) == n
        assert len(SupervisedSegmenter().fit_predict(X, change_points=[1])) == n
    assert len(model.predict(NEW[:n])) == n


def test_the_same_input_gives_the_same_answer(model, monkeypatch):
    table = model.segments(NEW)
    again = clone(model).fit(RECORDINGS, LABELS)
    assert again.segments(NEW).equals(table)
    assert pickle.loads(pickle.dumps(model)).segments(NEW).equals(table)
    monkeypatch.setattr(forests, "CHUNK_VALUES", 30_000)
    pd.testing.assert_frame_equal(model.segments(NEW), table, atol=1e-4)


def test_channels_are_matched_by_name(model):
    shuffled = frame(NEW)[["noise", "ankle"]].reset_index()
    assert model.feature_names_in_.tolist() == ["ankle", "noise"]
    np.testing.assert_array_equal(model.predict(shuffled), model.predict(NEW))
    with pytest.raises(ValueError, match=r"X has the channels knee, noise, but .* ankle, noise"):
        model.predict(frame(NEW).rename(columns={"ankle": "knee"}))
    with pytest.raises(ValueError, match=r"X has 1 channels, but .* has 2"):
        model.predict(NEW[:, 0])
    with pytest.raises(ValueError, match="X must be one recording"):
        model.predict(RECORDINGS)


def test_it_plots_against_a_truth_with_gaps(model):
    truth = np.repeat([1, np.nan, 2], [50, 30, len(NEW) - 80])
    axes = model.plot(NEW, truth, ax=Figure().subplots())
    shaded, dashed = axes.collections
    assert len(shaded.get_paths()) == len(model.segments(NEW))
    assert [line[0, 0] for line in dashed.get_segments()] == [50, 80]


@pytest.mark.parametrize(
    ("X", "given", "message"),
    [
        (NEW, {}, "either labels or change_points"),
        (NEW, {"labels": TRUTH, "change_points": [5]}, "and not both"),
        (NEW, {"labels": TRUTH[1:]}, "samples, but labels of shape"),
        (NEW, {"labels": ["a", None] * (len(NEW) // 2) + ["a"] * (len(NEW) % 2)}, "single state"),
        (NEW, {"labels": [None] * len(NEW)}, "no sample of the recording has a label"),
        (NEW, {"labels": NEW[:, 0]}, "at most 200"),
        (NEW, {"change_points": []}, "no change point"),
        (NEW, {"change_points": [9, 5]}, "rising whole numbers"),
        (RECORDINGS, {"labels": LABELS[:2]}, "each of the 3 recordings"),
        (RECORDINGS, {"change_points": [5, 9, 20]}, "change_points of recording 0"),
        ([NEW, NEW[:, :1]], {"labels": [TRUTH] * 2}, "recording 1 has 1 channels"),
        (NEW * np.nan, {"labels": TRUTH}, "only NaN"),
        (NEW + np.inf, {"labels": TRUTH}, "infinity"),
        ([], {"labels": []}, "no samples"),
    ],
)
def test_bad_input_is_named(X, given, message):
    model = SupervisedSegmenter()
    with pytest.raises(ValueError, match=message):
        model.fit(X, **given)
    with pytest.raises(ValueError, match="call fit first"):
        model.predict(NEW)


def test_its_attributes_are_explained(model):
    fitted = [name for name in vars(model) if name.endswith("_") and not name.startswith("_")]
    assert [name for name in fitted if f"{name} : " not in model.__doc__] == []
