"""Signals that are plain to the eye, but crowded, brief, wide, exact or of very unequal sizes."""

from collections.abc import Callable

import numpy as np

from benchmarks.auto_signals import Rng
from benchmarks.plain_signals import Plain, _after, _between, _places


def modest_step_in_a_short_series(rng: Rng) -> Plain:
    n = int(rng.integers(80, 160))
    cuts, low = _places(rng, n, 1), rng.uniform(0.7, 1.2)
    rates = rng.permutation([low, low * rng.uniform(3.5, 4.5)])
    return Plain(1.0 * rng.poisson(rates[_after(n, cuts)]), cuts, 5)


def two_bands_that_both_move(rng: Rng) -> Plain:
    n = int(_between(rng, 150, 2000))
    cuts, bands = _places(rng, n, 1), rng.uniform(20, 40) * (rng.random(n) < rng.uniform(0.2, 0.5))
    return Plain(bands + rng.uniform(6, 12) * _after(n, cuts) + rng.normal(size=n), cuts)


def steps_without_noise(rng: Rng) -> Plain:
    lengths = [int(_between(rng, 10, 200)) for _ in range(rng.integers(4, 16))]
    levels = rng.choice([-2, -1, 1, 2, 3], len(lengths)).cumsum() / 4
    return Plain(np.repeat(levels, lengths), np.cumsum(lengths)[:-1].tolist(), 0)


def small_change_before_a_large_one(rng: Rng) -> Plain:
    """Spikes set in, and later the signal dies."""
    n = int(_between(rng, 600, 5000))
    cuts = _places(rng, n, 2)
    spikes = rng.uniform(15, 40) * rng.choice([-1, 0, 0, 1], n) * (np.arange(n) >= cuts[0])
    values = _between(rng, 200, 2000) + rng.normal(size=n) + spikes
    return Plain(values * (np.arange(n) < cuts[1]), cuts, 6)


def one_taller_cycle(rng: Rng) -> Plain:
    period, count = int(_between(rng, 50, 300)), int(rng.integers(10, 25))
    width, start = int(period * rng.uniform(0.3, 0.5)), period * int(rng.integers(3, count - 2))
    values = np.where(np.arange(period * count) % period < width, 4.0, 1)
    values[start : start + width] *= rng.uniform(1.8, 3)
    return Plain(values * rng.uniform(0.9, 1.1, len(values)), [start, start + width], 6)


def season_on_a_trend_with_an_odd_reading(rng: Rng) -> Plain:
    period = int(rng.choice([7, 12, 24]))
    rows = np.arange(period * rng.integers(12, 40))
    values = rows % period + rng.uniform(0, 0.3) * rows + 0.005 * rng.normal(size=len(rows))
    values[rng.integers(len(rows))] += period * rng.uniform(0.4, 1)
    return Plain(values, [])


def episode_at_uneven_times_beside_ids(rng: Rng) -> Plain:
    n = int(_between(rng, 300, 1500))
    (start,), length = _places(rng, n, 1), int(rng.integers(8, 20))
    level = rng.normal(size=n) + rng.uniform(15, 30) * _after(n, [start, start + length])
    ids = rng.choice([1800, 1800, 7300], n) * rng.normal(1, 0.02, n)
    times = rng.exponential(size=n).cumsum()
    return Plain(np.column_stack([level, ids]), [start, start + length], 1, times)


def many_steps(rng: Rng, count: int = 0) -> Plain:
    count = count or int(rng.choice([200, 1000]))
    lengths = rng.integers(*((10, 31) if count == 200 else (25, 76)), count)
    levels = (rng.uniform(10, 30, count) * rng.choice([-1, 1], count)).cumsum()
    values = np.repeat(levels, lengths) + rng.normal(size=lengths.sum())
    return Plain(values, lengths.cumsum()[:-1].tolist(), 1)


def brief_event_in_a_long_signal(rng: Rng) -> Plain:
    n = int(_between(rng, 20_000, 100_000))
    start = int(rng.integers(100, n - 100))
    cuts = [start, start + int(rng.integers(5, 10))]
    return Plain(rng.normal(size=n) + rng.choice([-50, 50]) * _after(n, cuts), cuts, 1)


def step_beside_a_bend(rng: Rng) -> Plain:
    n = int(rng.integers(100, 200))
    step, bend = rng.permutation(_places(rng, n, 2))
    rows = np.arange(n)
    course = np.column_stack([15 * (rows >= step), rng.uniform(1, 3) * (rows - bend).clip(0)])
    return Plain(course + rng.normal(size=(n, 2)), sorted([step, bend]))


def huge_step_beside_clear_ones(rng: Rng) -> Plain:
    n = int(_between(rng, 400, 10_000))
    cuts, levels = _places(rng, n, 3), [0, rng.uniform(10, 40), 0, _between(rng, 1e3, 1e7)]
    values = np.repeat(levels[:: rng.choice([-1, 1])], np.diff([0, *cuts, n]))
    return Plain(values + rng.normal(size=n), cuts, 1)


def change_in_one_of_many_channels(rng: Rng) -> Plain:
    n, d, period = int(_between(rng, 800, 3000)), int(_between(rng, 17, 101)), rng.uniform(12, 30)
    cuts, X = _places(rng, n, 1), rng.normal(size=(n, d))
    after, channel = _after(n, cuts), rng.integers(d)
    if rng.random() < 0.5:
        X[:, channel] *= 4.0**after
    else:
        X[:, channel] += 5 * np.sin(np.cumsum(2 * np.pi / period * (1 + after)))
    return Plain(X, cuts, 20)


def noise_in_many_channels(rng: Rng) -> Plain:
    return Plain(rng.normal(size=(int(_between(rng, 200, 3000)), int(_between(rng, 24, 101)))), [])


def wild_value_before_a_change(rng: Rng) -> Plain:
    n = int(_between(rng, 300, 3000))
    cuts, values = _places(rng, n, 1), rng.normal(size=n)
    if rng.random() < 0.5:
        values *= 4.0 ** _after(n, cuts)
    else:
        values += 200 / n * _after(n, cuts).cumsum()
    values[rng.integers(cuts[0] - 20)] = -999
    return Plain(values, cuts, max(15, n / 50))


def obvious_step(rng: Rng) -> Plain:
    cuts = [int(rng.integers(50, 950))]
    return Plain(10 * _after(1000, cuts) + rng.normal(size=1000), cuts, 0, surer_than=0.9)


def very_few_rows(rng: Rng) -> Plain:
    n = int(rng.integers(8, 13))
    cuts = [int(rng.integers(3, n - 2))]
    return Plain(50 * _after(n, cuts) + rng.normal(size=n), cuts, 0)


HARD: dict[str, Callable[[Rng], Plain]] = {
    make.__name__.replace("_", " "): make
    for make in (
        *(modest_step_in_a_short_series, two_bands_that_both_move, steps_without_noise),
        *(small_change_before_a_large_one, one_taller_cycle, season_on_a_trend_with_an_odd_reading),
        *(episode_at_uneven_times_beside_ids, many_steps, brief_event_in_a_long_signal),
        *(step_beside_a_bend, huge_step_beside_clear_ones, change_in_one_of_many_channels),
        *(noise_in_many_channels, wild_value_before_a_change, obvious_step, very_few_rows),
    )
}
