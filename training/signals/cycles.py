"""Shapes that repeat: seasons, beats and strides."""

import numpy as np

from training.signals.chance import Chance, smooth, unit
from training.signals.layouts import Layout, distinct

GRID = 256  # points of one cycle
PHASES = np.arange(GRID) / GRID
VARIATIONS = 4  # ways in which one cycle differs from the next


def draw_shape(rng: Chance, period: float) -> np.ndarray:
    def harmonics(most: float, decay: float) -> np.ndarray:
        orders = np.arange(1, max(2, int(min(most, period / 2, GRID / 2))))
        weights = rng.normal(size=(len(orders), 2)) @ [1, 1j] / orders**decay
        return np.fft.irfft(np.r_[0, weights], GRID)

    def bumps() -> np.ndarray:
        count = int(rng.between(1, 7))
        widths = np.maximum(rng.between(0.01, 0.12) * rng.lognormal(0, 0.6, count), 0.4 / period)
        distances = (PHASES[:, None] - rng.random(count)) % 1 - 0.5
        return np.exp(-0.5 * (distances / widths) ** 2) @ rng.normal(0.5, 1, count)

    def plateaus() -> np.ndarray:
        knots = np.sort(rng.random(int(rng.between(2, 6))))
        levels = rng.normal(size=len(knots))[np.searchsorted(knots, PHASES) % len(knots)]
        edge = np.exp(-0.5 * (np.arange(GRID // 2 + 1) * rng.between(0.005, 0.25)) ** 2)
        return np.fft.irfft(np.fft.rfft(levels + 0.01 * np.sin(7 * PHASES)) * edge)

    def ramps() -> np.ndarray:
        count = int(rng.between(2, 7))
        return np.interp(PHASES, rng.random(count), rng.normal(size=count), period=1)

    def ringing() -> np.ndarray:
        turns = rng.between(2, max(2, min(30, period / 4)))
        return np.sin(2 * np.pi * turns * PHASES) * np.exp(-PHASES * rng.between(2, 15))

    kinds = [
        lambda: harmonics(2, 0),
        lambda: harmonics(rng.between(3, 40), rng.uniform(0.2, 2.2)),
        *(bumps, plateaus, ramps, ringing),
    ]
    return unit(rng.one_of(kinds, [1.5, 4, 3, 1.3, 1, 0.5])())


def season(rng: Chance, n: int, period: float | None = None) -> np.ndarray:
    """One that keeps time, as the calendar does."""
    if period is None:
        usual = [one for one in (4, 7, 7, 12, 12, 24, 24, 48, 52, 96, 168, 288) if n >= 3 * one]
        period = rng.one_of(usual) if usual and rng.maybe(0.5) else rng.between(4, n / 2.5)
    shape = draw_shape(rng, period)
    if n < 10 * period:  # a few plateaus or ramps would rightly be taken for segments
        shape = unit(np.fft.irfft(np.fft.rfft(shape)[: rng.integers(2, 5)], GRID))
    if rng.maybe(0.5) or n < 5 * period:
        shape = unit(np.sin(2 * np.pi * PHASES) + rng.uniform(0, 0.5) * shape)
    values = _at(shape[None], 0, np.arange(n) / period + rng.random())
    if rng.maybe(0.15) and n > 21 * period:  # weekends
        values += (np.arange(n) / period % 7 < 2) * (rng.normal() - rng.random() * values)
    return values * (1 + rng.maybe(0.4) * rng.uniform(0, 0.25) * smooth(rng, n, period))


def draw_phase(rng: Chance, periods: np.ndarray, steadiness: float) -> np.ndarray:
    """Cycles gone by at each sample. The rate is exact with the probability `steadiness`."""
    n, usual = len(periods), float(np.median(periods))
    rate = 1 / periods
    if not rng.maybe(steadiness):
        rate = rate * np.exp(rng.between(0.01, 0.25) * smooth(rng, n, usual * rng.between(0.5, 3)))
        drift = smooth(rng, n, rng.between(min(4 * usual, n), n))
        rate = rate * np.exp(rng.maybe(0.6) * rng.between(0.01, 0.15) * drift)
    return rate.cumsum() - rate[0] + 1e-9


def cycles(
    rng: Chance, layout: Layout, phase: np.ndarray, difference: float, variation: float
) -> np.ndarray:
    """A shape for each state, `difference` apart, from which each cycle departs by `variation`."""
    period, cycle = layout.n / (phase[-1] + 1e-9), phase.astype(np.intp)
    base, n_cycles = draw_shape(rng, period), cycle[-1] + 1
    n_shapes = min(layout.n_states, 12)
    shapes = np.array([_altered(rng, base, period, difference) for _ in range(n_shapes)])
    state = layout.by_sample(np.arange(layout.n_states) % n_shapes)

    def by_cycle(size: float) -> np.ndarray:
        values = rng.standard_t(5, n_cycles + 1)
        if is_sluggish:  # as when one person or machine makes several cycles in a row
            values += 0.8 * smooth(rng, n_cycles + 1, rng.between(1, 5))
        return size * (
            np.interp(phase, np.arange(n_cycles + 1), values) if flows else values[cycle]
        )

    flows, is_sluggish = rng.maybe(0.5), rng.maybe(0.25)
    warp = by_cycle(variation * rng.between(0.01, 0.2))
    values = _at(shapes, state, phase + warp * (np.sin(np.pi * phase) if rng.maybe(0.5) else 1))
    values *= np.exp(by_cycle(variation * rng.between(0.05, 0.5)))
    for _ in range(VARIATIONS):
        values += by_cycle(variation / 2) * _at(draw_shape(rng, period)[None], 0, phase)
    if rng.maybe(0.25):  # some cycles are of another sort altogether
        is_odd = (rng.random(n_cycles) < rng.between(0.02, 0.5))[cycle]
        values += is_odd * rng.between(0.5, 3) * variation * _at(base[None, ::-1], 0, phase)
    if not flows and rng.maybe(0.7):  # as if cut out one by one, and each scaled
        counts = np.maximum(np.bincount(cycle), 1)
        values -= (np.bincount(cycle, values) / counts)[cycle]
        return values / np.sqrt(np.bincount(cycle, values**2) / counts + 1e-3)[cycle]
    if rng.maybe(0.4):
        values *= layout.by_sample(np.exp(min(difference, 0.8) * distinct(rng, layout)))
    return values


def _altered(rng: Chance, base: np.ndarray, period: float, difference: float) -> np.ndarray:
    if difference >= 1:
        return draw_shape(rng, period)
    change = draw_shape(rng, period)
    if rng.maybe(0.3):  # the same shape in another timing
        change = unit(np.gradient(base) * np.sin(2 * np.pi * (PHASES + rng.random())))
    return unit(base + difference * rng.lognormal(0, 0.3) * change)


def _at(shapes: np.ndarray, which: np.ndarray | int, phase: np.ndarray) -> np.ndarray:
    places = phase % 1 * GRID
    index = places.astype(np.intp)
    here, onward = shapes[which, index % GRID], shapes[which, (index + 1) % GRID]
    return here + (places - index) * (onward - here)
