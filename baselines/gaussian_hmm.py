"""A hidden Markov model with a Gaussian for each state, by hmmlearn.

Labelled states give the Gaussians and the transitions. With cuts alone, Baum-Welch finds states.
The settings are those that do best when each labelled recording is left out in turn.
"""

from collections import defaultdict
from copy import copy
from itertools import product
from typing import NamedTuple

import numpy as np
from hmmlearn.hmm import GaussianHMM

from kcsr.harness import Recording

from ._learning import (
    Answer,
    covering,
    cuts_of,
    has_states,
    left_out,
    median_length,
    standardised,
    with_states,
)

NAME = "GaussianHMM"
BENCHMARKS = ["learn"]
CONTIGUOUS = True
FINDS_COUNT = True
ENVIRONMENT = [
    "hmmlearn==0.3.3",
    "numpy==2.4.6",
    "pandas==3.1.2",
    "scikit-learn==1.9.1",
    "scipy==1.17.1",
]

# Neighbouring samples are not independent, as the model has it, so a change must cost more.
SWITCH_COSTS = (0, 3, 10, 30, 100, 300, 600)
HIDDEN_COUNTS = (2, 4, 8)  # of states, where the labels name none
HOPS = 16  # in the median labelled segment, if samples are averaged
RIDGE = 1e-3  # added to each variance, in standard units
BAUM_WELCH_ROUNDS, BAUM_WELCH_SAMPLES = 10, 3000  # of each recording


class Setting(NamedTuple):
    own_units: bool  # each recording is standardised alone
    moves: bool  # how far each channel has moved is observed too
    hop: int  # so many samples are averaged into one observation
    n_hidden: int | None


class Model(NamedTuple):
    setting: Setting
    pooled: np.ndarray  # the labelled samples, which give the common units
    hmm: GaussianHMM
    names: np.ndarray | None


def learn(recordings: list[Recording]) -> tuple[Model, float]:
    counts = [None] if has_states(recordings) else HIDDEN_COUNTS
    hops = sorted({1, max(1, int(median_length(recordings) / HOPS))})
    scores: dict[tuple[Setting, float], float] = defaultdict(float)
    for setting in map(Setting._make, product((False, True), (False, True), hops, counts)):
        for others, one in left_out(recordings):
            model = _fit(others, setting)
            for cost in SWITCH_COSTS:
                scores[setting, cost] += covering(one, cuts_of(_path(one.features, model, cost)))
    setting, best_cost = max(scores, key=scores.__getitem__)
    return _fit(recordings, setting), best_cost


def segment(X: np.ndarray, learnt: tuple[Model, float]) -> Answer:
    path, names = _path(X, *learnt), learnt[0].names
    return cuts_of(path) if names is None else with_states(names[path])


def _observed(X: np.ndarray, setting: Setting, pooled: np.ndarray) -> np.ndarray:
    values = standardised(X, X if setting.own_units else pooled)
    moves = np.abs(np.diff(values, axis=0, prepend=values[:1]))
    starts = np.arange(0, len(X), setting.hop)
    sizes = np.diff(starts, append=len(X))[:, None]
    values, moves = (np.add.reduceat(series, starts) / sizes for series in (values, moves))
    return np.hstack([values, np.log(moves + RIDGE)]) if setting.moves else values


def _fit(recordings: list[Recording], setting: Setting) -> Model:
    pooled = np.concatenate([one.features for one in recordings])
    parts = [_observed(one.features, setting, pooled) for one in recordings]
    if setting.n_hidden is None:
        paths = [one.labels[:: setting.hop] for one in recordings]
        return Model(setting, pooled, _counted(parts, paths), np.unique(np.concatenate(paths)))
    thinned = [part[:: -(-len(part) // BAUM_WELCH_SAMPLES)] for part in parts]
    count = min(setting.n_hidden, len(np.unique(np.concatenate(thinned), axis=0)))
    search = GaussianHMM(count, n_iter=BAUM_WELCH_ROUNDS, random_state=0)
    search.set_params(transmat_prior=2, startprob_prior=2, means_weight=RIDGE)  # for idle states
    search.fit(np.concatenate(thinned), list(map(len, thinned)))
    return Model(setting, pooled, _counted(parts, list(map(search.predict, parts))), None)


def _counted(parts: list[np.ndarray], paths: list[np.ndarray]) -> GaussianHMM:
    """The model that these paths of states give."""
    values = np.concatenate(parts)
    names, states = np.unique(np.concatenate(paths), return_inverse=True)
    count, width = len(names), values.shape[1]
    hmm = GaussianHMM(count, "full")
    hmm.n_features, hmm.startprob_ = width, np.full(count, 1 / count)
    transitions = np.full((count, count), 1 / count)
    for path in map(names.searchsorted, paths):
        np.add.at(transitions, (path[:-1], path[1:]), 1)
    hmm.transmat_ = transitions / transitions.sum(axis=1, keepdims=True)
    hmm.means_ = np.array([values[states == state].mean(axis=0) for state in range(count)])
    residuals = values - hmm.means_[states]
    # A state with few samples borrows the covariance of all.
    prior = width * residuals.T @ residuals / len(values)
    groups = [residuals[states == state] for state in range(count)]
    hmm.covars_ = [
        (own.T @ own + prior) / (len(own) + width) + RIDGE * np.eye(width) for own in groups
    ]
    return hmm


def _path(X: np.ndarray, model: Model, cost: float) -> np.ndarray:
    hmm = copy(model.hmm)
    transitions = hmm.transmat_ * np.where(np.eye(hmm.n_components), 1, np.exp(-cost))
    hmm.transmat_ = transitions / transitions.sum(axis=1, keepdims=True)
    return hmm.predict(_observed(X, model.setting, model.pooled)).repeat(model.setting.hop)[
        : len(X)
    ]
