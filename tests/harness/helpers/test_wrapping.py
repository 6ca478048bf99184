"""An estimator's constructor gives a method its parameters."""

import inspect

import pytest
from sklearn.cluster import KMeans
from support import method, steps

from kcsr.harness import wrap_estimator
from kcsr.harness._run.calling import LoadedMethod
from kcsr.metrics import accuracy

FULL = {"balance": 0.0, "step_size": None}
STOCHASTIC = FULL | {"batch_size": 256, "n_epochs": 50, "step_rule": "line_search"}


@pytest.mark.parametrize("suffix", ["", "_annealed"])
@pytest.mark.parametrize("name", ["kcsr", "skcsr", "mkcsr"])
def test_the_parameters_of_the_papers_methods(name, suffix):
    arguments = LoadedMethod(method(name + suffix)).arguments()
    given = {"n_segments", "sigma"} | ({"seed"} if name + suffix != "kcsr_annealed" else set())
    assert given <= set(arguments)
    own = {key: value for key, value in arguments.items() if key not in given}
    assert own == (FULL if name == "kcsr" else STOCHASTIC)
    assert method(name + suffix).joint_only == (name == "mkcsr")


def test_memory_follows_the_parameters():
    loaded = LoadedMethod(method("skcsr"))
    small, large = (loaded.predict("memory", 9000, 2, {"batch_size": b}) for b in (64, 8000))
    assert 0 < small < large


def test_a_scikit_learn_clusterer():
    wrapped = wrap_estimator(KMeans, n_init=3)
    names = set(inspect.signature(wrapped.segment).parameters)
    assert {"n_segments", "seed", "init"} <= names
    assert not names & {"n_init", "n_clusters", "random_state"}
    labels = wrapped.segment(steps([10, 10, 10])[0], 3, seed=0)
    assert accuracy([0] * 10 + [1] * 10 + [2] * 10, labels) == 1
    assert wrapped.memory(30, 3) == 0
