"""The best segmentation among candidate cuts, and its polish at sample resolution.

A class of m samples whose features sum to S costs λm² − ‖S‖²/m; the objective is the kernel's
trace plus the costs of all classes. When sequences are segmented jointly, class c also holds
segment c of the others.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from kcsr._core.compile import compiled
from kcsr._core.kernels import squared_norms
from kcsr._core.progress import progress_bar
from kcsr._search.candidates import Cuts
from kcsr._search.features import Features
from kcsr._search.optima import Optima
from kcsr._vector.tiles import TILE, pack, products, squared_distances

MOST_SWEEPS = 100


class Classes(NamedTuple):
    sizes: np.ndarray
    sums: np.ndarray

    @classmethod
    def of(cls, *segmentations: Cuts) -> Self:
        sizes = sum(np.diff(cuts.edges) for cuts in segmentations)
        sums = sum(np.diff(cuts.prefixes, axis=0) for cuts in segmentations)
        return cls(np.asarray(sizes, np.float64), np.asarray(sums))

    def cost(self, balance: float) -> float:
        return float(_costs(self.sizes, self.sums, balance).sum())


def _costs(sizes: np.ndarray, sums: np.ndarray, balance: float) -> np.ndarray:
    return balance * np.square(sizes) - squared_norms(sums) / sizes


@dataclass(frozen=True)
class Search:
    features: Features
    balance: float
    min_size: int

    def best(self, candidates: Cuts, most: int, others: Classes | None = None) -> Optima:
        """Costs of 1 ... `most` segments; their edges are indices of the candidates."""
        edges, prefixes = candidates
        panels = pack(prefixes)
        best = np.full((most + 1, len(edges)), np.inf)
        best[0, 0] = 0.0
        last_starts = np.zeros(best.shape, np.int32)
        if others is None:  # one empty class stands for all
            others = Classes(np.zeros(1), np.zeros_like(prefixes[:1]))
        shared = others.sizes, squared_norms(others.sums), products(others.sums, panels)
        positions, limits = edges.astype(np.float64), (self.balance, self.min_size)
        with progress_bar("Searching candidates", len(edges)) as progress:
            for first in range(0, len(edges), TILE):
                ahead = panels[first // panels.shape[2] :]
                distances = squared_distances(prefixes[first : first + TILE], ahead)
                _relax(positions, first, distances, *shared, *limits, best, last_starts)
                progress.update(len(distances))
        return Optima(best[1:, -1].copy(), last_starts)

    def polish(self, signal: np.ndarray, cuts: Cuts, others: Classes | None = None) -> Cuts:
        """Move each change point to the best sample nearby, until all have settled."""
        edges, prefixes = cuts.edges.copy(), cuts.prefixes.copy()
        count = len(edges) - 1
        sizes, sums = others or (np.zeros(count), np.zeros_like(prefixes[1:]))
        radius = min(max(len(signal) // (128 * count), 24), 256)
        unsettled = set(range(1, count))
        for _ in range(MOST_SWEEPS):
            for cut in sorted(unsettled):
                unsettled.remove(cut)
                low = max(edges[cut] - radius, edges[cut - 1] + self.min_size)
                high = min(edges[cut] + radius, edges[cut + 1] - self.min_size)
                if low == high:
                    continue
                places, here = np.arange(low, high + 1), edges[cut] - low
                steps = self.features.sums(signal[low:high], places - low)
                window = np.concatenate([np.zeros_like(steps[:1]), np.cumsum(steps, axis=0)])
                window += prefixes[cut] - window[here]
                costs = _costs(
                    sizes[cut - 1] + places - edges[cut - 1],
                    window + (sums[cut - 1] - prefixes[cut - 1]),
                    self.balance,
                ) + _costs(
                    sizes[cut] + edges[cut + 1] - places,
                    (sums[cut] + prefixes[cut + 1]) - window,
                    self.balance,
                )
                winner = np.argmin(costs)
                if costs[winner] < costs[here] - 1e-13 * abs(costs[here]):
                    edges[cut], prefixes[cut] = places[winner], window[winner]
                    # Look again beyond the window, and where a segment has changed noticeably.
                    move = abs(winner - here)
                    if 2 * move > radius:
                        unsettled.add(cut)
                    for neighbour in {cut - 1, cut + 1} - {0, count}:
                        if 64 * move >= abs(edges[neighbour] - edges[cut]):
                            unsettled.add(neighbour)
        return Cuts(edges, prefixes)


@compiled(error_model="numpy")
def _relax(
    positions: np.ndarray,
    first: int,
    distances: np.ndarray,
    other_sizes: np.ndarray,
    other_norms: np.ndarray,
    other_products: np.ndarray,
    balance: float,
    min_size: int,
    best: np.ndarray,
    last_starts: np.ndarray,
) -> None:
    """Offer the segments that start at candidate `first` and at the next few."""
    costs = np.empty(len(positions))
    for start in range(first, first + len(distances)):
        ends, norms = positions[start + 1 :], distances[start - first, start - first + 1 :]
        position = positions[start]
        for level in range(1, min(len(best), start + 2)):
            if level <= len(other_sizes):
                other_size, crossed = other_sizes[level - 1], other_products[level - 1, start + 1 :]
                constant = other_norms[level - 1] - 2 * other_products[level - 1, start]
                for end in range(len(ends)):
                    length = ends[end] - position
                    size = other_size + length
                    cost = balance * size * size - (constant + 2 * crossed[end] + norms[end]) / size
                    costs[end] = cost if length >= min_size else np.inf
            before = best[level - 1, start]
            records, holders = best[level, start + 1 :], last_starts[level, start + 1 :]
            for end in range(len(ends)):
                value, record, holder = before + costs[end], records[end], holders[end]
                holders[end] = np.int32(start) if value < record else holder
                records[end] = min(value, record)
