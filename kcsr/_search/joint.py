"""Joint segmentation: each sequence in turn is cut best, given the classes of the others."""

from collections.abc import Sequence

import numpy as np

from kcsr._core.progress import progress_bar
from kcsr._search.candidates import Cuts
from kcsr._search.search import Classes, Search

MOST_LEADERS = 3
MOST_ROUNDS = 30
CLEARLY_LOWER = 0.99  # a ratio of objectives


def segment_jointly(
    search: Search, signals: Sequence[np.ndarray], candidates: list[Cuts], count: int, trace: float
) -> list[Cuts]:
    """Descend from the equal split, as MKCSR does.

    Very unequal segments can trap that descent, so the own optima of a few sequences are tried
    as starts too, and replace its result if they end clearly lower.
    """

    def cut(index: int, others: Classes | None) -> Cuts:
        return candidates[index].take(search.best(candidates[index], count, others).edges(count))

    def follow(leader: int) -> list[Cuts]:
        own = cut(leader, None)
        return [own if index == leader else cut(index, Classes.of(own)) for index in indices]

    def descend(cuts: list[Cuts], polish: bool = False) -> list[Cuts]:
        for _ in range(MOST_ROUNDS):
            total = Classes.of(*cuts)
            cost = total.cost(search.balance)
            for index in indices:
                own = Classes.of(cuts[index])
                others = Classes(total.sizes - own.sizes, total.sums - own.sums)
                cuts[index] = cut(index, others)
                if polish:
                    cuts[index] = search.polish(signals[index], cuts[index], others)
                    candidates[index] = candidates[index].union(cuts[index])
                own = Classes.of(cuts[index])
                total = Classes(others.sizes + own.sizes, others.sums + own.sums)
                progress.update()
            if total.cost(search.balance) >= cost - 1e-12 * abs(cost):
                break
        return cuts

    def objective(cuts: list[Cuts]) -> float:
        return trace + Classes.of(*cuts).cost(search.balance)

    indices = range(len(signals))
    with progress_bar("FastSegmenter, matching", None) as progress:
        usual = descend([_equal_split(cuts, count) for cuts in candidates])
        rival = min((descend(follow(leader)) for leader in indices[:MOST_LEADERS]), key=objective)
        is_trapped = objective(rival) < CLEARLY_LOWER * objective(usual)
        return descend(rival if is_trapped else usual, polish=True)


def _equal_split(candidates: Cuts, count: int) -> Cuts:
    """Distinct candidates at, or else soon after, the equal split."""
    steps = np.arange(count + 1)
    indices = np.searchsorted(candidates.edges, steps * candidates.edges[-1] // count)
    spare = np.maximum.accumulate(indices - steps).clip(max=len(candidates.edges) - 1 - count)
    return candidates.take(spare + steps)
