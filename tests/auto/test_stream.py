"""StreamSegmenter."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kcsr import AutoSegmenter, StreamSegmenter
from kcsr._stream import history, surprise

ROWS = np.arange(900)
X = np.random.default_rng(0).normal(size=(900, 2))
X[:, 1] += 8 * (ROWS >= 300) - 15 * (ROWS >= 610)
FRAME = pd.DataFrame(X, pd.date_range("2025-03-29", periods=900, freq="h", tz="CET"), ["a", "b"])


def watched(*chunks, **options):
    stream = StreamSegmenter(**options)
    for chunk in chunks:
        stream.update(chunk)
    return stream


def test_steps_are_announced_soon_and_described():
    stream = StreamSegmenter()
    changes = stream.update(FRAME)
    assert list(changes) == list(AutoSegmenter().fit(FRAME).changes()) == list(stream.update([]))
    assert changes["position"].tolist() == stream.change_points_.tolist() == [300, 610]
    assert changes["time"].tolist() == FRAME.index[[300, 610]].tolist()
    assert changes[["kind", "channel"]].to_numpy().tolist() == [["level", "b"]] * 2
    assert changes["after"].tolist() == pytest.approx([8, -7], abs=1.5)
    assert all(0 < delay <= 12 for delay in stream.alarms_ - stream.change_points_)
    pd.testing.assert_frame_equal(stream.changes(), changes)


def test_a_change_of_rhythm_is_announced_within_a_few_periods():
    periods = np.repeat([20, 9], [1000, 300])
    stream = watched(np.sin(np.cumsum(2 * np.pi / periods)) + 0.1 * np.resize(X[:, 0], 1300))
    assert stream.change_points_ == pytest.approx([1000], abs=10)
    assert stream.alarms_[0] < 1100


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.integers(0, 99), st.sets(st.integers(1, 899), max_size=12), st.booleans())
def test_neither_chunks_nor_pickles_change_the_answer(seed, cuts, has_holes):
    rng = np.random.default_rng(seed)
    values = np.where(
        has_holes & (rng.random(X.shape) < 0.05), np.nan, X + rng.normal(size=X.shape)
    )
    times, whole, stream = (
        rng.choice([1, 1, 1, 2], 900).cumsum(),
        StreamSegmenter(),
        StreamSegmenter(),
    )
    whole.update(values, times=times)
    for rows in np.split(ROWS, sorted(cuts)):
        found = stream.update(values[rows], times=times[rows])
        assert len(found) == np.isin(whole.alarms_, rows + 1).sum()
        stream = pickle.loads(pickle.dumps(stream))
    assert stream.alarms_.tolist() == whole.alarms_.tolist() != []
    pd.testing.assert_frame_equal(stream.changes(), whole.changes())


def test_single_samples_in_any_form():
    alarms = watched(X[:400]).alarms_.tolist()
    assert watched(X[:1], *X[1:400]).alarms_.tolist() == alarms != []
    turned = (row for _, row in FRAME[["b", "a"]][1:400].iterrows())
    assert watched(FRAME[:1], *turned).alarms_.tolist() == alarms
    assert watched(*X[:400, 1].tolist()).alarms_.tolist() == watched(X[:400, 1]).alarms_.tolist()


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (FRAME[200:250].assign(b=np.inf), "infinity"),
        (FRAME[200:250].assign(b="high"), "numbers"),
        (FRAME[200:250].rename(columns={"b": "c"}), "the columns"),
        (np.zeros((5, 3)), "3 channels"),
        (X[200:250], "no times"),
        (np.zeros((5, 2, 2)), "shape"),
    ],
)
def test_a_bad_chunk_is_named_and_changes_nothing(bad, message):
    stream = watched(FRAME[:200])
    before = pickle.dumps(stream)
    with pytest.raises(ValueError, match=message):
        stream.update(bad)
    assert pickle.dumps(stream) == before


def test_a_stream_may_start_with_a_hole():
    stream = watched(np.full((100, 2), np.nan), X[100:400])
    assert stream.change_points_.tolist() == [300]


@pytest.mark.parametrize("threshold", [0, 1.5, "high"])
def test_a_bad_threshold_is_named(threshold):
    with pytest.raises(ValueError, match="threshold"):
        watched(X, threshold=threshold)


def test_a_long_calm_stream_is_not_cut_and_not_kept():
    stream = watched(*np.random.default_rng(1).normal(size=(40, 1000)))
    assert (stream.n_samples_seen_, stream.change_points_.tolist()) == (40_000, [])
    assert len(pickle.dumps(stream)) < 8 * 1.5 * history.KEPT


def test_surprises_equal_their_definition():
    kept, expected = history.History(), []
    kept.append(X)
    for width in surprise.WIDTHS:
        for end in range((surprise.BEFORE + 2) * width, 901, width):
            views = np.hstack([X, *(abs(X - np.roll(X, lag, axis=0)) for lag in (1, width // 4))])
            *before, newest = views[:end].reshape(-1, width, 6).mean(axis=1)[-surprise.BEFORE - 1 :]
            outside = abs(newest - np.clip(newest, np.min(before, 0), np.max(before, 0)))
            expected += [(end, width)] * bool(
                any(outside > surprise.BEYOND * np.ptp(before, axis=0))
            )
    assert list(surprise.surprises(kept, 0)) == expected != []
