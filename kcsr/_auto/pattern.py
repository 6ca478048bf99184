"""Changes of pattern: searched from the whole signal down, then placed and checked one by one."""

import math
from collections.abc import Callable
from functools import cache
from itertools import islice, pairwise

import numpy as np

from kcsr._auto.channels import leading_components
from kcsr._auto.judge import Judge
from kcsr._auto.partitions import best_partitions, gains, triples, without_short
from kcsr._auto.window import Window
from kcsr._core.segments import equal_split

MOST_CHANNELS = 16
SEARCH_BLOCKS = 160
CLOSE_BLOCKS = 64
FEWEST_BLOCKS = 3
SHORTEST = 24
MOST_SUBTLE = 14
MOST_CLEAR = 40
SUBTLE_FROM = 2.07
CLEAR_FROM = 4.5
DEEPER = 1.3
KEPT_FROM = 1.5
CONTEXT = 8
AGAIN_FROM = 1000
TILES_FROM = 4096
FINEST_SHARE = 256


class PatternSearch:
    def __init__(self, channels: np.ndarray, min_size: int, seed: int) -> None:
        self.all_channels, self.min_size, self.seed = channels, min_size, seed
        self.channels = leading_components(channels, MOST_CHANNELS)
        self.n = channels.shape[1]
        self.shortest = max(SHORTEST, min_size)
        self.strength = cache(self._strength)

    def cuts(self, count: int | None) -> list[int]:
        cuts = self._prune(self._place_all(self._search()), None)
        if count is None or len(cuts) == count - 1:
            return cuts
        if count <= MOST_SUBTLE:
            return self._place_all(self._divide(count))
        return self._place_all(self._add(self._prune(cuts, count), count))

    def evidence(self, start: int, cut: int, end: int) -> tuple[float, np.ndarray]:
        """A cut's strength, and what it gains in each channel alone beyond a cut near it."""
        excess = np.ones(len(self.all_channels))
        if len(excess) > 1:
            for i, channel in enumerate(self.all_channels):
                window, judge, edge = self._around(start, cut, end, channel[None])
                excess[i] = judge.excess(0, edge, window.blocks)
        return self.strength(start, cut, end), excess

    def _window(self, start: int, end: int, blocks: int) -> Window:
        return Window(self.channels, start, end, blocks, self.seed)

    def _search(self) -> list[int]:
        cuts: list[int] = []
        stretches = [(0, self.n)]
        while stretches:
            found = list(map(self._select, stretches))
            finer = []
            for (start, end), inside in zip(stretches, found, strict=True):
                cuts += inside
                if inside:
                    finer += [
                        (a, b) for a, b in pairwise([start, *inside, end]) if b - a >= AGAIN_FROM
                    ]
                elif end - start > max(TILES_FROM, self.n / FINEST_SHARE):
                    marks = [start + i * (end - start) // 21 for i in range(22)]
                    finer += [(marks[i], marks[i + 6]) for i in range(0, 16, 5)]
            stretches = finer
        kept = [0]
        for cut in sorted(cuts):
            if cut - kept[-1] >= self.shortest:
                kept.append(cut)
        return kept[1:]

    def _select(self, stretch: tuple[int, int]) -> list[int]:
        start, end = stretch
        if end - start < 2 * self.shortest:
            return []
        window = self._window(start, end, SEARCH_BLOCKS)
        caution = 1.0 if end - start == self.n else DEEPER
        options = self._options(window, self.shortest, caution)
        return window.edges[max(options, key=lambda option: option[0])[1][1:-1]].tolist()

    def _options(self, window, shortest, caution):
        judge = Judge(window)
        shortest = max(shortest, FEWEST_BLOCKS * (window.end - window.start) // window.blocks)
        for scores, measure, bar, most in (
            (judge.whitened, cache(judge.subtle), SUBTLE_FROM * caution, MOST_SUBTLE),
            (judge.plain, cache(judge.clear), CLEAR_FROM, MOST_CLEAR),
        ):
            for edges in islice(
                best_partitions(without_short(scores, window.edges, shortest)), most
            ):
                yield sum(math.log(measure(*cut) / bar + 1e-3) for cut in triples(edges)), edges

    def _divide(self, count: int) -> list[int]:
        window = self._window(0, self.n, SEARCH_BLOCKS)
        shortest = max(self.min_size, min(SHORTEST, self.n // (2 * count)))
        options = [o for o in self._options(window, shortest, 1.0) if len(o[1]) == count + 1]
        if not options:
            return equal_split(self.n, count).tolist()
        return window.edges[max(options)[1][1:-1]].tolist()

    def _add(self, cuts: list[int], count: int) -> list[int]:
        @cache
        def best_cut(start: int, end: int) -> tuple[float, int]:
            if end - start >= 4 * self.shortest:
                window = self._window(start, end, CLOSE_BLOCKS)
                options = [o for o in self._options(window, self.shortest, 1.0) if len(o[1]) == 3]
                worth, edges = max(options)
                return worth, int(window.edges[edges[1]])
            return -1e3 - 1 / (
                end - start
            ) * 1e3 if end - start >= 2 * self.min_size else -math.inf, (start + end) // 2

        while len(cuts) < count - 1:
            worth, cut = max(best_cut(*segment) for segment in pairwise([0, *cuts, self.n]))
            if worth == -math.inf:
                return equal_split(self.n, count).tolist()
            cuts = sorted([*cuts, cut])
        return cuts

    def _around(
        self, start: int, cut: int, end: int, channels: np.ndarray | None = None
    ) -> tuple[Window, Judge, int]:
        reach = CONTEXT * min(cut - start, end - cut)
        window = Window(
            self.channels if channels is None else channels,
            max(start, cut - reach),
            min(end, cut + reach),
            CLOSE_BLOCKS,
            self.seed,
        )
        judge = Judge(window)
        nearest = window.nearest_edge(cut)
        first = max(1, nearest - 1)
        near = gains(judge.whitened, 0, window.blocks)[first - 1 : nearest + 1]
        return window, judge, first + int(near.argmax())

    def _strength(self, start: int, cut: int, end: int) -> float:
        window, judge, edge = self._around(start, cut, end)
        return judge.subtle(0, edge, window.blocks)

    def _prune(self, cuts: list[int], count: int | None) -> list[int]:
        edges = [0, *cuts, self.n]
        while len(edges) > 2:
            strengths = [self.strength(*cut) for cut in triples(edges)]
            if min(strengths) >= KEPT_FROM if count is None else len(strengths) < count:
                break
            del edges[1 + int(np.argmin(strengths))]
        return edges[1:-1]

    def _place_all(self, cuts: list[int]) -> list[int]:
        edges = [0, *cuts, self.n]
        for i in range(1, len(edges) - 1):
            edges[i] = self._place(*edges[i - 1 : i + 2])
        return edges[1:-1]

    def _place(self, start: int, cut: int, end: int) -> int:
        if min(cut - start, end - cut) < SHORTEST // 2:
            return cut
        window, _, edge = self._around(start, cut, end)
        lowest = max(start + self.min_size, (start + cut) // 2)
        highest = min(end - self.min_size, (cut + end) // 2)
        radius = 3 * (window.end - window.start) // window.blocks
        while True:
            low, high = max(cut - radius, lowest), min(cut + radius, highest)
            if high <= low:
                return cut
            edges = np.unique(low + np.arange(65) * (high - low) // 64)
            cut = int(
                edges[np.r_[0, np.cumsum(window.leaning(edge, edges) * np.diff(edges))].argmin()]
            )
            if high - low <= 64:
                return cut
            radius = (high - low) // 32
