"""Every baseline on degenerate and bad input, and within the memory it declares."""

import tracemalloc
from functools import partial

import numpy as np
import pytest
from support import baseline, method, steps

from kcsr._core.checks import check_n_segments, check_signal
from kcsr.harness._run.calling import LoadedMethod, _call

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
    "flat stretches": (np.repeat([[5.0], [5], [-2], [5]], [4, 3, 6, 2], axis=0), 4),
    "far out": (1e12 + X, 3),
}


def run(name, X, k, **named):
    """With the checks that the harness and the command make, so that no method has to."""
    X = check_signal(X).view()
    X.flags.writeable = False
    named = {"n_segments": check_n_segments(k, len(X)), "sigma": 2.0, "seed": 0} | named
    loaded = LoadedMethod(method(name))
    loaded.predict("memory", *X.shape, named)
    return loaded.segment(loaded.prepare([X], named), [len(X)], named).labels


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore:ACA lost a cluster")
@pytest.mark.filterwarnings("ignore:nothing changes")
@pytest.mark.parametrize("case", DEGENERATE)
@pytest.mark.parametrize("name", [*NAMES, "kcsr", "skcsr"])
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


@pytest.mark.parametrize("name", ["aca", "ssc", "tsc"])
def test_the_slow_methods_tell_the_feasible_from_the_hopeless(name):
    seconds = partial(_call, baseline(name).seconds, named={"n_segments": 4})
    assert 0.1 < seconds([3867, 2]) < 30 < 300 < seconds([125_000, 64])


@pytest.mark.parametrize("name", ["exact", "fast"])
def test_our_solvers_find_the_count(name):
    loaded, named = LoadedMethod(method(name)), {"n_segments": "auto", "sigma": 2.0, "seed": 0}
    assert "unknown" in loaded.method.counts
    assert 0 < loaded.predict("memory", 20_000, 1, named) < 1e9
    labels = loaded.segment([steps([40, 30, 50])[0]], [120], named).labels
    assert np.bincount(labels).tolist() == [40, 30, 50]
