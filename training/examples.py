"""A labelled recording as the network meets it: a window, and ever finer ones within it."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from kcsr._auto.clock import read_clock
from kcsr._auto.finding.measures import measure
from kcsr._auto.finding.network import KINDS
from kcsr._auto.finding.windows import BLOCKS, cut_out, edges_of, finer, owners, top_size
from kcsr._auto.holes import even_series
from kcsr.harness._store.files import atomic
from training.signals.chance import Chance
from training.signals.recorder import Labelled, ended_early, with_holes

RECORDINGS = 200  # of one file
WITH_HOLES, MOST_WITH_HOLES = 0.1, 15_000  # a share of the recordings, and their values
ENDED_EARLY = 0.06
GOING_ON = {True: 0.8, False: 0.4}  # to a closer look, from a window with and without cuts
# The closer look goes to a cut, to where the measures are highest, or anywhere.
AIMS = (0.65, 0.2, 0.15)

Window = dict[str, np.ndarray]


def write_examples(path: Path, draw: Callable[[Chance], Labelled], rng: Chance) -> None:
    """One array of records. A window of depth above 0 lies within the one before it.

    The kernels' measures, which only some windows have, are in a file of their own.
    """
    windows: list[Window] = []
    for _ in range(RECORDINGS):
        recording = draw(rng)
        if recording.times is None and len(recording.cuts) and rng.maybe(ENDED_EARLY):
            recording = ended_early(rng, recording)
        if recording.times is None and 30 < recording.values.size < MOST_WITH_HOLES:
            recording = with_holes(rng, recording) if rng.maybe(WITH_HOLES) else recording
        if not np.isnan(recording.values).all():  # holes may swallow a short one
            windows += windows_of(recording, rng)
    kernels = [window.pop("kernels") for window in windows if window["has_kernels"]]
    fields = [(name, value.dtype, value.shape) for name, value in windows[0].items()]
    records = np.array([tuple(window.values()) for window in windows], np.dtype(fields, align=True))
    for target, array in (kernels_beside(path), np.array(kernels)), (path, records):
        with atomic(target) as temporary:
            np.save(temporary, array)


def kernels_beside(path: Path) -> Path:
    return path.with_suffix(".kernels.npy")


def windows_of(recording: Labelled, rng: Chance) -> Iterator[Window]:
    series = even_series(recording.values, read_clock(recording.times, len(recording.values)))
    values, n = series.values[:, np.ptp(series.values, axis=0) > 0], len(series.values)
    if not values.size:
        return
    cuts, seed = np.setdiff1d(series.places_of(recording.cuts), [0, n]), int(rng.integers(8))
    size, chance = top_size(n), 1.0
    number = owners(rng.integers(n, size=1), n, size)
    outer = edges_of(number, n, size)[0]
    for depth in range(BLOCKS):
        (edges,) = edges_of(number, n, size)
        local, kernels = measure(cut_out(values, series.marks, edges[None]), depth == 0, seed)
        is_own, counts = owners(edges, n, size) == number, counts_at(edges, cuts)
        window = {
            "local": _padded(local[0], np.float16),
            "counts": _padded(counts, np.float32),
            "is_own": _padded(is_own, bool),
            "in_outer": _padded((edges - outer[0]) / (outer[1] - outer[0]), np.float32),
            "replaces": _padded(owners(outer, n, size) == number, bool),  # the outer's boundaries
            "chance": np.array(chance),  # with which it was drawn, once the outer one had been
            "blocks": np.array(len(edges) - 1),
            "size": np.array(size),
            "depth": np.array(depth),
            "typical_size": np.array(n / (len(cuts) + 1)),
            "kind": np.array(KINDS.index(recording.kind)),
            "has_kernels": np.array(kernels is not None),
        }
        yield window if kernels is None else window | {"kernels": _padded(kernels[0], np.float16)}
        going_on = GOING_ON[bool(counts[is_own].any())]
        if size == 1 or not rng.maybe(going_on):
            return
        heights = local[0, is_own].mean(axis=1)
        aims = [counts[is_own], heights == heights.max(), np.ones(len(heights))]
        odds = sum(share * aim / (aim.sum() or 1) for share, aim in zip(AIMS, aims, strict=True))
        outer, size = edges, finer(size)
        chances = np.bincount(owners(edges[is_own], n, size), odds / np.sum(odds))
        number = rng.choice(len(chances), 1, p=chances)
        chance = going_on * chances[number[0]]


def counts_at(edges: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """A cut is shared between the two boundaries around it, so that its place is not lost."""
    places = (cuts - edges[0]) / (edges[1] - edges[0])
    places = places[(places > -1) & (places < len(edges))]
    return np.maximum(0, 1 - np.abs(places[:, None] - np.arange(len(edges)))).sum(axis=0)


def _padded(values: np.ndarray, dtype: type) -> np.ndarray:
    padded: np.ndarray = np.zeros((BLOCKS + 1, *values.shape[1:]), dtype)
    padded[: len(values)] = values
    return padded
