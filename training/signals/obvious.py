"""Recordings whose answer anyone sees, however brief, crowded, wide or short they are."""

import numpy as np

from training.signals.chance import Chance, noise, remembering, unit
from training.signals.cycles import GRID, draw_shape, season
from training.signals.layouts import Layout, distinct, draw_layout, draw_length
from training.signals.recorder import Labelled, idle, recorded, with_holes, with_wild_values

CHANGES = {
    "step": 5,
    "bend": 2.5,
    "spread": 2,
    "rhythm": 2,
    "shape": 1,
    "spikes": 0.6,
    "bands": 0.5,
}
KIND_OF = {"bend": "trend", "rhythm": "pattern", "shape": "pattern"}


def medleys(rng: Chance) -> Labelled:
    """Changes of several kinds and of very different sizes, in one channel or a few."""
    return _medley(rng, draw_length(rng, 60, 6000), rng.one_of([1, 1, 1, 2, 2, 3, 4, 6]))


def throngs(rng: Chance) -> Labelled:
    """Dozens of channels, of which one or two change, or none."""
    d = int(rng.between(8, 128))
    return _medley(rng, int(rng.between(100, 1e5 / d + 1500)), d, none=0.3)


def interruptions(rng: Chance) -> Labelled:
    """Noise, trends and rhythms with holes, gaps and other sampling rates."""
    n = int(rng.between(150, 2500))
    layout = draw_layout(rng, n, n / 8, none=0.55, many=0, episodes=0)
    channels = [_plain_noise(rng, n) for _ in range(rng.one_of([1, 1, 2, 3]))]
    channels[0] += rng.between(4, 20) * layout.by_sample(distinct(rng, layout))
    for values in channels:
        values += rng.maybe(0.4) * np.linspace(0, rng.sign() * rng.between(5, 200), n)
        values += rng.maybe(0.4) * rng.between(1, 10) * season(rng, n, rng.between(6, n / 10))
    return with_holes(rng, Labelled(np.column_stack(channels), layout.edges[1:-1], "level"))


def staircases(rng: Chance) -> Labelled:
    """Up to thousands of plain steps at irregular times."""
    usual, count = rng.between(8, 200), int(rng.between(10, 2000))
    count, unevenness = min(count, int(1e5 / usual)), rng.uniform(0.2, 0.9)
    lengths = np.ceil(3 + usual * rng.lognormal(0, unevenness, count)).astype(np.intp)
    moves = (1 + rng.between(0.1, 5) * rng.random(count)) * rng.choice([-1, 1], count)
    kinds = int(rng.between(2, 12))
    styles = [moves.cumsum(), np.abs(moves).cumsum(), np.abs(moves) * (-1) ** np.arange(count)]
    styles.append(rng.integers(1, kinds, count).cumsum() % kinds)
    values = np.repeat(rng.one_of(styles, [3, 0.7, 1, 3]), lengths) * rng.between(5, 60)
    values += rng.maybe(0.93) * _plain_noise(rng, len(values))
    return recorded(rng, [values], np.r_[0, lengths.cumsum()], "level", blemishes=0)


def flashes(rng: Chance) -> Labelled:
    """A few rows far from all others in a long recording. One row alone is a wild value."""
    n = int(rng.between(500, 100_000))
    values = _plain_noise(rng, n) if rng.maybe(0.7) else noise(rng, n, 20)
    size = max(1, values.std())
    values += rng.maybe(0.2) * rng.between(0.5, 4) * season(rng, n)
    edges, count = [0, n], rng.one_of([0, 1, 1, 1, 2, 4])
    for part in range(count):
        length = int(rng.between(3.6, 40))
        start = part * n // count + rng.integers(10, n // count - length - 10)
        values[start : start + length] += rng.sign() * size * rng.between(10, 300)
        edges += [int(start), int(start + length)]
    if rng.maybe(0.2 if count else 0.8):
        values = with_wild_values(rng, values)
    return recorded(rng, [values], np.sort(edges), "level", blemishes=0)


