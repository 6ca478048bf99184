"""Recordings whose level changes, or in which nothing does."""

import numpy as np

from training.signals.chance import (
    Chance,
    events,
    lagged,
    noise,
    remembering,
    resonant,
    unit,
    wander,
)
from training.signals.cycles import season
from training.signals.layouts import (
    Layout,
    blurred,
    distinct,
    draw_layout,
    draw_length,
)
from training.signals.recorder import Labelled, draw_width, idle, recorded


def steps(rng: Chance) -> Labelled:
    """Levels in noise, perhaps beneath a season or a drift."""
    n = draw_length(rng, 20, 12_000)
    layout = draw_layout(rng, n, rng.between(3, 8), many=0.22, episodes=0.22)
    memory = max(1, min(layout.typical / 12, n / 25))
    height = rng.between(max(0.4, 7 / layout.typical**0.5), 14)
    channels = []
    for index in range(draw_width(rng, 0.7, 10)):
        levels = height * distinct(rng, layout, rng.uniform(0.2, 1))
        if index and rng.maybe(0.5):
            levels = height * rng.random() * rng.normal(size=layout.n_states)
        values = noise(rng, n, min(memory, height**2 * memory / 8))
        if rng.maybe(0.3):
            values *= layout.by_sample(rng.lognormal(0, 0.4, layout.n_states))
        values += blurred(rng, layout, layout.by_sample(levels), 0.1)
        if rng.maybe(0.35):
            values += max(1, height * rng.between(0.1, 2)) * season(rng, n)
        if rng.maybe(0.2):
            values += height * rng.between(0.05, 0.6) * wander(rng, n)
        channels.append(values)
    return recorded(rng, channels, layout.edges, "level")


def incidents(rng: Chance) -> Labelled:
    """What a dashboard shows at a glance: an outage, a spike that lasts, a change just now."""
    n = draw_length(rng, 40, 12_000)
    layout = draw_layout(rng, n, rng.between(4, 12), none=0.1, many=0.05, episodes=0.45)
    if rng.maybe(0.3):
        recent = n - int(rng.between(4, max(14, n / 50)))
        edges = np.r_[layout.edges[layout.edges < recent * rng.one_of([1e-3, 0.9])], recent, n]
        layout = Layout(edges, np.arange(len(edges) - 1))
    if rng.maybe(0.5):
        layout = layout._replace(states=np.arange(len(layout.states)) % 2)
    usual = noise(rng, n, max(1, min(10, layout.typical / 20)))
    if rng.maybe(0.55):
        usual = season(rng, n) + rng.between(0.03, 0.6) * usual
    sizes = np.where(np.arange(layout.n_states) > 0, rng.one_of([1, 1, 0.05, 0.4, 2]), 1)
    height = rng.between(max(1.5, 10 / layout.lengths.min() ** 0.5), 16)
    values = usual * layout.by_sample(sizes) + height * layout.by_sample(distinct(rng, layout, 0.3))
    values += rng.maybe(0.2) * rng.between(0.2, 2) * wander(rng, n)
    values += rng.between(0.01, 0.2) * rng.normal(size=n)
    return recorded(rng, [values], layout.edges, "level", blemishes=0.4)


def delays(rng: Chance) -> Labelled:
    """A floor that shifts, under spikes, congestion and failed readings, as in networks."""
    n = draw_length(rng, 500, 15_000)
    layout = draw_layout(rng, n, 4, none=0.1, many=0.5, episodes=0.25)
    height, count = rng.between(3, 100), layout.n_states
    levels = height * distinct(rng, layout, 1.5).clip(-20, 20) * rng.lognormal(0, 0.5)
    is_congested = rng.random(count) < rng.uniform(0, 0.4)
    values = noise(rng, n, 3) * layout.by_sample(rng.lognormal(0, rng.uniform(0, 0.5), count))
    values += layout.by_sample(is_congested) * height * events(rng, n, rng.between(1, 6), 0.7)
    values += layout.by_sample(levels)
    values += height * rng.between(0.3, 10) * events(rng, n, rng.between(8, 600), 0.5)
    if rng.maybe(0.5):  # busy hours, and small shifts that nobody would mark
        busy = np.maximum(season(rng, n, rng.between(20, n / 8)), 0)
        values += busy * rng.exponential(height * rng.between(0.03, 0.6), n)
    if rng.maybe(0.5):
        shifts = rng.normal(size=n) * (rng.random(n) < rng.between(1, 30) / n)
        values += height * rng.between(0.02, 0.15) * lagged(shifts.cumsum(), 0.1)
    values[rng.random(n) < rng.maybe(0.6) * rng.between(3e-4, 0.02)] = values.min() - 9 * height
    return recorded(rng, [values * rng.sign()], layout.edges, "level", blemishes=0.2)


