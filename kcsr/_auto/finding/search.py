"""How many cuts to expect where: from the coarsest windows, then from finer ones within them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from kcsr._auto.finding.measures import measure
from kcsr._auto.finding.network import KINDS, Hints, Weights, expected_cuts, kinds_of_change, read
from kcsr._auto.finding.windows import BLOCKS, LONGEST, cut_out, edges_of, finer, owners, top_size

WORTH_A_LOOK = 0.1  # cuts expected at one boundary; a change that is spread wider gets no sharper
MOST_WINDOWS, MOST_VALUES = 16, 1 << 17  # of one batch


class Expected(NamedTuple):
    """`counts[i]` cuts are expected at the sample `places[i]`, or nearer to it than to the next."""

    places: np.ndarray
    counts: np.ndarray


class Level(NamedTuple):
    """A batch of windows of one size that the network has read."""

    edges: np.ndarray  # (windows, boundaries)
    states: np.ndarray  # (windows, boundaries, state)

    def at(self, rows: np.ndarray, edges: np.ndarray) -> np.ndarray:
        """What windows with these edges inherit, each from the window in its row of this level."""
        places = (edges - self.edges[rows, :1]) / (self.edges[0, 1] - self.edges[0, 0])
        before = places.astype(np.intp).clip(0, self.edges.shape[1] - 2)
        first, second = (self.states[rows[:, None], before + step] for step in (0, 1))
        return first + (places - before).astype(np.float32)[..., None] * (second - first)


@dataclass
class Search:
    values: np.ndarray  # (samples, channels), without NaN
    marks: np.ndarray | None
    weights: Weights
    hints: Hints
    seed: int
    since: int = 0  # no cut before this sample is looked at more closely
    votes: np.ndarray = field(default_factory=lambda: np.zeros(len(KINDS)))  # for each kind

    def score(self, edges: np.ndarray, inherited: np.ndarray | None = None) -> Level:
        """Read the windows with these edges, in one batch."""
        windows = cut_out(self.values, self.marks, edges)
        measures = measure(windows, inherited is None, self.seed)
        return Level(edges, read(self.weights, measures, windows.size, self.hints, inherited))

    def expected(self) -> Expected:
        n, size = len(self.values), top_size(len(self.values))
        if n > LONGEST:  # a window's count is not known, and it cannot judge a size beyond its own
            typical = self.hints.typical_size or np.inf
            self.hints = Hints(typical if typical < LONGEST / 2 else None, False, self.hints.kind)
        numbers = np.arange(owners(np.array(n), n, size) + 1)
        places, counts = zip(*self._within(numbers, size, None, numbers), strict=True)
        return merged(np.concatenate(places).clip(0, n), np.concatenate(counts))

    def _within(
        self, numbers: np.ndarray, size: int, outer: Level | None, rows: np.ndarray
    ) -> Iterator[Expected]:
        """What these windows expect. Where a finer one is read, its answer replaces theirs."""
        n, d = self.values.shape
        step = min(MOST_WINDOWS, 1 + MOST_VALUES // (d * BLOCKS * size))
        for batch in (slice(first, first + step) for first in range(0, len(numbers), step)):
            edges = edges_of(numbers[batch], n, size)
            level = self.score(edges, outer.at(rows[batch], edges) if outer else None)
            counts = expected_cuts(level.states, size)
            is_own = owners(edges, n, size) == numbers[batch, None]
            if outer is None:
                np.add.at(self.votes, kinds_of_change(self.weights, level.states), counts.sum(1))
            if size > 1:
                is_wanted = (counts >= WORTH_A_LOOK) & (edges >= self.since - size)
                is_wanted[:, 1:] |= is_wanted[:, :-1]  # the cut may lie on either side
                is_wanted[:, :-1] |= is_wanted[:, 1:]
                inner, at = owners(edges, n, finer(size)), np.nonzero(is_wanted & is_own)
                wanted, firsts = np.unique(inner[at], return_index=True)
                yield from self._within(wanted, finer(size), level, at[0][firsts])
                is_own &= ~np.isin(inner, wanted)
            yield Expected(edges[is_own], counts[is_own])


def merged(places: np.ndarray, counts: np.ndarray) -> Expected:
    places, where = np.unique(places, return_inverse=True)
    return Expected(places, np.bincount(where, counts))