def glimpses(rng: Chance) -> Labelled:
    """A handful of rows with a large step, or a hundred counts or readings with a modest one."""
    n = int(rng.between(5, 24) if rng.maybe(0.45) else rng.between(24, 250))
    layout = draw_layout(rng, n, max(3, n / 5), none=0.35, many=0, episodes=0)
    least = 5.5 / layout.lengths.min() ** 0.5
    levels = layout.by_sample(distinct(rng, layout, 0.2))
    if n < 24:
        values = rng.between(2 * least, 200) * levels + rng.normal(size=n)
        values += rng.maybe(0.15) * rng.normal(0, 3) * np.arange(n)
    elif rng.maybe(0.5):
        roots = rng.between(0.5, 6) + least * rng.between(1, 2.5) * (levels - levels.min()) / 2
        values = 1.0 * rng.poisson(roots**2)
    else:
        values = least * rng.between(1, 3) * levels + rng.normal(size=n)
    return Labelled(values[:, None], layout.edges[1:-1], "level")


def clockwork(rng: Chance) -> Labelled:
    """A pattern of any shape that repeats to the row, perhaps on a trend or with an odd reading."""
    period = int(rng.one_of([7, 12, 24, rng.between(4, 60)]))
    n = int(period * rng.between(8, 100))
    rows = np.arange(n) + rng.integers(period)
    shapes = [np.arange(period), rng.normal(size=period), np.arange(period) < period * rng.random()]
    values = unit(np.asarray(rng.one_of(shapes), float))[rows % period] * rng.sign()
    values += rng.maybe(0.6) * rng.sign() * rng.between(0.05, 2) * rows / period
    values += rng.maybe(0.85) * rng.between(1e-3, 0.2) * rng.normal(size=n)
    values[rng.integers(n)] += rng.maybe(0.6) * rng.sign() * rng.between(0.5, 8)
    layout = draw_layout(rng, n, 3 * period, none=0.7, many=0, episodes=0)
    values += rng.between(1.5, 6) * layout.by_sample(distinct(rng, layout))
    return recorded(rng, [values], layout.edges, "level", blemishes=0)


