"""The linear-time solver: two passes sum features up to candidate cuts, then a search picks."""

from collections.abc import Sequence

import numpy as np

from kcsr._core.embedding import Embedding
from kcsr._core.kernels import gather
from kcsr._core.segments import equal_split
from kcsr._search.candidates import LONGEST_CELL, Cuts, find_candidates, measure
from kcsr._search.close_calls import is_close_call, with_missed_features
from kcsr._search.features import Features, NystromFeatures, make_features
from kcsr._search.joint import segment_jointly
from kcsr._search.optima import Solutions
from kcsr._search.search import Classes, Search

SCOUTING_LANDMARKS = 96
LANDMARKS = 192
SPARE_SEGMENTS = 8  # runners-up also get landmarks and exact edges, so they compete fairly
GRID = 64  # evenly spaced candidates, for cuts that only `balance` or `min_size` asks for


def solve_approximately(
    signals: Sequence[np.ndarray],
    embedding: Embedding,
    most: int,
    balance: float,
    min_size: int,
    seed: int,
) -> Solutions:
    rng = np.random.default_rng(seed)

    def draw_features(strata: list[np.ndarray], count: int) -> Features:
        return make_features(embedding, _draw_landmarks(signals, strata, count, rng))

    n_candidates = max(512, 6 * most)
    # The first pass finds where the signals may change.
    features = draw_features([np.array([0, len(signal)]) for signal in signals], SCOUTING_LANDMARKS)
    scouted = [find_candidates(signal, features, n_candidates) for signal in signals]
    rough = [_generous(Search(features, 0.0, 1), cuts, most).edges for cuts in scouted]

    # The second pass has landmarks in each rough segment, however short.
    features = draw_features(rough, LANDMARKS)
    # A class of m sequences is about m times as large as one of its segments.
    alone = Search(features, balance * len(signals), min_size)
    candidates = []
    for signal, found, near in zip(signals, scouted, rough, strict=True):
        extra = [
            equal_split(len(signal), count) for count in (most, GRID + 2 * most * (balance > 0))
        ]
        # A segment shorter than a cell costs only one cut if it lies at an end.
        extra += [np.arange(LONGEST_CELL), len(signal) - np.arange(LONGEST_CELL)]
        if min_size > 1:
            extra += [near - min_size, near + min_size]
        edges = np.unique(np.concatenate([found.edges, *extra]).clip(0, len(signal)))
        cuts = measure(signal, features, edges, "FastSegmenter, pass 2 of 2")
        candidates.append(cuts.union(alone.polish(signal, _generous(alone, cuts, most))))
    optima = [alone.best(cuts, most + SPARE_SEGMENTS) for cuts in candidates]
    trace = sum(map(features.trace, signals))
    objectives = np.maximum(trace + sum(each.objectives for each in optima), 0.0)

    def segment_alone(count: int) -> Cuts:
        indices = optima[0].edges(count)
        if isinstance(features, NystromFeatures) and is_close_call(objectives, count):
            counts = np.flatnonzero(np.isfinite(objectives[: count + SPARE_SEGMENTS])) + 1
            rivals = np.unique(np.concatenate([optima[0].edges(c) for c in counts[count - 2 :]]))
            cuts = with_missed_features(signals[0], features, candidates[0].take(rivals), rng)
            indices = rivals[alone.best(cuts, count).edges(count)]
        return alone.polish(signals[0], candidates[0].take(indices))

    def pick(count: int) -> tuple[float, list[np.ndarray]]:
        if len(signals) == 1:
            chosen = [segment_alone(count)]
        else:
            together = Search(features, balance, min_size)
            chosen = segment_jointly(together, signals, candidates, count, trace)
        objective = max(trace + Classes.of(*chosen).cost(balance), 0.0)
        return objective, [cuts.edges for cuts in chosen]

    def rough_edges(count: int) -> list[np.ndarray]:
        return [cuts.edges[own.edges(count)] for cuts, own in zip(candidates, optima, strict=True)]

    return Solutions(objectives[:most], rough_edges, pick)


def _generous(search: Search, candidates: Cuts, count: int) -> Cuts:
    """The best segmentation with some spare segments, as many as fit."""
    optima = search.best(candidates, count + SPARE_SEGMENTS)
    return candidates.take(optima.edges(int(np.isfinite(optima.objectives).sum())))


def _draw_landmarks(
    signals: Sequence[np.ndarray], strata: list[np.ndarray], count: int, rng: np.random.Generator
) -> np.ndarray:
    """Spread samples over the strata of all signals, by the square root of their lengths."""
    lengths = np.concatenate([np.diff(edges) for edges in strata])
    if lengths.sum() <= count:
        return np.concatenate(signals, dtype=np.float64)
    shares = np.cumsum([0, *np.sqrt(lengths)])
    draws = (np.arange(count) + rng.random(count)) * shares[-1] / count
    rows = np.interp(draws, shares, np.cumsum([0, *lengths])).astype(np.int64)
    return gather(signals, rows)
