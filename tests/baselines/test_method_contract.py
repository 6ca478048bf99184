"""What every method promises. A new file in baselines/ is tested here with no other edit."""

import numpy as np
import pytest
from support import ROOT

from kcsr.harness._plan.registry import find_methods
from kcsr.harness._run.calling import LoadedMethod, is_installed

LENGTHS = [60, 80, 70]


@pytest.fixture(params=find_methods(ROOT).values(), ids=lambda method: method.name)
def loaded(request):
    if not all(map(is_installed, request.param.requires)):
        pytest.skip(f"needs {request.param.requires}")
    return LoadedMethod(request.param)


def signal(seed):
    X = np.repeat(np.eye(3).repeat(2, axis=1), LENGTHS, axis=0)
    X += 0.1 * np.random.default_rng(seed).random(X.shape)
    X.flags.writeable = False
    return X


def segment(loaded, sequences):
    named = {"n_segments": 3, "sigma": 1.0, "seed": 0}
    return loaded.segment(loaded.prepare(sequences, named), list(map(len, sequences)), named)


@pytest.mark.parametrize("n_sequences", [1, 2])
def test_one_label_for_each_sample_and_the_same_again(loaded, n_sequences):
    sequences = [signal(seed) for seed in range(n_sequences)]
    labels = segment(loaded, sequences)
    assert labels.shape == (n_sequences * sum(LENGTHS),)
    np.testing.assert_array_equal(segment(loaded, sequences), labels)
    if loaded.method.contiguous:
        for part in np.split(labels, n_sequences):
            assert np.count_nonzero(np.diff(part)) == len(set(part)) - 1 <= 2


def test_declarations_fit_the_functions(loaded):
    assert set(getattr(loaded.module, "GRID", {})) <= set(loaded.arguments())
    named = {"n_segments": 3, "sigma": 1.0, "seed": 0}
    for resource in ("memory", "seconds"):
        short, long = (loaded.predict(resource, n, 6, named) for n in (1_000, 100_000))
        assert 0 <= short <= long
