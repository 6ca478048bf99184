"""Recordings of bodies that rest and move."""

import numpy as np

from training.signals.chance import (
    Chance,
    lagged,
    noise,
    remembering,
    smooth,
)
from training.signals.cycles import cycles, draw_phase
from training.signals.layouts import (
    Layout,
    draw_layout,
    draw_length,
    glide,
    with_transitions,
)
from training.signals.recorder import Labelled, draw_width, recorded


def activities(rng: Chance) -> Labelled:
    """A body that rests, repeats a movement or fidgets, each in a posture of its own."""
    n = int(rng.between(1500, 30_000))
    period = rng.between(max(8, n / 700), n / 60) if rng.maybe(0.55) else n / rng.between(22, 90)
    layout = draw_layout(rng, n, rng.uniform(1.5, 3) * period, none=0.05, many=0.5, episodes=0.07)
    count = layout.n_states
    manner = rng.choice(3, count, p=rng.dirichlet([1.3, 3, 0.7]))  # rest, rhythm, fidgeting
    visits = np.bincount(layout.states)
    if visits.max() > max(2, len(layout.states) / 3):  # pauses between bouts
        manner[visits.argmax()] = rng.one_of([0, 0, 1, 2])
    ends, progress = with_transitions(rng, layout, period * rng.between(0.3, 3))
    is_moving = progress % 1 > 0
    phase = draw_phase(rng, layout.by_sample(period * rng.lognormal(0, 0.3, count)), 0.05)
    vigour = rng.lognormal(0, 0.5, count) * np.where(manner == 0, rng.between(0.01, 0.35), 1)
    posture, variation = rng.between(0.2, 4), rng.between(0.08, 0.7)
    is_marked = rng.maybe(0.35) and posture > 1  # whether a transition is a segment of its own
    is_upright = rng.random(count) < rng.random()
    channels = []
    for _ in range(draw_width(rng, 0.1, 8)):
        rhythm = cycles(rng, layout, phase, rng.one_of([0.5, 1, 1]), variation)
        fidget = smooth(rng, n, period * rng.between(0.1, 0.6))
        fidget *= np.exp(0.5 * smooth(rng, n, period))
        values = np.where(layout.by_sample(manner == 1), rhythm, fidget)
        values *= glide(layout, vigour * rng.lognormal(0, 0.5, count), progress)
        values += is_moving * rng.between(0.1, 1) * fidget * (1 + is_marked)
        postures = rng.normal(size=count) * np.where(is_upright, 0.1, 1)
        values += rng.maybe(0.75) * posture * glide(layout, postures, progress)
        values += rng.between(0.01, 0.25) * smooth(rng, n, period * rng.between(1, 10))
        channels.append(values + rng.between(0.005, 0.15) * rng.normal(size=n))
    middles = (layout.edges[1:-1] + ends) // 2
    edges = np.union1d(layout.edges, ends) if is_marked else np.r_[0, middles, n]
    return recorded(rng, channels, edges, "pattern", blemishes=0.3)


