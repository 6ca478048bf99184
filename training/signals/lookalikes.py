"""Plain changes that look like chance, and chance that looks like a change."""

import numpy as np

from training.signals.chance import Chance, noise, remembering, smooth, unit
from training.signals.cycles import GRID, cycles, draw_phase, draw_shape, season
from training.signals.layouts import Layout, distinct, draw_layout
from training.signals.recorder import Labelled, idle


def drifts(rng: Chance) -> Labelled:
    """Random walks and slow noise, whose turns are no change. Some also jump."""
    n = int(rng.between(30, 12_000))
    kinds = [
        lambda: rng.normal(size=n).cumsum(),
        lambda: remembering(rng, n, rng.between(1, min(150, n / 8))),
        lambda: np.linspace(0, rng.normal(0, 8), n) + rng.normal(size=n),
        lambda: np.round(rng.uniform(-0.2, 0.2) + rng.between(0.12, 0.6) * rng.normal(size=n)),
        lambda: season(rng, n, rng.between(5, n / 5)) + rng.maybe(0.5) * rng.normal(0, 0.2, n),
        lambda: rng.standard_t(rng.between(1.5, 6), n),
        lambda: rng.normal(size=n),
        lambda: 1.0 * (rng.random(n) < rng.between(0.005, 0.1)),
    ]
    values = rng.one_of(kinds, [5, 5, 2.5, 1.5, 1.5, 1.5, 2, 0.5])()
    layout = draw_layout(rng, n, n / 10, none=0.85, many=0, episodes=0)
    height = rng.between(2.5, 8) * np.abs(np.diff(values)).max()
    values += height * layout.by_sample(distinct(rng, layout))
    return _labelled([values], layout.unchanging() if not height else layout)


def resting_beats(rng: Chance) -> Labelled:
    """Beats whose rate and baseline wander. Their shape seldom changes."""
    period = rng.between(25, 300)
    n = int(period * rng.between(8, 20_000 / period))
    layout = draw_layout(rng, n, 6 * period, none=0.8, many=0, episodes=0)
    phase = draw_phase(rng, np.full(n, period), 0)
    values = cycles(rng, layout, phase, rng.between(0.4, 1.5), rng.between(0.01, 0.1))
    values += rng.between(0.5, 5) * smooth(rng, n, n * rng.between(0.1, 0.7))
    values += rng.maybe(0.7) * rng.between(0.1, 1) * season(rng, n, period * rng.uniform(3, 7))
    return _labelled([values + rng.between(0.03, 0.3) * rng.normal(size=n)], layout, "pattern")


def switchings(rng: Chance) -> Labelled:
    """Waves with sharp edges. Up close each edge looks like a step, but only the wave changes."""
    period = rng.between(12, 200)
    n = int(period * rng.between(10, min(250, 9000 / period)))
    layout = draw_layout(rng, n, 5 * period, none=0.2, many=0, episodes=0)
    is_rate = rng.maybe(0.55)
    rates = np.exp(is_rate * rng.uniform(0.35, 1) * distinct(rng, layout, 0.2).clip(-1.3, 1.3))
    jitter = rng.maybe(0.4) * rng.between(0.005, 0.06) * smooth(rng, n, period)
    phase = np.cumsum(np.exp(jitter) / layout.by_sample(period * rates)) + rng.random()
    phase = (phase + rng.maybe(0.3) * layout.by_sample(rng.random(layout.n_states))) % 1
    duty = rng.one_of([0.5, rng.uniform(0.15, 0.85)])
    shapes = [phase < duty, phase, np.sin(2 * np.pi * phase), np.floor(3 * phase)]
    shapes.append(draw_shape(rng, period)[(phase * GRID).astype(np.intp) % GRID])
    order = rng.choice(len(shapes), len(shapes), False, [0.45, 0.25, 0.13, 0.05, 0.12])
    own = layout.by_sample(order[np.arange(layout.n_states) % len(shapes) * (not is_rate)])
    values = rng.sign() * np.choose(own, [unit(1.0 * shape) for shape in shapes])
    channels = [rng.between(2, 40) * values + noise(rng, n, 2)]
    channels += [idle(rng, n) for _ in range(rng.one_of([0, 0, 0, 1, 2, 3, 5]))]
    return _labelled(channels, layout, "pattern")


