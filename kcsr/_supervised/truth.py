"""A recording's labels, which may have gaps, and the scores of an answer against them."""

from typing import NamedTuple

import numpy as np

from kcsr._core.agreement import Overlaps

UNKNOWN = -1


class Segments(NamedTuple):
    """A whole recording in stretches. Without named states, they are all in state 0."""

    edges: np.ndarray  # 0, the cuts, and the length
    states: np.ndarray  # of each stretch; UNKNOWN where a truth has no label

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.edges)

    @property
    def is_known(self) -> np.ndarray:
        return self.states != UNKNOWN

    def at(self, rows: np.ndarray) -> np.ndarray:
        return self.states[self.edges.searchsorted(rows, "right") - 1]


def bridged(truth: Segments, longest: float) -> Segments:
    """Neighbours share a short gap between them, as intervals drawn by hand seldom touch."""
    edges, states = truth.edges.copy(), truth.states
    gaps = 1 + np.flatnonzero((~truth.is_known & (truth.lengths <= longest))[1:-1])
    gaps = gaps[states[gaps - 1] != states[gaps + 1]]
    edges[gaps] = (edges[gaps] + edges[gaps + 1]) // 2
    return Segments(np.delete(edges, gaps + 1), np.delete(states, gaps))


def covering(truth: Segments, cuts: np.ndarray) -> float:
    """Of the labelled samples alone, as if the gaps were cut out."""
    labelled = np.r_[0, np.cumsum(truth.lengths * truth.is_known)]
    # Whether a state goes on through a gap is not known, so no answer may lose by it.
    states = truth.states
    is_open = ~truth.is_known[1:-1] & (states[:-2] == states[2:])
    found = np.r_[np.interp(cuts, truth.edges, labelled).round(), labelled[1:-2][is_open]]
    true_cuts, found_cuts = (
        np.setdiff1d(places, [0, labelled[-1]]).astype(int) for places in (labelled, found)
    )
    return Overlaps(true_cuts, found_cuts, labelled[-1]).covering()


def accuracy(truth: Segments, answer: Segments) -> float:
    """The share of the labelled samples whose state is right."""
    edges = np.union1d(truth.edges, answer.edges)
    is_right = truth.at(edges[:-1]) == answer.at(edges[:-1])
    return float(np.diff(edges)[is_right].sum() / truth.lengths[truth.is_known].sum())
