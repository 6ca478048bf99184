"""Recordings whose trend changes."""

import numpy as np

from training.signals.chance import (
    Chance,
    lagged,
    noise,
    smooth,
    unit,
    wander,
)
from training.signals.cycles import season
from training.signals.layouts import (
    blurred,
    distinct,
    draw_layout,
    draw_length,
)
from training.signals.recorder import Labelled, recorded


def trends(rng: Chance) -> Labelled:
    """Growth with bends, steps and resets, as in economics and in a server's metrics."""
    n = draw_length(rng, 15, 2500)
    layout = draw_layout(
        rng, n, max(3, n / rng.between(8, 80)), none=0.25, many=0.03, episodes=0.05
    )
    count, times = len(layout.states), np.linspace(0, 1, n)
    layout = layout._replace(states=np.arange(count))
    change = rng.one_of(["bend", "step", "both", "reset"], [4, 2.5, 2, 1.2])
    slopes = rng.normal(0, 1) + (change in ("bend", "both")) * 2 * distinct(rng, layout)
    values = layout.by_sample(slopes).cumsum() / layout.typical
    size = 1.0 if change == "bend" else rng.between(0.15, 1.5)
    if change == "reset":
        since = np.arange(n) - layout.by_sample(layout.edges[:-1])
        rates = rng.lognormal(0, rng.one_of([0, 0.3]), count)
        values, size = rng.sign() * since * layout.by_sample(rates) / layout.typical, 0.8
    elif change != "bend":
        jumps = distinct(rng, layout) * size
        values += blurred(rng, layout, layout.by_sample(jumps), 0.2)
    if rng.maybe(0.3):
        values += rng.normal(0, 2) * np.exp(rng.uniform(-2, 3) * (times - 1)).clip(0, 3)
    level = size * rng.between(0.004, 0.2)
    values += level * noise(rng, n, max(1, layout.typical / 15))
    if rng.maybe(0.35):
        values += size * rng.between(0.02, 0.2) * wander(rng, n)
    if rng.maybe(0.4):
        values += size * rng.between(0.04, 0.8) * season(rng, n)
    if rng.maybe(0.2):
        values = np.exp(rng.uniform(0.2, 0.8) * unit(values))
    return recorded(rng, [values], layout.edges, "trend", blemishes=0.6)


def histories(rng: Chance) -> Labelled:
    """Prices and populations, which turn all the time. Only the large turns are changes."""
    n = int(rng.between(15, 900))
    layout = draw_layout(rng, n, max(3, n / 25), none=0.35, many=0, episodes=0.05)
    count = len(layout.states)
    layout = layout._replace(states=np.arange(count))
    moves = layout.by_sample(rng.normal(0, 0.8) + 1.5 * distinct(rng, layout)) / layout.typical
    jumps = rng.normal(size=count) * (rng.random(count) < rng.uniform(0, 0.7))
    course = lagged(moves.cumsum() + layout.by_sample(jumps.cumsum()), n * rng.between(1e-3, 0.02))
    shocks = rng.standard_t(rng.between(2.5, 10), n)
    shocks *= np.exp(rng.uniform(0, 0.9) * smooth(rng, n, n * rng.between(0.03, 0.4)))
    shocks *= layout.by_sample(rng.lognormal(0, 0.5, count))
    wiggles = lagged(lagged(shocks, n * rng.between(0.01, 0.3)), n * rng.between(3e-4, 0.03))
    values = course + rng.between(0.03, 0.3) * unit(wiggles)
    values += rng.maybe(0.3) * rng.between(0.03, 0.4) * season(rng, n)
    if rng.maybe(0.35):
        values = np.exp(rng.uniform(0.3, 1.2) * unit(values))
    return recorded(rng, [values], layout.edges, "trend", blemishes=0.3)
