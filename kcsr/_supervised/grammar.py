"""Which state follows which, and the likeliest path of states through a recording."""

from typing import NamedTuple

import numpy as np

from kcsr._core.compile import compiled
from kcsr._supervised.truth import UNKNOWN, Segments


class Grammar(NamedTuple):
    """A *context* is a state with the one before it, as a pause may lead on to different things.

    The first contexts are the states alone, which stand for the pairs that no label shows.
    """

    states: np.ndarray  # of each context
    following: np.ndarray  # (contexts, states): the context after a change to that state
    odds: np.ndarray  # (contexts, states): the logarithm of that change's probability
    shares: np.ndarray  # of each state, in the labelled samples

    @classmethod
    def of(cls, truths: list[Segments], n_states: int) -> "Grammar":
        runs = np.concatenate([[UNKNOWN] * 2, *(np.r_[truth.states, UNKNOWN] for truth in truths)])
        triples = np.c_[runs[:-2], runs[1:-1], runs[2:]]
        before, old, new = triples[(triples[:, 1:] != UNKNOWN).all(axis=1)].T
        pairs = np.unique(np.c_[old, new], axis=0)
        # The last row is that of UNKNOWN.
        contexts = np.tile(np.arange(n_states), (n_states + 1, 1))
        contexts[pairs[:, 0], pairs[:, 1]] = n_states + np.arange(len(pairs))
        states = np.r_[np.arange(n_states), pairs[:, 1]]

        # What was never seen counts as one change, which is shared as at the simpler level.
        plain = (1 - np.eye(n_states)) / (n_states - 1)
        np.add.at(plain, (old, new), 1)
        counts = (plain / plain.sum(axis=1, keepdims=True))[states]
        is_paired = before != UNKNOWN
        np.add.at(counts, (contexts[before, old][is_paired], new[is_paired]), 1)
        with np.errstate(divide="ignore"):
            odds = np.log(counts / counts.sum(axis=1, keepdims=True))

        sizes = np.ones(n_states)
        for truth in truths:
            np.add.at(sizes, truth.states[truth.is_known], truth.lengths[truth.is_known])
        return cls(states, contexts[states], odds, sizes / sizes.sum())

    def best_path(self, gains: np.ndarray, changes: np.ndarray) -> np.ndarray:
        """A state for each step, given the gain of each state there, and that of a change."""
        gains = np.ascontiguousarray(gains, np.float64)
        return _viterbi(gains, changes, self.states, self.following, self.odds)


@compiled()
def _viterbi(
    gains: np.ndarray,
    changes: np.ndarray,
    states: np.ndarray,
    following: np.ndarray,
    odds: np.ndarray,
) -> np.ndarray:
    n_steps, n_states = gains.shape
    origins = np.empty((n_steps, len(states)), np.uint16)
    best, last = np.empty(len(states)), np.empty(len(states))
    for context in range(len(states)):
        best[context] = gains[0, context] if context < n_states else -np.inf
    for step in range(1, n_steps):
        for context in range(len(states)):
            last[context], origins[step, context] = best[context], context
        for context in range(len(states)):
            for state in range(n_states):
                total, new = (
                    last[context] + changes[step] + odds[context, state],
                    following[context, state],
                )
                if total > best[new]:
                    best[new], origins[step, new] = total, context
        for context in range(len(states)):
            best[context] += gains[step, states[context]]
    path = np.empty(n_steps, np.int64)
    context = int(best.argmax())
    for step in range(n_steps - 1, 0, -1):
        path[step], context = states[context], origins[step, context]
    path[0] = states[context]
    return path