def plants(rng: Chance) -> Labelled:
    """Sensors of a machine or a building: a few follow its state, each in its way; most drift."""
    n = draw_length(rng, 200, 12_000)
    layout = draw_layout(rng, n, max(8, n / 300), none=0.15, many=0.25, episodes=0.2)
    memory, share = max(1, layout.typical / 15), rng.uniform(0.05, 0.8)
    channels = []
    for index in range(int(rng.between(2, 14))):
        if index and not rng.maybe(share):
            channels.append(idle(rng, n))
            continue
        states = layout.by_sample(distinct(rng, layout, 0.7))
        values, height = noise(rng, n, memory), rng.between(2 - 1.5 * bool(index), 25)
        response = rng.one_of(["level", "lag", "size", "slope"], [4, 2.5, 1, 0.6 * bool(index)])
        if response == "size":
            values *= np.exp(states.clip(-2, 2))
        elif response == "slope":
            values += 3 * height * unit(states.cumsum())
        else:
            lag = layout.typical * rng.between(0.01, 0.15 + bool(index))
            values += height * (lagged(states, lag) if response == "lag" else states)
        values += rng.maybe(0.5) * height * rng.between(0.05, 0.5) * wander(rng, n)
        values += rng.maybe(0.15) * height * rng.between(0.1, 0.7) * season(rng, n)
        channels.append(values)
    return recorded(rng, channels, layout.edges, "level")


def strata(rng: Chance) -> Labelled:
    """Layers of very uneven thickness that are rough at every scale, as in the ground."""
    n = draw_length(rng, 300, 12_000)
    layout = draw_layout(rng, n, rng.between(3, 15), none=0.03, many=0.6, episodes=0.1)
    roughness, blur = rng.between(0.12, 0.6), rng.between(0.3, 5)
    channels = []
    for _ in range(draw_width(rng, 0.3, 8)):
        rough = sum(remembering(rng, n, m) for m in np.geomspace(1, layout.typical / 2, 3)) / 1.7
        rough *= layout.by_sample(rng.lognormal(0, 0.5, layout.n_states))
        values = layout.by_sample(distinct(rng, layout, 0.8)) * rng.uniform(0.4, 1)
        values += roughness * (rough + rng.random() * wander(rng, n))
        channels.append(lagged(lagged(values, blur)[::-1], blur)[::-1])
    return recorded(rng, channels, layout.edges, "level", blemishes=0.5)


def features(rng: Chance) -> Labelled:
    """Many features of frames, of which each state has a cloud or a path of its own."""
    n = int(rng.between(100, 20_000))
    d = int(rng.between(8, min(150, 6e5 / n)))
    layout = draw_layout(rng, n, max(8, n / 200), none=0.1, many=0.35, episodes=0.05)
    hidden, memory = int(rng.between(2, 12)), rng.between(0.2, layout.typical / 6)
    period = rng.between(4, layout.typical / 1.5)
    paths = np.array([remembering(rng, n, memory) for _ in range(hidden)])
    if rng.maybe(0.4):
        paths = np.array([resonant(rng, n, max(2.5, period / (1 + i)), 2) for i in range(hidden)])
    mixing, own = rng.normal(size=(d, hidden)), rng.random()
    apart = rng.between(max(0.15, 3 * (max(1, memory) / layout.typical) ** 0.5), 3)
    values = layout.by_sample(apart * rng.normal(size=(layout.n_states, d))).T
    for start, end in zip(layout.edges[:-1], layout.edges[1:], strict=True):
        turned = (1 - own) * mixing + own * rng.normal(size=(d, hidden))
        values[:, start:end] += turned @ paths[:, start:end] / hidden**0.5
    values += rng.between(0.05, 1.5) * rng.normal(size=(d, n))
    values[int(d * rng.between(0.05, 8)) + 1 :] = 0  # features that say nothing
    values += 0.03 * rng.normal(size=(d, n))
    if rng.maybe(0.3):
        values = np.maximum(values, rng.uniform(-1, 1))
    return Labelled(values.T, layout.edges[1:-1], "level")


