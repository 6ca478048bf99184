"""Every baseline on degenerate and bad input, and within the memory it declares."""

import tracemalloc

import numpy as np
import pytest
from support import baseline, method, steps

from kcsr.harness._run.calling import _call, segment_once

NAMES = ["equal", "aks", "gks", "aca", "ssc", "tsc", "kernel_cpd", "bottom_up", "window"]
X = steps([12, 9, 14])[0]
DEGENERATE = {
    "constant": (np.ones((30, 2)), 3),
    "zeros": (np.zeros((30, 2)), 3),
    "constant and long": (np.ones((260, 1)), 3),
    "zero rows": (X * (np.arange(35) % 3 > 0)[:, None], 3),
    "one feature": (X[:, :1].astype(np.float32), 3),
    "one segment": (X, 1),
    "one sample": (X[:1], 1),
    "two samples": (X[:2], 2),
    "every sample alone": (X[:6], 6),
    "far out": (1e12 + X, 3),
}


def run(name, X, k, **named):
    X = X.view()
    X.flags.writeable = False
    return segment_once(method(name), X, k, **{"sigma": 2.0, "seed": 0} | named)


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore:ACA lost a cluster")
@pytest.mark.parametrize("case", DEGENERATE)
@pytest.mark.parametrize("name", NAMES)
def test_degenerate_input_gets_labels(name, case):
    X, k = DEGENERATE[case]
    labels = run(name, X, k)
    assert labels.shape == (len(X),)
    assert set(labels) <= set(range(k))
    if name in ("equal", "aks", "gks", "kernel_cpd"):
        assert len(set(labels)) == k


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("k", [0, 2.5, 36])
def test_an_impossible_count_is_named(name, k):
    with pytest.raises(ValueError, match=f"n_segments={k}"):
        run(name, X, k)


@pytest.mark.parametrize("name", NAMES[1:])
def test_a_missing_value_is_located(name):
    with pytest.raises(ValueError, match="NaN at row 35, column 1"):
        run(name, np.vstack([X, [0, np.nan, 0]]), 3)


@pytest.mark.parametrize(
    ("name", "argument", "value"),
    [
        ("aks", "n_landmarks", 0),
        ("aks", "landmarks", "best"),
        ("aks", "cuts_per_segment", -1),
        ("gks", "sigma", -1),
        ("aca", "max_length", 40),
        ("aca", "min_length", 0),
        ("aca", "min_length", 0.5),
        ("aca", "start", "best"),
        ("aca", "restarts", 0),
        ("ssc", "sequential_weight", -1),
        ("ssc", "variant", "best"),
        ("ssc", "zero_diagonal", "no"),
        ("tsc", "rank_weight", -1),
        ("tsc", "reach", 0),
        ("tsc", "shift", "no"),
        ("tsc", "affinity", "best"),
        ("window", "span", 0),
    ],
)
def test_a_bad_parameter_is_named(name, argument, value):
    with pytest.raises(ValueError, match=f"{argument}.*{value}"):
        run(name, X, 3, **{argument: value})


@pytest.mark.parametrize("name", NAMES[1:])
def test_the_declared_memory_is_near_the_peak(name):
    run(name, X, 3)  # compiles
    signal, _ = steps([300, 350, 250], n_features=20)
    tracemalloc.start()
    run(name, signal, 3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    declared = _call(baseline(name).memory, signal.shape, {"n_segments": 3})
    assert 0.8 * peak < declared < 3 * peak
