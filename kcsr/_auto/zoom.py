"""How many cuts to expect where: from the whole recording, then from ever shorter windows."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kcsr._auto.blocks import BLOCKS, Signal, block_edges
from kcsr._auto.measures import measure
from kcsr._auto.network import ZOOM, Hints, Weights, kind_of_change, read

WORTH_A_LOOK = 0.2  # cuts expected at one boundary; a change that is spread wider gets no sharper
LONGEST = 1 << 16  # samples; the network has met few longer windows
MARGIN = 0.1  # of a window, at each end, where it sees too little to overrule the one around it


class Expected(NamedTuple):
    """`counts[i]` cuts are expected at the sample `places[i]`, or nearer to it than to the next."""

    places: np.ndarray
    counts: np.ndarray


def survey(signal: Signal, weights: Weights, hints: Hints) -> tuple[Expected, str]:
    """What is expected, and the kind of change. A long recording is read in overlapping parts."""
    n, length = signal.n, min(signal.n, LONGEST)
    count = 1 + math.ceil((n - length) / (1 - 2 * MARGIN) / length)
    if count > 1:  # a part's count is not known, and it cannot judge a size beyond its own
        size = hints.typical_size
        hints = Hints(size if size and size < length / 2 else None, False, hints.kind)
    starts = np.linspace(0, n - length, count).astype(np.intp)
    seams = np.r_[-np.inf, (starts[:-1] + starts[1:] + length) / 2, np.inf]
    parts, kinds = [], Counter[str]()
    for start, first, last in zip(starts.tolist(), seams, seams[1:], strict=False):
        zoom = Zoom(signal.part(start, start + length), weights, hints)
        places, counts = zoom.expected(first - start, last - start)
        parts.append(Expected(start + places, counts))
        kinds[zoom.kind] += math.ceil(100 * counts.sum())
    return _joined(parts), kinds.most_common(1)[0][0]


class Zoom:
    def __init__(self, signal: Signal, weights: Weights, hints: Hints) -> None:
        self._signal, self._weights, self._hints = signal, weights, hints
        self._edges = block_edges(0, signal.n)
        self._state = self._read(self._edges, None)
        self.kind = kind_of_change(weights, self._state)

    def expected(self, first: float = -np.inf, last: float = np.inf) -> Expected:
        return self._within(self._edges, self._state, first, last)

    def _read(self, edges: np.ndarray, inherited: np.ndarray | None) -> np.ndarray:
        hints = self._hints.encoded((edges[-1] - edges[0]) / (len(edges) - 1))
        return read(self._weights, measure(self._signal, edges), hints, inherited)

    def _within(self, edges: np.ndarray, state: np.ndarray, first: float, last: float) -> Expected:
        """What a window expects from `first` to `last`, or those within it where they looked."""
        counts = np.exp(state[:, 0].astype(np.float64))
        # A boundary counts as far as its share of the window is in that range, or two windows
        # would both count a cut at their seam.
        half_block = (edges[-1] - edges[0]) / (len(edges) - 1) / 2
        marks = np.r_[edges[0] - half_block, (edges[:-1] + edges[1:]) / 2, edges[-1] + half_block]
        own_marks = marks.clip(first, last)
        shares = np.diff(own_marks) / np.diff(marks)
        is_own, parts = shares > 0, []
        for inner, taken in _closer_looks(edges, np.flatnonzero(is_own), counts):
            is_own[taken] = False
            inner_state = self._read(inner, inherit(edges, state, inner))
            parts.append(self._within(inner, inner_state, *own_marks[[taken.start, taken.stop]]))
        parts.append(Expected(edges[is_own], (shares * counts)[is_own]))
        return _joined(parts)


def _joined(parts: list[Expected]) -> Expected:
    places, counts = map(np.concatenate, zip(*parts, strict=True))
    places, where = np.unique(places, return_inverse=True)
    return Expected(places, np.bincount(where, counts))


def inner_length(length: int) -> int:
    return max(BLOCKS, length // ZOOM)


def inherit(edges: np.ndarray, state: np.ndarray, inner: np.ndarray) -> np.ndarray:
    """A window's state at the boundaries of one within it."""
    places = np.interp(inner, edges, np.arange(len(edges)))
    before = np.minimum(places.astype(np.intp), len(edges) - 2)
    onward = (places - before).astype(np.float32)[:, None]
    inherited = (1 - onward) * state[before] + onward * state[before + 1]
    inherited[:, 0] += np.log((inner[-1] - inner[0]) / (edges[-1] - edges[0]))
    return inherited


def _closer_looks(
    edges: np.ndarray, own: np.ndarray, counts: np.ndarray
) -> Iterator[tuple[np.ndarray, slice]]:
    """The fewest windows that hold all boundaries worth a look, and the boundaries of each."""
    start, end = int(edges[0]), int(edges[-1])
    if end - start <= BLOCKS or not len(own):
        return
    length = inner_length(end - start)
    wanted = own[counts[own] >= WORTH_A_LOOK]
    free = own[0]
    while len(wanted):
        held = wanted[edges[wanted] - edges[wanted[0]] <= (1 - 3 * MARGIN) * length]
        wanted = wanted[len(held) :]
        first = int(np.clip((edges[held[0]] + edges[held[-1]] - length) // 2, start, end - length))
        taken = slice(max(free, held[0] - 1), min(own[-1], held[-1] + 1) + 1)
        free = taken.stop
        wanted = wanted[wanted >= free]
        yield block_edges(first, first + length), taken
