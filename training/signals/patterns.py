"""Recordings whose rhythm, shape or texture changes."""

import numpy as np

from training.signals.chance import (
    Chance,
    events,
    noise,
    remembering,
    resonant,
    smooth,
    wander,
)
from training.signals.cycles import cycles, draw_phase
from training.signals.layouts import (
    Layout,
    distinct,
    draw_layout,
    draw_length,
)
from training.signals.recorder import Labelled, draw_width, recorded


def rhythms(rng: Chance) -> Labelled:
    """Beats, strides and outlines, whose shape or rate changes, faintly or plainly."""
    n = draw_length(rng, 400, 25_000)
    period = rng.between(max(6, n / 1500), min(n / 12, 100 if rng.maybe(0.6) else 600 + n / 100))
    period = round(period) if rng.maybe(0.5) else period
    layout = draw_layout(rng, n, period * rng.uniform(3, 7), none=0.17, many=0.1, episodes=0.06)
    rates = np.zeros(layout.n_states)
    if rng.maybe(0.3):
        rates = rng.between(0.1, 0.7) * distinct(rng, layout).clip(-2, 2)
    phase = draw_phase(rng, layout.by_sample(np.maximum(3, period * np.exp(rates))), 0.6)
    if rng.maybe(0.6):  # a state begins with a cycle
        cuts = np.searchsorted(phase, phase[layout.edges[1:-1]].round())
        edges = np.r_[0, cuts, n]
        layout = layout._replace(edges=edges) if np.diff(edges).min() > 0 else layout
    variation = rng.between(0.01, 1.2) if rng.maybe(0.5) else rng.uniform(0.15, 1.1)
    needed = variation * (period / layout.typical) ** 0.5  # what chance does to a segment's mean
    difference = max(0.02, needed * rng.between(1.3, 12))
    if rng.maybe(0.2):
        difference = 1 if not rates.any() or rng.maybe(0.5) else 0
    disturbance = rng.between(0.03, 1) * min(0.7, 2 * difference or 0.5)
    channels = []
    for _ in range(draw_width(rng, 0.8, 8)):
        values = cycles(rng, layout, phase, difference, variation)
        values += disturbance * noise(rng, n, period / 4)
        if rng.maybe(0.25):
            values += rng.between(0.1, 4) * wander(rng, n)
        if rng.maybe(0.18):  # as breathing does to a pulse
            values += rng.between(0.05, 1) * resonant(rng, n, period * rng.uniform(3, 8), 3)
            values *= np.exp(rng.uniform(0.05, 0.3) * smooth(rng, n, period * rng.between(2, 10)))
        channels.append(values)
    return recorded(rng, channels, layout.edges, "pattern", blemishes=0.4)


def few_beats(rng: Chance) -> Labelled:
    """So few cycles that each could pass for a segment. They come unevenly, or very evenly."""
    period = rng.between(12, 250)
    n = int(period * rng.between(5, 40))
    layout = draw_layout(rng, n, 4 * period, none=0.5, many=0, episodes=0)
    is_even = rng.maybe(0.35)
    phase = draw_phase(rng, np.full(n, float(round(period))), 1 if is_even else 0.25)
    variation = rng.between(0.01, 0.1) if is_even else rng.between(0.03, 1)
    difference = min(1, variation * rng.between(1, 5))
    values = cycles(rng, layout, phase, difference, variation)
    values += rng.between(0.05, 0.6) * min(0.4, difference) * noise(rng, n, period / 10)
    if not is_even and rng.maybe(0.5):
        values += rng.between(0.2, 4) * smooth(rng, n, period * rng.between(1, 20))
    return recorded(rng, [values], layout.edges, "pattern", blemishes=0.2)


