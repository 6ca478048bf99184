"""Generated recordings with labels."""

import numpy as np

PACES = {"sit": 0.0, "walk": 0.5, "run": 1.4}


def gait(seed, n_segments=6, shortest=40):
    """Three states that differ in rhythm, beside a channel whose steps mean nothing."""
    rng = np.random.default_rng(seed)
    states = np.array(list(PACES))[(seed + rng.integers(1, 3, n_segments).cumsum()) % 3]
    labels = np.repeat(states, rng.integers(shortest, 2 * shortest, n_segments)).astype(object)
    pace = np.array([PACES[label] for label in labels])
    steps = np.repeat(rng.normal(0, 3, len(labels)), 2 * shortest // 3)[: len(labels)]
    X = np.c_[np.sin(pace.cumsum()) * (pace > 0), steps]
    return X + rng.normal(0, 0.1, X.shape), labels


def cuts_of(labels):
    return np.flatnonzero(labels[1:] != labels[:-1]) + 1
