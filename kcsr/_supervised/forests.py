"""From features to evidence: how likely a cut is at each step, and how likely each state."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.special import softmax
from sklearn.ensemble import ExtraTreesClassifier, ExtraTreesRegressor

from kcsr._supervised.examples import Examples
from kcsr._supervised.features import Windows

N_TREES = 32
LINEAR_SHARE = 0.15  # of a state's probability; a linear model carries over better to new subjects
SHRINKAGE = 0.2
CLIP = 4  # standard deviations, for the linear model
CHUNK_VALUES = 1 << 21


class Evidence(NamedTuple):
    cuts: np.ndarray  # the number expected at the start of each step
    states: np.ndarray  # (steps, states): probabilities


class Forests:
    def __init__(self, examples: Examples, n_states: int, seed: int) -> None:
        self._n_states = n_states
        is_known = ~np.isnan(examples.features)
        self._centre = np.nansum(examples.features, axis=0) / is_known.sum(axis=0).clip(1)
        self._centre = self._centre.astype(np.float32)
        features, weights = self._filled(examples.features), examples.weights
        settings = {"n_estimators": N_TREES, "max_features": "sqrt", "random_state": seed}

        self._cuts = None
        if (is_marked := ~np.isnan(examples.marks)).any():
            self._cuts = ExtraTreesRegressor(min_samples_leaf=3, **settings)
            self._cuts.fit(features[is_marked], examples.marks[is_marked], weights[is_marked])
        if n_states > 1:
            self._states = ExtraTreesClassifier(min_samples_leaf=2, **settings)
            self._states.fit(features, examples.states, weights)
            self._linear = Discriminant(features, examples.states, weights)

    def evidence(self, windows: Windows, steps: np.ndarray) -> Evidence:
        cuts, states = np.zeros(len(steps)), np.zeros((len(steps), self._n_states), np.float32)
        size = CHUNK_VALUES // len(self._centre)
        for start in range(0, len(steps), size):
            part = slice(start, start + size)
            features = self._filled(windows.features(steps[part]))
            if self._cuts is not None:
                cuts[part] = self._cuts.predict(features)
            if self._n_states > 1:
                trees, linear = self._states.predict_proba(features), self._linear(features)
                states[part, self._states.classes_] = trees + LINEAR_SHARE * (linear - trees)
        # A hole tells nothing.
        is_hole = ~windows.is_recorded[steps]
        cuts[is_hole], states[is_hole] = 0, 1 / self._n_states
        return Evidence(cuts, states)

    def _filled(self, features: np.ndarray) -> np.ndarray:
        return np.where(np.isnan(features), self._centre, features)


class Discriminant:
    """Linear discriminant analysis with shrinkage. scikit-learn's takes no weights."""

    def __init__(self, features: np.ndarray, states: np.ndarray, weights: np.ndarray) -> None:
        self._centre, self._scale = features.mean(axis=0), features.std(axis=0) + 1e-4
        values, shares = self._standard(features), (weights / weights.sum()).astype(np.float32)
        names, states = np.unique(states, return_inverse=True)
        members = (states == np.arange(len(names))[:, None]) * shares
        priors = members.sum(axis=1)
        means = members @ values / priors[:, None]
        residuals = (values - means[states]) * np.sqrt(shares)[:, None]
        covariance = (1 - SHRINKAGE) * (residuals.T @ residuals).astype(np.float64)
        ridge = SHRINKAGE * max(float(np.square(residuals).sum(axis=0).mean()), 1e-3)
        covariance[np.diag_indices_from(covariance)] += ridge
        self._slopes = cho_solve(cho_factor(covariance), means.T).astype(np.float32)
        self._offsets = np.log(priors) - (means * self._slopes.T).sum(axis=1) / 2

    def __call__(self, features: np.ndarray) -> np.ndarray:
        return softmax(self._standard(features) @ self._slopes + self._offsets, axis=1)

    def _standard(self, features: np.ndarray) -> np.ndarray:
        return ((features - self._centre) / self._scale).clip(-CLIP, CLIP)
