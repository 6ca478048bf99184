"""Changes of pattern, searched from the whole signal down to ever shorter stretches."""

import math
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from kcsr._auto.channels import leading_components, segment_means
from kcsr._auto.closeup import CloseUp
from kcsr._auto.loops import compile_for
from kcsr._auto.partitions import triples
from kcsr._auto.placing import best_place
from kcsr._auto.proposals import LASTING_SAMPLES, MOST_SUBTLE, propose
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
SEGMENT_CAUTION = 1.1  # a second look at what was well seen is a second chance of a false cut
TILE_CAUTION = 1.5
MOST_BETWEEN_EIGHTHS = 0.3  # of the variance; a single swing has most of it there
STEP_SHARE = 0.125  # of a step, which counts as a swing; more lets noise with a long memory pass


class Stretch(NamedTuple):
    start: int
    end: int
    caution: float = 1.0
    blocks: int = BLOCKS


class Found(NamedTuple):
    worth: float
    cuts: dict[int, float]  # each with its strength, or NaN if no window has rated it


class PatternSearch:
    def __init__(self, channels: np.ndarray, min_size: int, seed: int) -> None:
        self._every_channel, self._min_size, self._seed = channels, min_size, seed
        self._channels = leading_components(channels, MOST_CHANNELS)
        self._n = channels.shape[1]
        compile_for(self._n)
        self._shortest = max(SHORTEST, min_size)
        self._strengths: dict[int, float] = {}

    def cuts(self, count: int | None) -> list[int]:
        # With a given count a cut that is missed forces a wrong one, so no look is coarser.
        cuts = self._search(BLOCKS if count else BLOCKS_AGAIN)
        if count is not None and len(cuts) != count - 1:
            if count > MOST_SUBTLE:
                cuts = self._add(self._prune(cuts, count), count)
            else:
                shortest = max(self._min_size, min(SHORTEST, self._n // (2 * count)))
                cuts = self._look(Stretch(0, self._n), shortest, count).cuts
            if len(cuts) != count - 1:  # min_size leaves no room between the blocks
                cuts = dict.fromkeys(equal_split(self._n, count).tolist(), math.nan)
        self._strengths = cuts
        return sorted(cuts)

    def evidence(self, start: int, cut: int, end: int) -> tuple[float, np.ndarray]:
        """A cut's strength, and what it gains in each channel alone."""
        excess = [1.0]
        if len(self._every_channel) > 1:
            excess = [
                CloseUp(channel[None], start, cut, end, self._seed).excess()
                for channel in self._every_channel
            ]
        strength = self._strengths.get(cut, math.nan)
        if math.isnan(strength):
            strength = self._strength((start, cut, end))
        return strength, np.array(excess)

    def _search(self, blocks_again: int) -> dict[int, float]:
        cuts: dict[int, float] = {}
        stretches = [Stretch(0, self._n)]
        while stretches:
            parts = []
            found = ordered_map(self._cuts_in, stretches, thread_count())
            for stretch, inside in zip(stretches, found, strict=True):
                # Tiles overlap, so a cut may be known already.
                apart = max(self._shortest, 2 * (stretch.end - stretch.start) // stretch.blocks)
                known = np.array(list(cuts))
                cuts |= {cut: inside[cut] for cut in inside if (np.abs(known - cut) >= apart).all()}
                parts += self._parts(stretch, list(inside), blocks_again)
            stretches = parts
        return cuts

    def _cuts_in(self, stretch: Stretch) -> dict[int, float]:
        start, end, *_ = stretch
        cuts = self._look(stretch, self._shortest, None).cuts
        if not cuts or end - start == self._n:
            return cuts
        # A window of a few periods would be cut into their phases.
        lasting = (one[1] for one in triples([start, *cuts, end]) if self._sides_repeat(*one))
        return {cut: cuts[cut] for cut in lasting}

    def _sides_repeat(self, start: int, cut: int, end: int) -> bool:
        """Do the eighths of each side have much the same mean, beside its swings and the step?"""
        sides = self._channels[:, start:cut], self._channels[:, cut:end]
        eighths = [segment_means(side, np.arange(9) * side.shape[1] // 8) for side in sides]
        step = eighths[1].mean(axis=1) - eighths[0].mean(axis=1)
        for side, means in zip(sides, eighths, strict=True):
            scales = np.array([channel.var() for channel in side]) + (STEP_SHARE * step) ** 2
            shares = means.var(axis=1)[scales > 0] / scales[scales > 0]
            if shares.sum() > MOST_BETWEEN_EIGHTHS * len(shares):
                return False
        return True

    def _parts(self, stretch: Stretch, cuts: list[int], blocks_again: int) -> list[Stretch]:
        """What a window was too coarse for: its long or small segments, or else four tiles."""
        start, end, caution, _ = stretch
        if cuts:
            is_crowded = len(cuts) >= MOST_SUBTLE
            shortest = LASTING_SAMPLES if is_crowded else AGAIN_FROM
            parts = []
            for first, last in pairwise([start, *cuts, end]):
                is_long, is_small = last - first > LONG, last - first < (end - start) / 4
                if is_small and last - first >= shortest:
                    parts.append(Stretch(first, last, caution, BLOCKS if is_long else blocks_again))
                elif is_long:
                    parts.append(Stretch(first, last, max(caution, SEGMENT_CAUTION)))
            return parts
        if end - start <= max(LONG, self._n / FINEST_SHARE):
            return []
        marks = [start + i * (end - start) // 21 for i in range(22)]
        return [Stretch(marks[i], marks[i + 6], TILE_CAUTION) for i in (0, 5, 10, 15)]

    def _look(self, stretch: Stretch, shortest: int, count: int | None) -> Found:
        """The best cuts of one window, placed to the sample."""
        if stretch.end - stretch.start < 2 * shortest:
            return Found(-math.inf, {})
        window = Window(self._channels, stretch.start, stretch.end, stretch.blocks, self._seed)
        worth, edges, strengths = propose(window, shortest, count, stretch.caution)
        places = [best_place(window, cut, self._min_size) for cut in triples(edges)]
        return Found(worth, dict(zip(places, strengths, strict=True)))

    def _strength(self, cut: tuple[int, int, int]) -> float:
        return CloseUp(self._channels, *cut, self._seed).strength()

    def _prune(self, cuts: dict[int, float], count: int) -> dict[int, float]:
        """Drop the weakest cut until `count` segments are left."""
        edges, strength = [0, *sorted(cuts), self._n], cache(self._strength)
        while len(edges) > count + 1:
            del edges[1 + int(np.argmin(list(map(strength, triples(edges)))))]
        return {cut: cuts[cut] for cut in edges[1:-1]}

    def _add(self, cuts: dict[int, float], count: int) -> dict[int, float]:
        """Add the best cut of any segment until there are enough; halve the longest if none has."""

        @cache
        def best_cut(start: int, end: int) -> Found:
            worth, found = self._look(Stretch(start, end), self._shortest, 2)
            return Found(worth, found or {(start + end) // 2: math.nan})

        while len(cuts) < count - 1:
            segments = pairwise([0, *sorted(cuts), self._n])
            start, end = max(segments, key=lambda one: (best_cut(*one).worth, one[1] - one[0]))
            if end - start < 2 * self._min_size:
                break
            cuts = cuts | best_cut(start, end).cuts
        return cuts
