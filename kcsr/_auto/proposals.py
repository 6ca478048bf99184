"""The partitions of one window that are worth having."""

import math
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from kcsr._auto.judge import Judge
from kcsr._auto.partitions import best_partitions, triples, without_short
from kcsr._auto.window import Window

FEWEST_BLOCKS = 3  # of a segment; fewer cannot show what is usual inside it
MOST_SUBTLE = 14  # segments; whitening takes shorter ones for part of the pattern
MOST_CLEAR = 44
ELBOWS = 3
LASTING_SHARE = 0.075  # a subtle change is discounted if it lasts less than this of the window,
LASTING_SAMPLES = 100  # or than this: a few odd events in a row are no regime
SUBTLE_FROM = 2.0  # the best cut in stationary noise reaches about 1.5
CLEAR_FROM = 3.6


class Proposal(NamedTuple):
    worth: float  # each cut adds the logarithm of its strength over the bar
    cuts: list[int]


def propose(window: Window, shortest: int, count: int | None, caution: float = 1.0) -> Proposal:
    """The worthiest partition, of `count` segments if given; minus infinity if there is none."""
    judge = Judge(window)
    shortest = max(shortest, FEWEST_BLOCKS * (window.end - window.start) // window.blocks)

    def subtle(start: int, cut: int, end: int) -> float:
        shorter = min(
            window.edges[cut] - window.edges[start], window.edges[end] - window.edges[cut]
        )
        lasting = max(LASTING_SHARE * (window.end - window.start), LASTING_SAMPLES)
        return judge.subtle(start, cut, end) * math.sqrt(min(1.0, shorter / lasting))

    proposals = [Proposal(-math.inf if count else 0.0, [])]
    for scores, measure, bar in (
        (judge.whitened, cache(subtle), SUBTLE_FROM * caution),
        (judge.plain, cache(judge.clear), CLEAR_FROM),
    ):
        partitions = best_partitions(without_short(scores, window.edges, shortest))
        if count:
            worth_rating = list(islice(partitions, count - 1, count))
        elif scores is judge.whitened:
            worth_rating = list(islice(partitions, MOST_SUBTLE))
        else:
            worth_rating = _at_elbows(list(islice(partitions, MOST_CLEAR)), scores)
        for edges in worth_rating:
            worth = sum(math.log(max(measure(*cut) / bar, 1e-3)) for cut in triples(edges))
            proposals.append(Proposal(worth, window.edges[edges[1:-1]].tolist()))
    return max(proposals)


def _at_elbows(partitions: list[list[int]], scores: np.ndarray) -> list[list[int]]:
    """Clear changes end where further cuts suddenly gain less, so only a few counts need rating.

    The gains are taken in pairs, since a regime that returns needs two cuts to gain anything.
    """
    if len(partitions) <= ELBOWS + 2:
        return partitions
    totals = np.array([scores[edges[1:], edges[:-1]].sum() for edges in partitions])
    totals = np.r_[-totals[1], totals]  # the first cut counts twice
    pairs = np.maximum(totals[2:] - totals[:-2], 1e-6)
    drops = pairs[:-2] / pairs[2:]
    return [partitions[i + 1] for i in np.argsort(-drops, kind="stable")[:ELBOWS]]
