"""Leaving out labels in turn, to choose a rule and to say how good it is."""

import numpy as np
from scipy.ndimage import convolve1d

from kcsr._supervised.examples import Examples
from kcsr._supervised.features import Windows
from kcsr._supervised.forests import Evidence, Forests
from kcsr._supervised.rules import AUTO, Case, Rule, apply
from kcsr._supervised.truth import Segments, covering

MOST_FOLDS = 10  # more recordings are left out in groups
STRETCHES = 5  # of a single recording
SETTINGS = {"states": (16, 32, 64), "cuts": (0.15, 0.2, 0.3, 0.4, 0.5, 0.6)}
AUTO_SHARES = (0.0, 0.5)
CAUTIOUS = Rule("cuts", 0.7, 0.3)  # Auto's cuts, with the forest deciding its close calls
# In covering. A few recordings choose noisily, so a rule must gain this much to replace the
# cautious ones, and as much again to be worth the time of asking Auto.
CLEAR_GAIN = 0.015


def left_out_evidence(
    recordings: list[Windows], examples: Examples, n_states: int, seed: int
) -> list[Evidence]:
    """At each step, it comes from forests that did not see the labels there."""
    sizes = [windows.n_steps for windows in recordings]
    folds = np.repeat(np.arange(len(sizes)) % MOST_FOLDS, sizes)
    if len(np.unique(folds[examples.steps])) == 1:
        totals = examples.weights.cumsum() - examples.weights
        stretches = (STRETCHES * totals / examples.weights.sum()).astype(int)
        stretches[-1] = STRETCHES - 1
        folds = stretches[
            examples.steps.searchsorted(np.arange(len(folds))).clip(max=len(totals) - 1)
        ]
    found = [Evidence(np.zeros(size), np.zeros((size, n_states), np.float32)) for size in sizes]
    parts = np.split(folds, np.cumsum(sizes)[:-1])
    for fold in np.unique(folds):
        forests = Forests(examples.where(folds[examples.steps] != fold), n_states, seed)
        for windows, own, evidence in zip(recordings, parts, found, strict=True):
            steps = np.flatnonzero(own == fold)
            evidence.cuts[steps], evidence.states[steps] = forests.evidence(windows, steps)
    return found


def mean_covering(rule: Rule, cases: list[Case], truths: list[Segments]) -> float:
    pairs = zip(cases, truths, strict=True)
    return float(np.mean([covering(truth, apply(rule, case).edges[1:-1]) for case, truth in pairs]))


def best_rule(cases: list[Case], truths: list[Segments]) -> Rule:
    merits = {rule: mean_covering(rule, cases, truths) + CLEAR_GAIN for rule in (AUTO, CAUTIOUS)}
    for kind in ["cuts"] if cases[0].grammar is None else SETTINGS:
        for share in AUTO_SHARES:
            rules = [Rule(kind, share, setting) for setting in SETTINGS[kind]]
            scores = np.array([mean_covering(rule, cases, truths) for rule in rules])
            # A setting whose neighbours do well too is less likely to have been lucky.
            steady = np.minimum(scores, convolve1d(scores, [0.25, 0.5, 0.25], mode="nearest"))
            merits |= dict(zip(rules, steady - CLEAR_GAIN * (share > 0), strict=True))
    return max(merits, key=merits.__getitem__)