def clear_rhythms(rng: Chance) -> Labelled:
    """A clean wave that changes its rate, size or shape, or stops, sometimes only briefly."""
    n = draw_length(rng, 100, 12_000)
    period = rng.between(5, min(n / 8, 300))
    layout = draw_layout(rng, n, period * rng.uniform(1.5, 4), none=0.15, episodes=0.25)
    change = rng.one_of(["rate", "size", "shape", "stop"], [3, 1.5, 2, 1.5])
    contrast = distinct(rng, layout).clip(-2.5, 2.5)
    periods = period * np.exp((change == "rate") * rng.uniform(0.25, 0.9) * contrast)
    phase = draw_phase(rng, layout.by_sample(np.maximum(3, periods)), 0.75)
    if rng.maybe(0.4):
        phase += layout.by_sample(rng.random(layout.n_states))
    values = 1.4 * np.sin(2 * np.pi * phase)
    if change == "shape" and rng.maybe(0.5):
        values += layout.by_sample(contrast) * np.sin(2 * np.pi * rng.one_of([2, 3]) * phase)
    elif change == "shape" or rng.maybe(0.4):
        own = layout if change == "shape" else layout.unchanging()
        values = cycles(rng, own, np.maximum.accumulate(phase), 1, rng.between(0.01, 0.2))
    if change == "size":
        values *= layout.by_sample(np.exp(rng.uniform(0.5, 1.2) * contrast))
    disturbance = rng.between(0.01, 0.6) * noise(rng, n, 2)
    if change == "stop":
        layout = layout._replace(states=np.arange(len(layout.states)) % 2)
        is_stuck = layout.by_sample(np.array([False, True]))
        values = np.where(is_stuck, rng.normal(0, rng.one_of([0.1, 1, 5])), values)
        disturbance *= np.where(is_stuck, rng.one_of([0, 0.3, 1, 1]), 1)
    return recorded(rng, [values + disturbance], layout.edges, "pattern", blemishes=0.4)


def crowds(rng: Chance) -> Labelled:
    """Dozens to hundreds of plain regimes. Steps that really repeat are one rhythm instead."""
    period, count = rng.between(6, 40), int(rng.between(20, 400))
    has_waves = rng.maybe(0.6)
    usual = period * (rng.between(6, 25) if has_waves else rng.between(1, 10))
    is_one_rhythm = not has_waves and rng.maybe(0.35)
    unevenness = rng.one_of([0, 0.02, 0.05, 0.17], [2, 3, 3, 1.5])
    if not is_one_rhythm:
        unevenness = rng.one_of([0 if has_waves else 0.25, 0.17, 0.4])
    lengths = usual * rng.lognormal(0, unevenness, count)
    turns = np.sort(
        rng.choice(np.arange(8, count - 8, 8), rng.integers(3 if count > 32 else 2), False)
    )
    if is_one_rhythm:
        lengths *= rng.uniform(1.6, 3) ** (np.searchsorted(turns, np.arange(count), "right") % 2)
    kinds = rng.one_of([2, 3, 4, 6])
    states = rng.integers(1, kinds if rng.maybe(0.4) and not is_one_rhythm else 2, count).cumsum()
    layout = Layout(np.r_[0, np.ceil(lengths).cumsum()].astype(np.intp), states % kinds)
    levels = rng.permutation(kinds)[: layout.n_states]
    values = layout.by_sample(levels.astype(float))
    if has_waves:
        rates = layout.by_sample(1 / (period * rng.uniform(1.4, 2.2) ** (levels * 2 / kinds)))
        values = np.sin(2 * np.pi * rates.cumsum() + rng.maybe(0.5) * values * 2)
    values += rng.between(0.03, 0.35) * noise(rng, layout.n, 2)
    edges = np.r_[0, layout.edges[turns], layout.n] if is_one_rhythm else layout.edges
    return recorded(rng, [values], edges, "pattern" if has_waves else "level", blemishes=0.2)


