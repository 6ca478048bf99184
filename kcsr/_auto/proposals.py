"""The partitions of one window that are worth having."""

import math
from collections.abc import Callable
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from kcsr._auto.judge import Judge
from kcsr._auto.partitions import best_partitions, triples, without_short
from kcsr._auto.window import Window

FEWEST_BLOCKS = 3  # of a segment; fewer cannot show what is usual inside it
MOST_SUBTLE = 14  # segments; whitening takes shorter ones for part of the pattern
MOST_CLEAR = 44  # nearly as many as the blocks have room for
ELBOWS = 2  # counts of clear segments that are rated
LASTING_SHARE = 0.075  # a subtle change is discounted if it lasts less than this of the window,
LASTING_SAMPLES = 100  # or than this: a few odd events in a row are no regime
SUBTLE_FROM = 2.1  # just above what the best cut in noise with a long memory reaches
CLEAR_FROM = 3.0  # higher, since nothing discounts the swings within a period
CLEAR_CAUTION = 1.4  # brief segments have many more places to fit noise in
SURE = 1.5  # times the bar; more earns nothing, or a few strong cuts would outbid many fair ones


class Proposal(NamedTuple):
    worth: float  # each cut adds the logarithm of its strength over the bar
    cuts: list[int]


def propose(window: Window, shortest: int, count: int | None, caution: float = 1.0) -> Proposal:
    """The worthiest partition, of `count` segments if given; minus infinity if there is none.

    `caution` raises the bar, for a window that is only one of many.
    """
    judge, length = Judge(window), window.end - window.start
    lasting = max(LASTING_SHARE * length, LASTING_SAMPLES)
    edges = window.edges.tolist()

    @cache
    def subtle(start: int, cut: int, end: int) -> float:
        doubt = max(1, lasting / min(edges[cut] - edges[start], edges[end] - edges[cut]))
        return judge.subtle(start, cut, end) / math.sqrt(doubt) / SUBTLE_FROM

    @cache
    def clear(start: int, cut: int, end: int) -> float:
        # Whitening places a given count better, unless the cuts are very clear.
        return judge.clear(start, cut, end) / (CLEAR_FROM * CLEAR_CAUTION if count else CLEAR_FROM)

    def partitions(scores: np.ndarray, least_share: float, most: int) -> list[list[int]]:
        allowed = without_short(scores, window.edges, max(shortest, int(least_share * length)))
        return list(
            islice(
                best_partitions(allowed.astype(np.float32)),
                count - 1 if count else 0,
                count or most,
            )
        )

    def rated(partition: list[int], measure: Callable[..., float], caution: float) -> Proposal:
        cuts = triples(partition)
        bar = caution ** (2 / max(2, len(cuts)))  # chance makes a cut or two, but not a row of them
        worth = sum(math.log(min(max(measure(*cut) / bar, 1e-3), SURE)) for cut in cuts)
        return Proposal(worth, [edges[i] for i in partition[1:-1]])

    whitened = partitions(judge.whitened, LASTING_SHARE / 2, MOST_SUBTLE)
    proposals = [rated(partition, subtle, caution) for partition in whitened]
    plain = partitions(judge.plain, FEWEST_BLOCKS / window.blocks, MOST_CLEAR)
    for partition in _at_elbows(plain, judge.plain):
        if (found := rated(partition, clear, CLEAR_CAUTION * caution)).worth > 0:
            proposals.append(found)
    return max(proposals, default=Proposal(-math.inf, []))


def _at_elbows(partitions: list[list[int]], scores: np.ndarray) -> list[list[int]]:
    """Clear changes end where further cuts suddenly gain less, so only a few counts need rating.

    The gains are taken in pairs, since a regime that returns needs two cuts to gain anything.
    """
    if len(partitions) <= ELBOWS + 2:
        return partitions
    totals = np.array([scores[edges[1:], edges[:-1]].sum() for edges in partitions])
    totals = np.r_[-totals[1], totals]  # the first cut counts twice
    pairs = np.maximum(totals[2:] - totals[:-2], 1e-6)
    pairs = np.maximum(pairs, np.median(pairs) / 4)  # the last cuts may gain next to nothing
    drops = pairs[:-2] / pairs[2:]
    return [partitions[i + 1] for i in np.argsort(-drops, kind="stable")[:ELBOWS]]
