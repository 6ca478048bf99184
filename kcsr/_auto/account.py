"""What can be said about the cuts of one fit, once someone asks."""

from functools import cached_property

import numpy as np

from kcsr._auto.changes.evidence import evidence
from kcsr._auto.changes.excerpts import MOST_CHANNELS, excerpts
from kcsr._auto.changes.kinds import Change, describe
from kcsr._auto.finding.cuts import moved_apart
from kcsr._auto.holes import Series
from kcsr._auto.states.groups import find_states
from kcsr._auto.states.signal import Signal
from kcsr._auto.threads import one_thread


class Account:
    def __init__(self, series: Series, cuts: np.ndarray, n_states: int | None, seed: int) -> None:
        self._edges, self._clock = [0, *cuts.tolist(), len(series.input)], series.clock
        self._places = moved_apart(series.places_of(cuts), len(series.values), 1)
        self._n_states, self._seed = n_states, seed
        # A copy, so that what the user does to the input after the fit changes no answer.
        self._input = np.array(series.input if len(cuts) else series.input[:1])
        self._values = series.values if len(cuts) and series.rows is not None else self._input

    @cached_property
    def evidence(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return evidence(self._values, self._places)

    @one_thread()
    def changes(self) -> list[tuple[int, Change]]:
        return [
            describe(excerpts(self._input, self._clock, self._edges[index : index + 3], promise))
            for index, promise in enumerate(self.evidence[2])
        ]

    @one_thread()
    def states(self) -> np.ndarray:
        """Of each segment. Of many channels, those with the largest shares in the cuts count."""
        values = self._values
        if values.shape[1] > MOST_CHANNELS:
            values = values[:, np.argsort(-self.evidence[1].sum(axis=0))[:MOST_CHANNELS]]
        return find_states(Signal(values, self._seed), self._places, self._n_states)
