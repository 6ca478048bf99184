"""What every method promises. A new file in baselines/ is tested here with no other edit."""

from itertools import product

import numpy as np
import pytest
from support import ROOT

from kcsr.harness import Recording
from kcsr.harness._plan.registry import find_methods, is_installed
from kcsr.harness._run.calling import LoadedMethod

WATCHERS = [method for method in find_methods(ROOT).values() if method.watches]
LENGTHS = [60, 80, 70]
NAMED = {
    count: {"n_segments": n_segments, "sigma": 1.0, "seed": 0}
    for count, n_segments in [("given", 3), ("unknown", "auto")]
}


@pytest.fixture(params=find_methods(ROOT).values(), ids=lambda method: method.name)
def loaded(request):
    if not all(map(is_installed, request.param.requires)):
        pytest.skip(f"needs {request.param.requires}")
    if request.param.environment:
        pytest.skip("runs in an environment of its own")
    method = LoadedMethod(request.param)
    if request.param.learns:
        labels, truth = np.repeat([0, 1, 2], LENGTHS), [np.cumsum(LENGTHS)[:-1].tolist()]
        taught = [Recording(f"{i}", signal(i), labels, {}, truth, [0, 1, 2]) for i in (7, 8, 9)]
        method.learn(taught, NAMED["unknown"])
    return method


def signal(seed):
    X = np.repeat(np.eye(3).repeat(2, axis=1), LENGTHS, axis=0)
    X += 0.1 * np.random.default_rng(seed).random(X.shape)
    X.flags.writeable = False
    return X


def segment(loaded, sequences, count):
    named = NAMED[count]
    return loaded.segment(loaded.prepare(sequences, named), list(map(len, sequences)), named).labels


@pytest.mark.parametrize("n_sequences", [1, 2])
def test_one_label_for_each_sample_and_the_same_again(loaded, n_sequences):
    sequences = [signal(seed) for seed in range(n_sequences)]
    for count in loaded.method.counts:
        labels = segment(loaded, sequences, count)
        assert labels.shape == (n_sequences * sum(LENGTHS),)
        np.testing.assert_array_equal(segment(loaded, sequences, count), labels)
        if loaded.method.contiguous:
            for part in np.split(labels, n_sequences):
                assert np.count_nonzero(np.diff(part)) == len(set(part)) - 1
                assert len(set(part)) <= 3 or count == "unknown"


def test_declarations_fit_the_functions(loaded):
    assert set(getattr(loaded.module, "GRID", {})) <= set(loaded.arguments())
    for count, resource in product(loaded.method.counts, ["memory", "seconds"]):
        short, long = (loaded.predict(resource, n, 6, NAMED[count]) for n in (1_000, 100_000))
        assert 0 <= short <= long


@pytest.mark.parametrize("loaded", WATCHERS, ids=lambda method: method.name, indirect=True)
def test_a_method_that_watches_announces_the_same_again(loaded):
    X = np.tile(signal(0), (9, 1))
    alarms = loaded.watch(X, NAMED["unknown"])
    assert alarms
    assert loaded.watch(X, NAMED["unknown"]) == alarms
