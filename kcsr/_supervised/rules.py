"""The ways to turn evidence into segments."""

from typing import Any, NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.signal import find_peaks

from kcsr._auto.segmenter import AutoSegmenter
from kcsr._core.segments import change_points_from
from kcsr._supervised.forests import Evidence
from kcsr._supervised.grammar import Grammar
from kcsr._supervised.scales import Scales
from kcsr._supervised.sharpening import sharpened
from kcsr._supervised.truth import Segments

FAINTEST = 0.2  # of Auto's cuts that count as evidence
LEAST_PROBABILITY = 0.05  # of a state, as the forests are sometimes sure and wrong
RARITY = 0.3  # how far a rare state is helped, from 0 to 1
# A change of state gains CUT_WEIGHT · ln((evidence of a cut + LEAST_CUT) / EVEN_CUT).
CUT_WEIGHT, LEAST_CUT, EVEN_CUT = 1.5, 0.002, 0.6


class Rule(NamedTuple):
    # "auto" takes Auto's cuts, "cuts" the peaks in the evidence of cuts, and "states" the likeliest
    # path of states, which heeds that evidence too.
    kind: str
    auto_share: float  # in the evidence of cuts
    # The least probability of a cut, or the weight of the states' evidence in a usual segment.
    setting: float


AUTO = Rule("auto", 1.0, 0.5)


class Case(NamedTuple):
    """All that a rule knows of one recording."""

    values: np.ndarray
    scales: Scales
    grammar: Grammar | None
    evidence: Evidence
    auto_cuts: np.ndarray
    auto_probabilities: np.ndarray

    def cut_evidence(self, rule: Rule) -> np.ndarray:
        own = self.evidence.cuts
        auto = self.scales.marks(self.auto_cuts, self.auto_probabilities, len(own))
        return own + rule.auto_share * (auto - own)


def ask_auto(X: Any, rule: Rule | None, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Auto's cuts and their probabilities, as far as this rule, or any, needs them."""
    if rule is not None and not rule.auto_share:
        return np.zeros(0, int), np.zeros(0)
    threshold = AUTO.setting if rule == AUTO else FAINTEST
    auto = AutoSegmenter(threshold=threshold, random_state=seed).fit(X)
    return auto.change_points_, auto.probabilities_


def apply(rule: Rule, case: Case) -> Segments:
    n, stride = len(case.values), case.scales.stride
    if rule.kind == "auto":
        return _named(np.r_[0, case.auto_cuts[case.auto_probabilities >= rule.setting], n], case)
    if rule.kind == "cuts":
        steps, probabilities = _peaks(case.cut_evidence(rule), case.scales)
        found = _named(np.r_[0, stride * steps[probabilities >= rule.setting], n], case)
    else:
        path = _path(rule, case)
        starts = np.r_[0, change_points_from(path)]
        found = Segments(np.r_[stride * starts, n], path[starts])
    jumping = case.scales.jumping
    return sharpened(found, case.values[:, jumping], stride) if jumping else found


def confidences(found: Segments, rule: Rule, case: Case) -> np.ndarray:
    """Of each segment: the mean probability of its state, or else that of its weakest point."""
    if case.grammar is not None:
        return _mean_probabilities(found.edges, case)[np.arange(len(found.states)), found.states]
    places, probabilities = case.auto_cuts, case.auto_probabilities
    if rule.kind == "cuts":
        steps, probabilities = _peaks(case.cut_evidence(rule), case.scales)
        places = steps * case.scales.stride
    is_cut = probabilities >= rule.setting
    ends = np.ones(len(found.edges))
    if is_cut.any():
        ends[1:-1] = np.interp(found.edges[1:-1], places[is_cut], probabilities[is_cut])
    weakest = np.minimum(ends[:-1], ends[1:])
    within = found.edges.searchsorted(places[~is_cut], "right") - 1
    np.minimum.at(weakest, within, 1 - probabilities[~is_cut])
    return weakest


def _peaks(cuts: np.ndarray, scales: Scales) -> tuple[np.ndarray, np.ndarray]:
    """The steps where the evidence peaks, and how much of it lies around each."""
    reach = max(1, round(scales.short / 4), round(2 * scales.blur))
    steps, _ = find_peaks(gaussian_filter1d(cuts, reach / 2), distance=max(1, scales.short / 2))
    around = uniform_filter1d(cuts, 2 * reach + 1) * (2 * reach + 1)
    return steps, around[steps].clip(0, 1)


def _path(rule: Rule, case: Case) -> np.ndarray:
    grammar, scales = case.grammar, case.scales
    assert grammar is not None
    gains = np.log(case.evidence.states + LEAST_PROBABILITY) - RARITY * np.log(grammar.shares)
    gains[np.isnan(case.values[:: scales.stride]).all(axis=1)] = 0  # or a rare state fills a hole
    cuts = case.cut_evidence(rule) * max(1, scales.blur)
    changes = CUT_WEIGHT * np.log((cuts + LEAST_CUT) / EVEN_CUT)
    return grammar.best_path(gains * rule.setting / scales.usual, changes)


def _named(edges: np.ndarray, case: Case) -> Segments:
    return Segments(edges, _mean_probabilities(edges, case).argmax(axis=1))


def _mean_probabilities(edges: np.ndarray, case: Case) -> np.ndarray:
    """Of each state, in the steps that each segment touches."""
    states, stride = case.evidence.states, case.scales.stride
    sums = np.vstack([np.zeros(states.shape[1]), states.cumsum(axis=0, dtype=np.float64)])
    first, end = edges[:-1] // stride, -(-edges[1:] // stride)
    return (sums[end] - sums[first]) / (end - first)[:, None]