def alternations(rng: Chance) -> Labelled:
    """Steps up and down in turn. Their lengths or their heights differ, so they are no rhythm."""
    count, usual = int(rng.between(4, 120)), rng.between(15, 150)
    is_even = count < 25 and rng.maybe(0.35)
    lengths = usual * rng.lognormal(0, 0 if is_even else rng.uniform(0.16, 0.45), count)
    lengths[rng.integers(count) :] *= rng.between(0.4, 2.5) if rng.maybe(0.4) else 1
    layout = Layout(np.r_[0, np.ceil(lengths).cumsum()].astype(np.intp), np.arange(count))
    heights = np.full(count, max(2.5, rng.between(12, 100) / usual**0.5))
    if is_even:
        heights *= rng.one_of([np.geomspace(1, 5, count), np.exp(1.5 * rng.random(count))]) / 2
    values = layout.by_sample((heights * (-1) ** np.arange(count)).cumsum())
    return _labelled([rng.sign() * values + rng.normal(size=layout.n)], layout)


def dropouts(rng: Chance) -> Labelled:
    """A channel with a trend or a rhythm that starts late, ends early or pauses, beside others."""
    n = int(rng.between(150, 3000))
    start = int(n * rng.one_of([0, 0, rng.uniform(0.1, 0.5)]))
    end = start + int(n * rng.uniform(0.05, 0.45))
    layout = draw_layout(rng, n - end, n / 10, none=0.6, many=0, episodes=0)
    layout = layout._replace(edges=np.r_[0, end + layout.edges[1:]])
    values = rng.normal(size=n) + rng.between(5, 20) * layout.by_sample(distinct(rng, layout))
    values += rng.maybe(0.8) * np.linspace(0, rng.sign() * rng.between(3, 200), n)
    values += rng.maybe(0.3) * rng.between(1, 10) * season(rng, n, rng.between(6, n / 10))
    values[start:end] = np.nan
    return _labelled([values, *(noise(rng, n, 2) for _ in range(rng.integers(1, 4)))], layout)


def beginnings(rng: Chance) -> Labelled:
    """The first turns of a rhythm or of slow noise, as a live signal is first seen."""
    period = rng.between(30, 400)
    n = int(period * rng.between(0.7, 8))
    layout = Layout(np.array([0, n]), np.zeros(1, np.intp))
    if rng.maybe(0.35):
        return _labelled([remembering(rng, n, period * rng.between(0.03, 3))], layout)
    phase = draw_phase(rng, np.full(n, period), 0.3) + rng.random()
    widths = np.maximum(1.2 / period, [rng.between(0.01, 0.12) for _ in range(rng.integers(1, 4))])
    distances = (phase[:, None] - rng.random(len(widths))) % 1 - 0.5
    values = unit(np.exp(-0.5 * (distances / widths) ** 2) @ rng.normal(0.5, 1, len(widths)))
    values += rng.between(0.05, 2) * smooth(rng, n, period * rng.between(1, 10))
    return _labelled([values + rng.between(0.02, 0.4) * rng.normal(size=n)], layout, "pattern")


def resamplings(rng: Chance) -> Labelled:
    """A rhythm or a trend that goes on while the recorder changes its rate."""
    n = int(rng.between(150, 2500))
    turns = np.sort(rng.uniform(0.1, 0.9, rng.one_of([1, 1, 2])) * n)
    is_slow = (turns.searchsorted(np.arange(n)) + rng.integers(2)) % 2
    times = np.where(is_slow, rng.integers(2, 9), 1).cumsum()
    layout = draw_layout(rng, n, n / 8, none=0.5, many=0, episodes=0)
    period = np.diff(times).max() * rng.between(5, n / 12)
    rates = np.exp(rng.uniform(0.4, 0.9) * layout.by_sample(distinct(rng, layout, 0.2)).clip(-1, 1))
    is_rate, moves = rng.maybe(0.35), np.diff(times, prepend=0)
    wave = np.sin(2 * np.pi * (moves * (rates if is_rate else 1) / period).cumsum())
    wave = wave if is_rate or rng.maybe(0.5) else season(rng, times[-1] + 1, period)[times]
    values = (is_rate or rng.maybe(0.8)) * rng.between(1.5, 20) * wave + rng.normal(size=n)
    values += (not is_rate) * rng.between(5, 20) * layout.by_sample(distinct(rng, layout))
    values += rng.maybe(0.25) * rng.sign() * rng.between(10, 200) * times / times[-1]
    return _labelled([values], layout, "pattern" if is_rate else "level")._replace(times=times)


def bands(rng: Chance) -> Labelled:
    """Values that fall into two or three bands at random, while all of them move or one sets in."""
    n = int(rng.between(100, 3000))
    layout = draw_layout(rng, n, max(40, n / 6), none=0.3, many=0, episodes=0)
    heights = rng.between(10, 60) * np.array([0, rng.sign(), rng.uniform(-1, 1)])
    shares = np.array([1, rng.between(0.15, 1), rng.maybe(0.25) * rng.between(0.15, 1)])
    offsets = rng.choice(heights, n, p=shares / shares.sum())
    if rng.maybe(0.8):
        offsets += rng.between(4.5, 25) * layout.by_sample(distinct(rng, layout, 0.2))
    else:
        layout = layout._replace(states=(np.arange(len(layout.states)) + rng.integers(2)) % 2)
        offsets *= layout.by_sample(np.arange(2))
    return _labelled([offsets + rng.normal(size=n)], layout)


