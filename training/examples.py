"""A labelled recording as the network meets it: a window, and ever shorter ones within it."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from kcsr._auto.blocks import BLOCKS, Signal, block_edges
from kcsr._auto.measures import measure
from kcsr._auto.network import KINDS
from kcsr._auto.zoom import inner_length
from kcsr.harness._store.files import atomic
from training.signals.chance import Chance
from training.signals.recorder import Labelled

RECORDINGS = 200  # of one file
# Windows with cuts are drawn more often. Their weights undo that, or the network would learn
# that a closer look always finds something.
PREFERENCE = 3.0
GOING_ON = {True: 0.75, False: 0.3}  # to a closer look, from a window with and without cuts
DEEPEST = 6


def write_examples(path: Path, draw: Callable[[Chance], Labelled], rng: Chance) -> None:
    """One array of records. A window of depth above 0 lies within the one before it."""
    windows: list[dict[str, np.ndarray]] = []
    for _ in range(RECORDINGS):
        recording = draw(rng)
        if np.ptp(recording.values) > 0:
            windows += windows_of(recording, rng)
    fields = [(name, value.dtype, value.shape) for name, value in windows[0].items()]
    with atomic(path) as temporary:
        np.save(temporary, np.array([tuple(window.values()) for window in windows], fields))


def windows_of(recording: Labelled, rng: Chance) -> Iterator[dict[str, np.ndarray]]:
    signal, cuts = Signal(recording.values, int(rng.integers(8))), recording.cuts
    if not signal.d:
        return
    edges = outer = block_edges(0, signal.n)
    weight = 1.0
    for depth in range(DEEPEST):
        start, end = int(edges[0]), int(edges[-1])
        yield {
            "measures": _padded(measure(signal, edges), np.float16),
            "counts": _padded(counts_at(edges, cuts), np.float32),
            "in_outer": _padded(np.interp(edges, outer, np.arange(len(outer))), np.float32),
            "blocks": np.array(len(edges) - 1),
            "length": np.array(end - start),
            "depth": np.array(depth),
            "weight": np.array(weight),
            "typical_size": np.array(signal.n / (len(cuts) + 1)),
            "kind": np.array(KINDS.index(recording.kind)),
        }
        going_on = GOING_ON[bool(((start < cuts) & (cuts < end)).any())]
        if end - start <= BLOCKS or not rng.maybe(going_on):
            return
        length = inner_length(end - start)
        firsts = rng.integers(start - length // 3, end - 2 * length // 3, 32)
        firsts = firsts.clip(start, end - length)
        has_cuts = np.searchsorted(cuts, firsts + length) > np.searchsorted(cuts, firsts)
        odds = np.where(has_cuts, PREFERENCE, 1.0)
        chosen = rng.choice(len(odds), p=odds / odds.sum())
        weight *= odds.mean() / odds[chosen] / going_on
        outer, edges = edges, block_edges(firsts[chosen], firsts[chosen] + length)


def counts_at(edges: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """A cut is shared between the two boundaries around it, so that its place is not lost."""
    beyond = np.r_[2 * edges[0] - edges[1], edges, 2 * edges[-1] - edges[-2]]
    places = np.interp(cuts, beyond, np.arange(-1, len(edges) + 1))
    return np.maximum(0, 1 - np.abs(places[:, None] - np.arange(len(edges)))).sum(axis=0)


def _padded(values: np.ndarray, dtype: type) -> np.ndarray:
    padded: np.ndarray = np.zeros((BLOCKS + 1, *values.shape[1:]), dtype)
    padded[: len(values)] = values
    return padded
