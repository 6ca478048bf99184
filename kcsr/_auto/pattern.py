"""Changes of pattern, searched from the whole signal down to ever shorter stretches."""

import math
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from kcsr._auto.channels import leading_components, share_of_levels
from kcsr._auto.closeup import CloseUp
from kcsr._auto.partitions import triples
from kcsr._auto.proposals import LASTING_SAMPLES, MOST_SUBTLE, Proposal, propose
from kcsr._auto.window import Window
from kcsr._core.segments import equal_split
from kcsr._core.threads import ordered_map, thread_count

MOST_CHANNELS = 16  # time and noise grow with them
BLOCKS = 160  # of a window, whose cost grows with their square
BLOCKS_AGAIN = 96  # of a small segment, which had under 40 of its window's
SHORTEST = 24  # samples; a few lengths of the shortest filter
AGAIN_FROM = 1000  # samples, for a segment to be searched again, unless its window was crowded
LONG = 8192  # samples; a block of a longer stretch could hide a whole regime
FINEST_SHARE = 100  # a stretch that shows nothing is tiled down to this part of the signal
SEGMENT_CAUTION = 1.1  # every further look is a further chance of a false cut
TILE_CAUTION = 1.5
MOST_BETWEEN_EIGHTHS = 0.3  # of the variance; a single swing has most of it there


class Stretch(NamedTuple):
    start: int
    end: int
    caution: float = 1.0
    blocks: int = BLOCKS


class PatternSearch:
    def __init__(self, channels: np.ndarray, min_size: int, seed: int) -> None:
        self._every_channel, self._min_size, self._seed = channels, min_size, seed
        self._channels = leading_components(channels, MOST_CHANNELS)
        self._n = channels.shape[1]
        self._shortest = max(SHORTEST, min_size)
        self._strengths: dict[tuple[int, int, int], float] = {}

    def cuts(self, count: int | None) -> list[int]:
        # With a given count a cut that is missed forces a wrong one, so no look is coarser.
        cuts = self._search(BLOCKS if count else BLOCKS_AGAIN)
        if count is None or len(cuts) == count - 1:
            return cuts
        if count > MOST_SUBTLE:
            cuts = self._add(self._prune(cuts, count), count)
        else:
            shortest = max(self._min_size, min(SHORTEST, self._n // (2 * count)))
            cuts = self._propose(Stretch(0, self._n), shortest, count).cuts
        if len(cuts) != count - 1:  # min_size leaves no room between the blocks
            return equal_split(self._n, count).tolist()
        return self._place(0, cuts, self._n)

    def evidence(self, start: int, cut: int, end: int) -> tuple[float, np.ndarray]:
        """A cut's strength, and what it gains in each channel alone."""
        excess = [1.0]
        if len(self._every_channel) > 1:
            excess = [
                CloseUp(channel[None], start, cut, end, self._seed).excess()
                for channel in self._every_channel
            ]
        return self._strength((start, cut, end)), np.array(excess)

    def _search(self, blocks_again: int) -> list[int]:
        cuts: list[int] = []
        stretches = [Stretch(0, self._n)]
        while stretches:
            parts = []
            found = ordered_map(self._cuts_in, stretches, thread_count())
            for stretch, inside in zip(stretches, found, strict=True):
                # Tiles overlap, so a cut may be known already.
                apart = max(self._shortest, 2 * (stretch.end - stretch.start) // stretch.blocks)
                known = np.array(cuts)
                cuts += [cut for cut in inside if (np.abs(known - cut) >= apart).all()]
                parts += self._parts(stretch, inside, blocks_again)
            stretches = parts
        return sorted(cuts)

    def _cuts_in(self, stretch: Stretch) -> list[int]:
        start, end, *_ = stretch
        if end - start < 2 * self._shortest:
            return []
        cuts = self._propose(stretch, self._shortest, None).cuts
        cuts = self._place(start, cuts, end)
        if end - start == self._n:
            return cuts
        # A window of a few periods would be cut into their phases.
        repeats = [self._repeats(*segment) for segment in pairwise([start, *cuts, end])]
        return [cut for cut, sides in zip(cuts, pairwise(repeats), strict=True) if all(sides)]

    def _repeats(self, start: int, end: int) -> bool:
        """Does a segment swing many times, so that its eighths have much the same mean?"""
        eighths = equal_split(end - start, min(8, end - start)).tolist()
        return share_of_levels(self._channels[:, start:end], eighths) < MOST_BETWEEN_EIGHTHS

    def _parts(self, stretch: Stretch, cuts: list[int], blocks_again: int) -> list[Stretch]:
        """What a window was too coarse for: its long or small segments, or else four tiles."""
        start, end, caution, _ = stretch
        if cuts:
            is_crowded = len(cuts) >= MOST_SUBTLE
            shortest = LASTING_SAMPLES if is_crowded else AGAIN_FROM
            caution = max(caution, SEGMENT_CAUTION)
            return [
                Stretch(first, last, caution, BLOCKS if last - first > LONG else blocks_again)
                for first, last in pairwise([start, *cuts, end])
                if last - first > LONG or shortest <= last - first < (end - start) / 4
            ]
        if end - start <= max(LONG, self._n / FINEST_SHARE):
            return []
        marks = [start + i * (end - start) // 21 for i in range(22)]
        return [Stretch(marks[i], marks[i + 6], TILE_CAUTION) for i in (0, 5, 10, 15)]

    def _propose(self, stretch: Stretch, shortest: int, count: int | None) -> Proposal:
        window = Window(self._channels, stretch.start, stretch.end, stretch.blocks, self._seed)
        return propose(window, shortest, count, stretch.caution)

    def _place(self, start: int, cuts: list[int], end: int) -> list[int]:
        """Move each cut to its best sample, and note its strength while the close-up is at hand."""
        places, strengths = [], []
        for cut in triples([start, *cuts, end]):
            close_up = CloseUp(self._channels, *cut, self._seed)
            places.append(close_up.best_place(self._min_size))
            strengths.append(close_up.strength())
        self._strengths.update(zip(triples([start, *places, end]), strengths, strict=True))
        return places

    def _strength(self, cut: tuple[int, int, int]) -> float:
        if cut not in self._strengths:
            self._strengths[cut] = CloseUp(self._channels, *cut, self._seed).strength()
        return self._strengths[cut]

    def _prune(self, cuts: list[int], count: int) -> list[int]:
        """Drop the weakest cut until `count` segments are left."""
        edges = [0, *cuts, self._n]
        while len(edges) > count + 1:
            strengths = list(map(self._strength, triples(edges)))
            del edges[1 + int(np.argmin(strengths))]
        return edges[1:-1]

    def _add(self, cuts: list[int], count: int) -> list[int]:
        """Add the best cut of any segment until there are enough; halve the longest if none has."""

        @cache
        def best_cut(start: int, end: int) -> tuple[float, int, list[int]]:
            worth, found = Proposal(-math.inf, [])
            if end - start >= 2 * self._shortest:
                worth, found = self._propose(Stretch(start, end), self._shortest, 2)
            return worth, end - start, found or [(start + end) // 2]

        while len(cuts) < count - 1:
            _, length, found = max(best_cut(*segment) for segment in pairwise([0, *cuts, self._n]))
            if length < 2 * self._min_size:
                break
            cuts = sorted(cuts + found)
        return cuts
