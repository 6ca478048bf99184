"""The methods that learn from labelled recordings."""

import numpy as np
import pytest
from support import baseline

from kcsr.harness import Recording, labels_from
from kcsr.metrics import change_point_covering

NEEDS = {
    "supervised": "sklearn",
    "window_forest": "sklearn",
    "gaussian_hmm": "hmmlearn",
    "learnt_kernel_pelt": "ruptures",
    "copied_cuts": "numpy",
}


def recording(seed, is_named=True, states=(5, 2, 7, 2), length=50):
    """As `learn` gets it. The states are levels, and the cuts lie at about the same places."""
    rng = np.random.default_rng(seed)
    edges = rng.integers(length, length + 4, len(states)).cumsum()
    segments = labels_from(edges[:-1], edges[-1])
    levels = np.array(states)[segments]
    X = np.c_[levels + rng.normal(0, 0.2, len(levels)), np.ones(len(levels))]
    labels, names = (levels, list(states)) if is_named else (segments, None)
    return Recording(str(seed), X, labels, change_points=[edges[:-1].tolist()], states=names)


@pytest.fixture(params=NEEDS)
def learner(request, monkeypatch):
    pytest.importorskip(NEEDS[request.param])
    module = baseline(request.param)
    if request.param == "window_forest":
        monkeypatch.setattr(module, "TRIAL_TREES", 5)
    return module


@pytest.mark.parametrize("is_named", [True, False])
def test_plain_steps_are_learnt(learner, is_named):
    new = recording(3)
    answer = learner.segment(
        new.features, learner.learn([recording(i, is_named) for i in range(3)])
    )
    names_states = is_named and learner.NAME != "LearntKernelPELT"
    assert isinstance(answer, tuple) == names_states
    cuts = answer[0] if names_states else answer
    assert change_point_covering(new.change_points, cuts, len(new.features)) > 0.9
    if names_states:
        assert np.mean(answer[1][labels_from(cuts, len(new.features))] == new.labels) > 0.9


def test_recordings_without_a_change_and_a_tiny_new_one_get_an_answer(learner):
    learnt = learner.learn([recording(seed, states=[1]) for seed in range(3)])
    for X in (recording(3, states=[1]).features, np.ones((1, 2))):
        answer = learner.segment(X, learnt)
        cuts = answer[0] if isinstance(answer, tuple) else answer
        assert change_point_covering([], cuts, len(X)) > 0


def test_the_learnt_penalty_means_what_kernel_pelts_does():
    pytest.importorskip("ruptures")
    X = recording(0).features
    for penalty in (0.01, 3):
        found = baseline("learnt_kernel_pelt").segment(X, penalty)
        assert found.tolist() == baseline("kernel_pelt").segment(X, penalty)