def arrivals(rng: Chance) -> Labelled:
    """Steps and brief episodes among readings that come at random times."""
    n = int(rng.between(100, 2000))
    layout = draw_layout(rng, n, rng.between(5, 20), none=0.25, many=0, episodes=0.5)
    levels = rng.between(6, 50) * layout.by_sample(distinct(rng, layout))
    channels = [levels + remembering(rng, n, rng.between(0.2, 1.5))]
    for _ in range(rng.one_of([0, 0, 1, 1, 2])):
        codes = rng.choice(rng.normal(0, 30, rng.integers(2, 5)), n) + rng.normal(size=n)
        channels.append(codes if rng.maybe(0.5) else noise(rng, n, 2))
    waits = rng.gamma(rng.between(0.6, 5), size=n) + 1e-6
    return _labelled(channels, layout)._replace(times=waits.cumsum())


def gaps(rng: Chance) -> Labelled:
    """A trend or a rhythm that goes on while nothing is recorded, and so seems to jump."""
    n = int(rng.between(150, 3000))
    layout = draw_layout(rng, n, n / 8, none=0.55, many=0, episodes=0)
    start, length = int(n * rng.uniform(0.1, 0.9)), int(n * rng.between(0.03, 1.5))
    times = np.arange(n) + length * (np.arange(n) >= start)
    values = rng.normal(size=n) + rng.between(5, 20) * layout.by_sample(distinct(rng, layout))
    values += rng.maybe(0.55) * rng.sign() * rng.between(10, 200) * times / times[-1]
    wave = season(rng, n + length, rng.between(6, n / 8))[times]
    values += rng.maybe(0.55) * rng.between(1, 10) * wave
    channels = [values, *rng.normal(size=(rng.one_of([0, 0, 1, 2]), n))]
    if len(channels) > 1 and rng.maybe(0.5):  # the others go on
        whole = np.column_stack([np.full(n + length, np.nan), rng.normal(size=n + length)])
        whole[times, 0] = values
        first = start * rng.maybe(0.4) * (np.r_[layout.edges[1:-1], n][0] > start + 10)
        cuts = times[layout.edges[1:-1]] - first
        return Labelled(whole[first:], cuts, "level", np.arange(n + length - first))
    return _labelled(channels, layout)._replace(times=times)


def set_points(rng: Chance) -> Labelled:
    """Exact steps of unequal heights, now far apart and now in a quick run."""
    count = int(rng.between(3, 30))
    lengths = np.exp(rng.uniform(np.log(rng.between(6, 20)), np.log(rng.between(40, 400)), count))
    moves = rng.integers(1, rng.integers(3, 9), count) * rng.choice([-1, 1], count)
    if rng.maybe(0.5):
        run = slice(*np.sort(rng.choice(count + 1, 2, replace=False)))
        lengths[run] = rng.between(8, 25) * rng.uniform(0.8, 1.3, len(lengths[run]))
        moves[run] = np.abs(moves[run]) * rng.sign()
    layout = Layout(np.r_[0, lengths.astype(np.intp).cumsum()], np.arange(count))
    return _labelled([1.0 * layout.by_sample(moves.cumsum())], layout)


def short_logs(rng: Chance) -> Labelled:
    """A few hundred counts or readings with a modest change, and perhaps a wild value."""
    n = int(rng.between(50, 500))
    layout = draw_layout(rng, n, n / 4, none=0.3, many=0, episodes=0)
    levels = layout.by_sample(distinct(rng, layout, 0.2))
    levels = (levels - levels.min()) * rng.between(6, 14) * (2 / layout.lengths.min()) ** 0.5
    kinds = [
        lambda: 1.0 * rng.poisson((rng.between(0.6, 4) + levels / 2) ** 2),
        lambda: levels + rng.normal(size=n),
        lambda: np.exp(0.8 * levels) * rng.normal(size=n),
    ]
    values = rng.one_of(kinds, [3, 2, 1.5])()
    values[rng.integers(n)] += rng.maybe(0.2) * rng.sign() * rng.between(10, 1e4) * values.std()
    return _labelled([values, *(idle(rng, n) for _ in range(rng.one_of([0, 0, 0, 1, 3])))], layout)


def _labelled(channels: list[np.ndarray], layout: Layout, kind: str = "level") -> Labelled:
    return Labelled(np.column_stack(channels), layout.edges[1:-1], kind)