def odd_cycles(rng: Chance) -> Labelled:
    """Regular pulses, of which one may be much taller."""
    period = int(rng.between(20, 400))
    n, width = int(period * rng.between(6, 40)), int(period * rng.uniform(0.2, 0.6))
    rows, edges = np.arange(n) + rng.integers(period), [0, n]
    values = 1.0 * (rows % period < width)
    if rng.maybe(0.65):
        start = period * rng.integers(2, n // period - 1) - rows[0]
        values[start : start + width] *= rng.between(1.6, 5)
        edges += [start, start + width]
    values += rng.between(0.005, 0.1) * (1 + rng.uniform(0, 5) * values) * noise(rng, n, 1) / 2
    return recorded(rng, [values * rng.sign()], np.sort(edges), "pattern", blemishes=0)


def tallies(rng: Chance) -> Labelled:
    """Amounts whose rate changes: the running totals of meters, or the waits between events."""
    n = int(rng.between(60, 3000))
    layout = draw_layout(rng, n, max(15, n / 8), none=0.3, many=0, episodes=0)
    if rng.maybe(0.3):
        rates = rng.between(2.5, 8) ** layout.by_sample(distinct(rng, layout, 0.2))
        return Labelled((rates * rng.exponential(size=n))[:, None], layout.edges[1:-1], "level")
    channels = []
    for index in range(rng.one_of([1, 1, 2, 3, 4])):
        rates = rng.between(1.5, 4) ** layout.by_sample(distinct(rng, layout, 0.2))
        amounts = np.exp(rng.between(0.03, 0.4) * _plain_noise(rng, n))
        channels.append(np.cumsum(amounts * (rates if index == 0 or rng.maybe(0.3) else 1)))
    return Labelled(np.column_stack(channels), layout.edges[1:-1], "trend")


def _medley(rng: Chance, n: int, d: int, none: float = 0.1) -> Labelled:
    count = 1 if rng.maybe(none) else rng.one_of([2, 2, 2, 3, 3, 4, 5])
    shares = rng.uniform(1, 3.5, count).cumsum()
    cuts = (n * shares[:-1] / shares[-1]).astype(np.intp)
    allowed = {name: odds for name, odds in CHANGES.items() if n > 60 * count or odds > 2}
    changes = [rng.one_of(list(allowed), list(allowed.values())) for _ in cuts]
    changes = changes[:1] * len(cuts) if rng.maybe(0.4) else changes
    owners = rng.integers(min(d, 3), size=len(cuts)) * rng.maybe(0.7)
    is_quiet = rng.maybe(0.6 if d > 7 else 0.3)
    channels = [
        _changing(rng, n, cuts[owners == index], np.array(changes)[owners == index])
        if index in owners
        else (_plain_noise(rng, n) if is_quiet or rng.maybe(0.4) else idle(rng, n))
        for index in range(d)
    ]
    if rng.maybe(0.15):
        channels[0] = with_wild_values(rng, channels[0])
    kind = KIND_OF.get(changes[0], "level") if changes else "level"
    return Labelled(np.column_stack(channels), cuts, kind)


def _changing(rng: Chance, n: int, cuts: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """One channel, in which each cut alters one thing and leaves the others as they were."""
    layout = Layout(np.r_[0, cuts, n], np.arange(len(cuts) + 1))

    def course(change: str, sizes: np.ndarray | float, alternates: bool = True) -> np.ndarray:
        is_own = changes == change
        signs = (-1) ** is_own.cumsum() * rng.sign() if alternates else 1
        return layout.by_sample(np.r_[0, (is_own * signs * sizes).cumsum()])

    spreads = np.exp(course("spread", np.log(rng.between(2.5, 12))))
    values = _plain_noise(rng, n) * spreads / spreads.max()
    if "spikes" in changes:
        is_spiky = (course("spikes", 1) != 0) == rng.maybe(0.5)
        signs = rng.choice([rng.sign(), 1], n) * (rng.random(n) < rng.uniform(0.15, 0.5))
        values += is_spiky * signs * rng.between(6, 50)
    if "bands" in changes:
        height = rng.between(10, 60)
        values += height * (rng.random(n) < rng.uniform(0.15, 0.85))
        values += course("bands", rng.between(4, height))
    if {"rhythm", "shape"} & set(changes):
        ratios = np.exp(course("rhythm", np.log(rng.uniform(1.4, 3))))
        period = rng.between(5, min(150, layout.lengths.min() / 5 / ratios.max() * ratios.min()))
        phases = (np.cumsum(ratios.min() / ratios / period) % 1 * GRID).astype(np.intp)
        shapes = np.array([draw_shape(rng, period), draw_shape(rng, period)])
        if rng.maybe(0.5):
            shapes[0] = 1.4 * np.sin(2 * np.pi * np.arange(GRID) / GRID)
        values += rng.between(2, 12) * shapes[1 * (course("shape", 1) != 0), phases]
    elif rng.maybe(0.2):
        values += rng.between(0.5, 4) * season(rng, n, rng.between(5, n / 10)) * spreads.min()
    size, one_way = max(1, values.std() / 2), rng.maybe(0.4)
    heights = [rng.between(4, rng.one_of([15, 15, 100, 1e6])) * size for _ in cuts]
    values += course("step", np.array(heights) * rng.sign(), not one_way)
    slopes = np.array([rng.between(10, 300) * size / layout.typical for _ in cuts])
    values += course("bend", slopes).cumsum()
    values += rng.maybe(0.25) * rng.normal() * slopes[0] * np.arange(n) * rng.between(0.1, 1)
    if changes[-1] == "step" and abs(values[-1]) > 8 * size and rng.maybe(0.15):  # it dies
        values[cuts[-1] :] = values[cuts[-1]]
    return values


def _plain_noise(rng: Chance, n: int) -> np.ndarray:
    return rng.normal(size=n) if rng.maybe(0.7) else remembering(rng, n, rng.between(0.5, 2.5))