def calm(rng: Chance) -> Labelled:
    """Nothing changes, however much goes on."""
    n = draw_length(rng, 20, 20_000)
    channels = [idle(rng, n) for _ in range(draw_width(rng, 0.8, 8))]
    return recorded(rng, channels, np.array([0, n]), "level")


def readouts(rng: Chance) -> Labelled:
    """With no noise at all, or hardly more than rounding: set points, counters, toy examples."""
    n = int(rng.between(12, 5000))
    layout = draw_layout(rng, n, max(3, n / rng.between(6, 100)), none=0.2, many=0.08)
    levels = (distinct(rng, layout) * rng.between(1, 8)).round()
    if (np.diff(levels[layout.states]) == 0).any():
        levels = rng.permutation(layout.n_states).astype(float)
    values = layout.by_sample(levels)
    style = rng.one_of(["flat", "rounded", "bent", "ramp", "season"], [4, 4, 1.5, 0.7, 1])
    if style == "rounded":
        values = np.round(values + rng.uniform(0.12, 0.4) * rng.normal(size=n))
    elif style == "bent":
        values = values.cumsum()
    elif style == "ramp":
        values += np.linspace(0, rng.normal(0, 5), n)
    elif style == "season":
        values += rng.between(0.2, 1) * season(rng, n)
    values += rng.maybe(0.25) * rng.between(1e-4, 0.03) * rng.normal(size=n)
    return recorded(rng, [values], layout.edges, "trend" if style == "bent" else "level", 0)


def spectra(rng: Chance) -> Labelled:
    """The strength of many bands of frequency, each like its neighbours and never below zero."""
    n, d = int(rng.between(500, 15_000)), int(rng.between(17, 64))
    layout = draw_layout(rng, n, n / 60, none=0.05, many=0.3, episodes=0.05)
    blur = np.exp(-0.5 * ((np.arange(d)[:, None] - np.linspace(0, d, 10)) * 10 / d) ** 2)
    loudness = rng.uniform(0.3, 1) * distinct(rng, layout)[:, None]
    profiles = loudness + rng.uniform(0.2, 0.8) * rng.normal(size=(layout.n_states, 10))
    memory = rng.between(0.5, layout.typical / 20)
    flicker = np.column_stack([remembering(rng, n, memory * (1 + band) / 4) for band in range(10)])
    bursts = events(rng, n, layout.typical * rng.between(0.1, 2), 2 * memory)[:, None]
    strengths = np.exp(layout.by_sample(profiles) + 0.5 * flicker) + rng.between(0.3, 5) * bursts
    return Labelled(strengths @ blur.T, layout.edges[1:-1], "level")


def vigils(rng: Chance) -> Labelled:
    """Long noise with a memory, whose many swings are no crowd of steps. It seldom has a step."""
    n = int(rng.between(5000, 70_000) if rng.maybe(0.5) else rng.between(65_536, 200_000))
    memory = rng.between(1, 200)
    layout = draw_layout(rng, n, 10 * memory, none=0.65, many=0.03, episodes=0.1)
    height = rng.between(10 * (memory / layout.lengths.min()) ** 0.5, 6)
    values = remembering(rng, n, memory) + height * layout.by_sample(distinct(rng, layout))
    return recorded(rng, [values], layout.edges, "level", blemishes=0.1)