def textures(rng: Chance) -> Labelled:
    """Noise whose size, colour or events change, as in sound, brain waves and vibration."""
    n = draw_length(rng, 150, 30_000)
    scale = rng.between(2.5, max(3, min(200, n / 60)))
    layout = draw_layout(rng, n, 15 + 6 * scale)
    change = rng.one_of(["size", "colour", "events", "correlation"], [3, 4, 2, 0.7])
    contrast = distinct(rng, layout).clip(-2.5, 2.5)
    strength = min(1.5, rng.between(4, 25) * (scale / layout.typical) ** 0.5)
    sizes = layout.by_sample(np.exp(strength * contrast))
    sharpness, envelope = rng.between(0.15, 4), rng.maybe(0.35) * rng.uniform(0.2, 1)

    def texture(length: int, shift: float) -> np.ndarray:
        own = max(2.2, scale * np.exp(shift))
        if change == "colour":
            if sharpness < 0.3:
                return remembering(rng, length, own / 4)
            return resonant(rng, length, own, sharpness)
        calls = events(rng, length, 3 * own, scale * sharpness / 5)
        return calls * (resonant(rng, length, max(2.2, own / 4), 2) if envelope else 1)

    channels, common = list[np.ndarray](), rng.normal(size=n)
    for _ in range(draw_width(rng, 0.7, 8) + (change == "correlation")):
        if change == "size":
            values = sizes * noise(rng, n, scale / 2)
        elif change == "correlation":
            angles = layout.by_sample(np.roll(contrast, len(channels))) * bool(channels)
            values = np.cos(1.3 * angles) * common + np.sin(1.3 * angles) * rng.normal(size=n)
        else:
            shifts = strength * contrast[layout.states]
            values = np.concatenate(list(map(texture, layout.lengths, shifts)))
            values = values * sizes ** (rng.maybe(0.4) * rng.normal())
            values += rng.between(0.01, 0.4) * values.std() * rng.normal(size=n)
        values *= np.exp(envelope * smooth(rng, n, scale * rng.between(1, 4)))
        channels.append(values + rng.maybe(0.15) * values.std() * wander(rng, n))
    return recorded(rng, channels, layout.edges, "level" if change == "size" else "pattern")


def pulses(rng: Chance) -> Labelled:
    """Clean beats whose rate and baseline drift, as a living body's do. That is no change."""
    period = rng.between(25, 250)
    n = int(period * rng.between(8, 250))
    layout = draw_layout(rng, n, 6 * period, none=0.6, many=0, episodes=0.05)
    drift = rng.uniform(0.02, 0.13) * smooth(rng, n, n * rng.between(0.05, 0.6))
    jitter = rng.uniform(0.01, 0.06) * smooth(rng, n, period)
    phase = np.cumsum(np.exp(drift + jitter) / period)
    values = cycles(rng, layout, phase, rng.between(0.2, 0.9), rng.between(0.003, 0.1))
    values += rng.between(0.2, 4) * smooth(rng, n, n * rng.between(0.05, 0.8))
    values += rng.between(0.05, 1) * resonant(rng, n, period * rng.uniform(3, 8), 10)
    values += rng.between(0.03, 0.3) * rng.normal(size=n)
    return recorded(rng, [values], layout.edges, "pattern", blemishes=0.2)


def machines(rng: Chance) -> Labelled:
    """A jagged cycle that repeats almost exactly, so that a very faint change shows."""
    period = int(rng.between(15, 150))
    n = int(period * rng.between(15, 100))
    layout = draw_layout(rng, n, 5 * period, none=0.35, many=0, episodes=0)
    disturbance, roughness = rng.between(0.005, 0.2), rng.between(0.1, 5)
    base, *others = (remembering(rng, period, roughness) for _ in range(layout.n_states + 1))
    shapes = base + disturbance * rng.between(0.5, 3) * np.array(others)
    values = shapes[layout.by_sample(np.arange(layout.n_states)), np.arange(n) % period]
    return recorded(rng, [values + disturbance * rng.normal(size=n)], layout.edges, "pattern", 0)


def marathons(rng: Chance) -> Labelled:
    """Thousands of cycles with few changes or none, or every long rhythm would seem a crowd."""
    n = int(rng.between(8000, 70_000) if rng.maybe(0.6) else rng.between(65_536, 130_000))
    period = rng.between(5, 120)
    period = round(period) if rng.maybe(0.5) else period
    layout = draw_layout(rng, n, 20 * period, none=0.55, many=0.03, episodes=0.07)
    rates = np.exp(rng.uniform(0.2, 0.8) * distinct(rng, layout).clip(-2, 2))
    phase = draw_phase(rng, layout.by_sample(np.maximum(3, period * rates)), 0.75)
    values = np.sin(2 * np.pi * phase)
    if rng.maybe(0.3):
        values = cycles(rng, layout, phase, rng.between(0.1, 1), rng.between(0.01, 0.4))
    values += rng.between(0.02, 0.6) * noise(rng, n, 2)
    return recorded(rng, [values], layout.edges, "pattern", blemishes=0.2)
