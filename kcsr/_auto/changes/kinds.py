"""What changed at a cut, and in which channel.

Each kind of change is a small model, fitted to each channel. Its gain is about the square of how
many standard errors it finds, so gains compare across kinds and units.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kcsr._auto.changes.excerpts import Excerpt
from kcsr._auto.changes.rhythm import Floats, Rhythm, find_rhythm, residuals

FAINT, PLAIN = 12.0, 25.0  # gains: less is chance, and more is beyond doubt
NEARBY = (16, 128)  # steps each side of a cut, over which even a curved trend is nearly straight
PRICE = 6.0  # the gain that a further term of a model must bring
WOBBLE = 0.1  # by which one cycle of a steady rhythm may differ from the next
LEAST_RATIO = 1.2  # of two spreads that count as different
PARTS = 16  # of a side, whose means show how far its noise wanders
# Which terms a trend has: a level, a slope, a step at the cut and a bend at the cut.
MODELS = {
    "flat": (1, 0, 0, 0),
    "line": (1, 1, 0, 0),
    "step": (1, 0, 1, 0),
    "step in a line": (1, 1, 1, 0),
    "bend": (1, 1, 0, 1),
    "two lines": (1, 1, 1, 1),
}


class Change(NamedTuple):
    gain: float
    kind: str = "shape"
    before: float = np.nan
    after: float = np.nan


def describe(excerpts: list[Excerpt]) -> tuple[int, Change]:
    """The channel that changes most, and how. If none clearly does, the first changes in shape."""
    best = excerpts[0].channels[0], Change(FAINT)
    for excerpt in excerpts:
        for channel, times, values in excerpt.recorded():
            change = _in_channel(times, values, excerpt.is_averaged)
            best = max(best, (channel, change), key=lambda pair: pair[1].gain)
        if best[1].gain >= PLAIN:  # no need for the means, in which quick rhythms look slow
            break
    return best


def _in_channel(times: Floats, values: Floats, is_averaged: bool) -> Change:
    is_after = times >= 0
    if is_after.all() or not is_after.any():
        return Change(0)
    low, high = float(values.min()) / 2, float(values.max()) / 2  # halves cannot overflow
    middle, size = low + high, high - low
    if not size:
        return Change(0)
    x = (values - middle) / size

    sides = [~is_after, is_after]
    rhythms = [find_rhythm(times[side], x[side], _line(times[side])) for side in sides]
    lines = np.hstack([_line(times) * side[:, None] for side in sides])
    season, found = np.zeros(len(x)), []
    if rhythms[0] and rhythms[1]:
        found.append(_of_rhythm(rhythms[0], rhythms[1]))
        if found[0].gain < PLAIN:
            season = np.r_[rhythms[0].season, rhythms[1].season]
    elif shared := find_rhythm(times, x, lines):  # a side may be too short to show it alone
        season = shared.season

    for change in _of_trend(times, x - season):
        origin = middle if change.kind == "level" else 0
        found.append(_in_units(change, size, origin))
    swings = residuals(lines, x)
    # Means have another spread than their samples, and another waveform brings its own.
    if not is_averaged and (season.any() or not all(rhythms)):
        noise = residuals(lines, x - season)
        found.append(_in_units(_of_spread(swings, noise, is_after), size, 0))
    best = max(found, key=lambda change: change.gain)
    if best.gain < PLAIN and not any(rhythms):
        jump = _in_units(_of_jump(times, x), size, middle)
        best = max(best, jump, _of_memory(times, swings), key=lambda change: change.gain)
    return best


def _in_units(change: Change, size: float, origin: float) -> Change:
    before, after = (origin + size * float(value) for value in (change.before, change.after))
    return change._replace(before=before, after=after)


def _of_rhythm(before: Rhythm, after: Rhythm) -> Change:
    weight = 1 / (1 / before.cycles + 1 / after.cycles) / WOBBLE**2
    stretch = np.log(after.period / before.period) ** 2
    if weight * stretch >= FAINT:
        return Change(weight * stretch, "rhythm", before.period, after.period)
    return Change(weight * max(0, before.unlike(after) - 3 * WOBBLE**2))


def _of_trend(times: Floats, x: Floats) -> Iterator[Change]:
    yield _step_or_bend(times, x)
    step = np.median(np.diff(times))
    for reach in NEARBY:
        is_near = np.abs(times) <= reach * step
        if not is_near.all() and min((times[is_near] < 0).sum(), (times[is_near] >= 0).sum()) > 2:
            near = _step_or_bend(times[is_near], x[is_near])
            if near.kind == "level":  # up close, any curve looks like a bend
                yield near


def _step_or_bend(times: Floats, x: Floats) -> Change:
    is_after, span = times >= 0, np.abs(times).max()
    terms = np.hstack([_line(times), _line(times) * is_after[:, None]])
    products, sums = terms.T @ terms, x @ terms
    count = _independent(residuals(terms, x), is_after)
    weights, misfits = {}, {}
    for name, used in MODELS.items():
        weights[name] = np.linalg.lstsq(products * np.outer(used, used), sums * used)[0]
        misfits[name] = count * np.log(np.square(x - terms @ weights[name]).mean() + 1e-14)
    best = min(list(MODELS)[2:], key=lambda name: misfits[name] + PRICE * sum(MODELS[name]))
    is_flat = best == "step" and misfits["step"] < misfits["line"]
    gain = misfits["flat" if is_flat else "line"] - misfits[best]
    level, slope, step, bend = weights[best]
    if best == "bend" or (best == "two lines" and misfits["bend"] < misfits["step in a line"]):
        return Change(gain, "slope", slope / span, (slope + bend) / span)
    return Change(gain, "level", level, level + step)


def _of_spread(swings: Floats, noise: Floats, is_after: np.ndarray) -> Change:
    """Of all that moves around the trend, or of the noise on a season: whichever changes more."""
    floor = WOBBLE * (swings - noise).std() + 1e-7  # a season is never fitted exactly

    def ratio(moves: Floats) -> float:
        spreads = [np.hypot(moves[side].std(), floor) for side in (~is_after, is_after)]
        return max(spreads) / min(spreads)

    moves = noise if ratio(noise) > LEAST_RATIO * ratio(swings) else swings
    if ratio(moves) < LEAST_RATIO or min(is_after.sum(), (~is_after).sum()) < 5:
        return Change(0)
    gain = _shift(np.sqrt(np.abs(moves)), is_after)  # the root tames outliers
    return Change(gain, "spread", moves[~is_after].std(), moves[is_after].std())


def _of_jump(times: Floats, x: Floats) -> Change:
    """In a signal that wanders, a step shows only as a move that is quicker than any other."""
    speeds, last = np.abs(np.diff(x)) / np.diff(times), int((times < 0).sum()) - 1
    if len(speeds) < PARTS:
        return Change(0)
    lead = speeds[last] / max(np.delete(speeds, last).max(), 0.1 * speeds[last], 1e-300)
    return Change(FAINT * lead**2, "level", x[last], x[last + 1])


def _of_memory(times: Floats, swings: Floats) -> Change:
    """Slow noise crosses its trend less often than quick noise, if both are sampled alike."""
    steps, is_after = np.diff(times), times[1:] >= 0
    if min(is_after.sum(), (~is_after).sum()) < PARTS:
        return Change(0)
    paces = [np.quantile(steps[side], 0.75) for side in (~is_after, is_after)]
    if max(paces) > LEAST_RATIO * min(paces):
        return Change(0)
    return Change(_shift(1.0 * np.diff(swings > 1e-7), is_after))


def _shift(x: Floats, is_after: np.ndarray) -> float:
    """The gain of two means over one."""
    apart = x - np.where(is_after, x[is_after].mean(), x[~is_after].mean())
    return _independent(apart, is_after) * np.log((x.var() + 1e-14) / (apart.var() + 1e-14))


def _independent(noise: Floats, is_after: np.ndarray) -> float:
    """How many independent samples these are worth. A random walk is worth about ten."""
    n, cut = len(noise), int((~is_after).sum())
    starts = np.unique(np.linspace([0, cut], [cut, n], PARTS, endpoint=False).astype(np.intp))
    sums = np.add.reduceat(noise, starts) / np.sqrt(np.diff(starts, append=n))
    wander = np.square(sums).mean() + 1e-14
    memory = np.clip((sums[1:] * sums[:-1]).mean() / wander, 0, 0.9)
    worth = (np.square(noise).mean() + 1e-14) / wander * (1 - memory) / (1 + memory)
    return max(1, n - 4) * min(1.0, worth)


def _line(times: Floats) -> Floats:
    return np.column_stack([np.ones(len(times)), times / (np.abs(times).max() or 1)])
