"""Which columns become features, and what is done to them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from kcsr._readers import features
from kcsr._readers.table import Table

NOISE = np.random.default_rng(0).normal(size=(20, 4)).round(3)
RISING = np.cumsum(1 + np.abs(NOISE[:, 3])).round(3)


@pytest.mark.parametrize(
    ("name", "values", "said"),
    [
        ("Time (s)", RISING, "times from column Time (s)"),
        ("elapsedTime", RISING, "times from column elapsedTime"),
        ("t", RISING[::-1], "times from column t"),
        ("czas", 0.25 * np.arange(20), "times from column czas"),
        ("hour", np.arange(20) % 12, "times from column hour"),
        ("timestamp", [1_700_000_000] * 10 + [1_700_000_001] * 10, "times from column timestamp"),
        ("k", np.arange(1, 21), "k (row numbers)"),
        ("Unnamed: 0", np.arange(20) % 10, "Unnamed: 0 (row numbers)"),
        ("frame_no", RISING.round(), "frame_no (row numbers)"),
        ("label", [0] * 10 + [1] * 10, "label (labels)"),
        ("site", "north", "site (text)"),
        ("spare", np.nan, "spare (empty)"),
    ],
)
def test_columns_that_are_no_features_are_named(read, name, values, said):
    signal = read({"x": NOISE[:, 0], name: values})
    assert signal.columns == ["x"]
    assert said in "\n".join(signal.account())


@pytest.mark.parametrize("name", ["T", "reaction_time", "step", "NO", "index"])
@pytest.mark.parametrize("values", [NOISE[:, 1], [0] * 12 + [1] * 8])
def test_signals_with_such_names_are_features(read, name, values):
    assert read({name: values, "x": NOISE[:, 0]}).columns == [name, "x"]


def test_a_rising_column(read):
    assert read({"a": RISING, "x": NOISE[:, 0]}).time(1) == RISING[1]
    for signal in read({"x": NOISE[:, 0], "a": RISING}), read({"a": RISING}):
        assert signal.columns[-1] == "a"
        assert "time" in signal.account()[-1]
    assert read({"a": RISING, "x": NOISE[:, 0]}, columns=["a", "x"]).columns == ["a", "x"]


def test_times(read):
    x = {"x": NOISE[:, 0]}
    assert read({"Date": "1/2/2024", "Time": "10:30"} | x).time(0) == "1/2/2024 10:30"
    assert read({"time": 2**60 + np.arange(20)} | x).time(1) == 2**60 + 1
    named = read({"mark": list("ab") * 10, "t": RISING} | x, time_column="mark")
    assert (named.time(1), named.columns) == ("b", ["x"])


@pytest.mark.parametrize(
    ("wanted", "indices"),
    [(["c", "a"], [2, 0]), (["B"], [1]), (["-1", "0"], [3, 0]), (["1:3"], [1, 2]), ([":1"], [0])],
)
def test_selection(read, wanted, indices):
    signal = read(dict(zip("abcd", NOISE.T, strict=True)), columns=wanted)
    assert_array_equal(signal.features, NOISE[:, indices])


@pytest.mark.parametrize(
    ("wanted", "message"),
    [("y", "no column 'y'; valid ones: x, site"), ("site", "'north'.* no number"), ("5:", "5:")],
)
def test_wrong_selection(read, wanted, message):
    with pytest.raises(ValueError, match=message):
        read({"x": NOISE[:, 0], "site": "north"}, columns=[wanted])


def test_gaps_in_unused_columns_do_no_harm(read):
    signal = read({"x": NOISE[:, 0], "y": [np.nan, 1] * 10}, columns=["x"])
    assert len(signal.features) == 20


@given(st.integers(0, 999))
def test_interpolation_equals_pandas(seed):
    rng = np.random.default_rng(seed)
    X = np.where(rng.random(NOISE.shape) < 0.4, np.nan, NOISE)
    filled, _ = features.settle_missing(
        X, Table(pd.DataFrame(X, columns=[""] * 4)), [0, 1, 2, 3], "interpolate"
    )
    assert_allclose(filled, pd.DataFrame(X).interpolate(limit_direction="both"))


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1, 1e9), (1e200, 0), (1e-200, 0)])
@pytest.mark.parametrize("in_memory", [0, 10**6])
def test_standardizing_pools_the_signals(scale, offset, in_memory, monkeypatch):
    monkeypatch.setattr(features, "IN_MEMORY_BYTES", in_memory)
    X = np.c_[NOISE * scale + offset, np.full(20, 0.1)]
    expected = np.c_[(NOISE - NOISE.mean(axis=0)) / NOISE.std(axis=0), np.zeros(20)]
    assert_allclose(np.concatenate(features.standardize([X[:5], X[5:]])), expected, atol=1e-6)


@pytest.mark.parametrize("n_texts", [50, 60, 400])
def test_numbers_after_many_text_columns_are_found(read, n_texts):
    texts = {f"answer{column}": "maybe" for column in range(n_texts)}
    assert_array_equal(read(texts | {"x": NOISE[:, 0], "y": NOISE[:, 1]}).features, NOISE[:, :2])
