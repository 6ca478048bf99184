"""The partitions of one window that are worth having."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from statistics import median
from typing import NamedTuple

import numpy as np

from kcsr._auto import judge
from kcsr._auto.neighbours import Neighbours
from kcsr._auto.partitions import BestPartitions, corner_sums, kernel_scores, triples, without_short
from kcsr._auto.window import Window

FEWEST_BLOCKS = 3  # of a segment; fewer cannot show what is usual inside it
MOST_SUBTLE = 14  # segments; whitening takes shorter ones for part of the pattern
MOST_CLEAR = 44  # nearly as many as the blocks have room for
ELBOWS = 2  # counts of clear segments that are rated
LASTING_SHARE = 0.075  # a subtle change is discounted if it lasts less than this of the window,
LASTING_SAMPLES = 100  # or than this: a few odd events in a row are no regime
SUBTLE_FROM = 2.1  # just above what the best cut in noise with a long memory reaches
SEPARATE_FROM = 4.0  # standard errors
CLEAR_FROM = 3.0  # higher, since nothing discounts the swings within a period
CLEAR_CAUTION = 1.4  # brief segments have many more places to fit noise in
SURE = 1.5  # times the bar; more earns nothing, or a few strong cuts would outbid many fair ones


class Proposal(NamedTuple):
    worth: float  # each cut adds the logarithm of its strength over the bar
    edges: list[int]  # of the window's blocks, both ends included
    strengths: list[float]  # of each cut, on the scale of a subtle one


def propose(window: Window, shortest: int, count: int | None, caution: float = 1.0) -> Proposal:
    """The worthiest partition, of `count` segments if given; minus infinity if there is none.

    `caution` raises the bar, for a window that is only one of many.
    """
    length, edges = window.end - window.start, window.edges.tolist()
    lasting = max(LASTING_SHARE * length, LASTING_SAMPLES)
    sums = corner_sums(window.gram)
    plain, whitened = kernel_scores(sums), kernel_scores(corner_sums(window.whitened()))
    neighbours = Neighbours(window.signal, window.edges)

    @cache
    def subtle(start: int, cut: int, end: int) -> float:
        by_buckets = judge.subtle(sums, plain, whitened, start, cut, end) / SUBTLE_FROM
        by_neighbours = neighbours.separation(start, cut, end) / SEPARATE_FROM
        doubt = max(1, lasting / min(edges[cut] - edges[start], edges[end] - edges[cut]))
        return max(by_buckets, by_neighbours) / math.sqrt(doubt)

    @cache
    def clear(start: int, cut: int, end: int) -> float:
        # Whitening places a given count better, unless the cuts are very clear.
        bar = CLEAR_FROM * CLEAR_CAUTION if count else CLEAR_FROM
        return judge.clear(sums, plain, start, cut, end) / bar

    def search(scores: np.ndarray, least_share: float, most: int) -> BestPartitions:
        least = max(shortest, int(least_share * length))
        return BestPartitions(without_short(scores, window.edges, least), count or most)

    def partitions(best: BestPartitions, counts: Iterable[int]) -> Iterator[list[int]]:
        return (best.edges(one) for one in counts if count in (None, one))

    chosen = Proposal(-math.inf, [], [])
    for scores in whitened, neighbours.scores():
        best = search(scores, LASTING_SHARE / 2, MOST_SUBTLE)
        for partition in partitions(best, best.counts):
            chosen = _rated(partition, subtle, caution, chosen.worth) or chosen
    best = search(plain, FEWEST_BLOCKS / window.blocks, MOST_CLEAR)
    for partition in partitions(best, best.counts if count else _elbows(best)):
        chosen = _rated(partition, clear, CLEAR_CAUTION * caution, max(0, chosen.worth)) or chosen
    return chosen


def _rated(
    edges: list[int], measure: Callable[[int, int, int], float], caution: float, rival: float
) -> Proposal | None:
    """None as soon as the partition cannot be worth more than its rival."""
    cuts = triples(edges)
    bar = caution ** (2 / max(2, len(cuts)))  # chance makes a cut or two, but not a row
    worth, strengths = 0.0, list[float]()
    for cut in cuts:
        if worth + (len(cuts) - len(strengths)) * math.log(SURE) <= rival:
            return None
        rating = measure(*cut)
        worth += math.log(min(max(rating / bar, 1e-3), SURE))
        strengths.append(SUBTLE_FROM * rating)
    return Proposal(worth, edges, strengths) if worth > rival else None


def _elbows(best: BestPartitions) -> Iterable[int]:
    """Clear changes end where further cuts suddenly gain less, so only a few counts need rating.

    The gains are taken in pairs, since a regime that returns needs two cuts to gain anything.
    """
    if len(best.counts) <= ELBOWS + 2:
        return best.counts
    totals = np.append(-best.totals[1], best.totals)  # the first cut counts twice
    pairs = np.maximum(totals[2:] - totals[:-2], 1e-6)
    pairs = np.maximum(pairs, median(pairs.tolist()) / 4)  # the last cuts may gain next to nothing
    drops = pairs[:-2] / pairs[2:]
    return (np.argsort(-drops, kind="stable")[:ELBOWS] + 2).tolist()