def exercises(rng: Chance) -> Labelled:
    """Joints in a few slow repetitions of one movement after another. Some carry on as before."""
    period = rng.between(25, 250)
    layout = draw_layout(rng, int(period * rng.between(20, 80)), 1.8 * period, 0.03, 0.6, 0)
    n, count = layout.n, layout.n_states
    ends, progress = with_transitions(rng, layout, period * rng.between(0.1, 0.8))
    rates = rng.lognormal(0, 0.35, count) * np.maximum(1, 2.5 * period / layout.typical)
    phase = draw_phase(rng, layout.by_sample(period / rates), 0)
    channels = []
    for _ in range(draw_width(rng, 0.05, 6)):
        sizes, shifts = rng.lognormal(0, rng.uniform(0.3, 0.9), count), rng.random(count)
        angles = 2 * np.pi * (phase + glide(layout, shifts, progress))
        overtone = glide(layout, rng.normal(0, 0.35, count), progress) * np.sin(2 * angles + 1)
        values = (np.sin(angles) + overtone) * glide(layout, sizes, progress)
        values *= np.exp(rng.uniform(0.05, 0.25) * smooth(rng, n, period))
        values += glide(layout, rng.normal(0, rng.uniform(0.2, 1), count) * sizes, progress)
        values += rng.between(0.04, 0.3) * smooth(rng, n, period * rng.between(0.1, 1.5))
        channels.append(values + rng.between(0.002, 0.08) * rng.normal(size=n))
    edges = np.r_[0, (layout.edges[1:-1] + ends) // 2, n]
    return recorded(rng, channels, edges, "pattern", blemishes=0.1)


def movements(rng: Chance) -> Labelled:
    """Rests or slow pursuits between quick moves, each a segment, as of an eye or a robot."""
    n = draw_length(rng, 300, 12_000)
    layout = draw_layout(rng, n, 25, none=0.03, many=0.65, episodes=0.02)
    layout = layout._replace(states=np.arange(len(layout.states)))
    length = max(2, layout.typical * rng.between(0.02, 0.2))
    ends, progress = with_transitions(rng, layout, length)
    sizes = rng.lognormal(0, rng.uniform(0.3, 1), layout.n_states)
    level, pursuit = rng.between(0.003, 0.1), rng.maybe(0.4) * rng.between(0.1, 3)
    channels = []
    for _ in range(draw_width(rng, 0.25, 4)):
        jumps = sizes * rng.normal(size=layout.n_states)
        values = glide(layout, jumps.cumsum() if rng.maybe(0.5) else jumps, progress)
        if rng.maybe(0.5):  # it overshoots
            values += rng.uniform(0.3, 2) * (values - lagged(values, length / 4))
        speeds = rng.normal() + rng.random() * rng.normal(size=layout.n_states)
        values += pursuit * layout.by_sample(speeds).cumsum() / layout.typical
        values += level * rng.between(0.3, 3) * remembering(rng, n, layout.typical)
        twitches = rng.normal(size=n) * (rng.random(n) < rng.between(0.2, 3) / layout.typical)
        values += rng.between(0.01, 0.1) * lagged(
            twitches.cumsum(), length / 3
        )  # too small to mark
        unrest = np.exp(rng.uniform(0, 0.6) * smooth(rng, n, layout.typical / 2))
        channels.append(
            values + level * unrest * lagged(noise(rng, n, length / 2), rng.between(0.2, 2))
        )
    edges = np.union1d(layout.edges, ends) if length > 4 else layout.edges
    return recorded(rng, channels, edges, "level", blemishes=0.4)


def outings(rng: Chance) -> Labelled:
    """Bouts of similar rhythms with brief pauses, before or after postures that dwarf them."""
    period, count = rng.between(12, 70), int(rng.between(4, 16))
    bouts = period * rng.between(6, 25) * rng.lognormal(0, 0.35, count)
    pauses = period * rng.between(1.5, 6) * rng.lognormal(0, 0.5, count)
    is_resting = np.arange(count) < rng.maybe(0.7) * rng.uniform(0.2, 0.6) * count
    edges = np.r_[0, np.column_stack([bouts, pauses]).cumsum()[:-1]].astype(np.intp)
    kinds = np.where(is_resting, 0, rng.integers(1, rng.integers(2, 5), count))
    states = np.column_stack([kinds, np.zeros(count, np.intp)]).ravel()[:-1]
    layout, n = Layout(edges, states), int(edges[-1])
    index = np.repeat(np.arange(len(states)), layout.lengths)
    progress = (np.arange(n) - edges[index]) / layout.lengths[index]
    is_pause = index % 2 == 1
    rates = rng.lognormal(0, 0.15, layout.n_states)
    phase = draw_phase(rng, layout.by_sample(period * rates), 0)
    vigour = layout.by_sample(np.r_[0, rng.lognormal(0, 0.25, layout.n_states)])
    vigour = lagged(vigour + is_pause * rng.uniform(0.1, 0.5), period * rng.between(0.1, 0.7))
    difference, variation = rng.uniform(0.2, 0.9), rng.between(0.15, 0.6)
    channels = []
    for _ in range(draw_width(rng, 0.15, 7)):
        values = cycles(rng, layout, phase, difference, variation) * vigour
        turns = rng.maybe(0.4) * rng.normal(0, 2.5, len(states))
        values += is_pause * turns[index] * np.sin(np.pi * progress) ** 2
        values += (
            (0.03 + 0.3 * vigour) * rng.random() * smooth(rng, n, period * rng.between(0.3, 3))
        )
        postures = rng.normal(size=count) * np.where(is_resting, rng.between(0.3, 6), 0.05)
        values += np.interp(index // 2 + is_pause * progress, np.arange(count), postures)
        channels.append(values + rng.between(0.01, 0.1) * rng.normal(size=n))
    return recorded(rng, channels, edges, "pattern", blemishes=0.2)
