"""What any recording may have: blemishes, and channels in which nothing changes."""

from typing import NamedTuple

import numpy as np

from training.signals.chance import (
    Chance,
    events,
    noise,
    remembering,
    wander,
)
from training.signals.cycles import season


class Labelled(NamedTuple):
    values: np.ndarray  # (samples, channels)
    cuts: np.ndarray
    kind: str  # of change, as AutoSegmenter names it
    times: np.ndarray | None = None


def recorded(
    rng: Chance, channels: list[np.ndarray], edges: np.ndarray, kind: str, blemishes: float = 1
) -> Labelled:
    """With the blemishes of a real recorder, and perhaps with channels that say nothing."""
    n = int(edges[-1])
    for index, values in enumerate(channels):
        size = values.std() + 1e-9
        if rng.maybe(0.15 * blemishes):
            glitches = events(rng, n, n / rng.between(1, 30), rng.between(0.1, 0.5 + n / 5000))
            values = values + rng.sign() * size * rng.between(1, 20) * glitches
        if rng.maybe(0.12 * blemishes):
            values = np.round(values / (size * rng.between(0.02, 0.6)))
        if rng.maybe(0.04 * blemishes):
            values = np.minimum(values, np.quantile(values, rng.uniform(0.85, 1)))
        if rng.maybe(0.07 * min(1, 2 * blemishes)):
            values = with_wild_values(rng, values)
        channels[index] = values
    if rng.maybe(0.12):
        channels += [idle(rng, n) for _ in range(int(rng.between(1, 7)))]
    cuts = edges[(edges > 0) & (edges < n)]
    return Labelled(np.column_stack(channels), cuts, kind)


def with_wild_values(rng: Chance, values: np.ndarray) -> np.ndarray:
    wild = rng.integers(len(values), size=int(rng.between(1, min(4, 1 + len(values) / 60))))
    values = values.astype(float)
    values[wild] += rng.sign() * values.std() * rng.between(3, rng.one_of([30, 10_000]))
    return values


def ended_early(rng: Chance, recording: Labelled) -> Labelled:
    """Soon after one of its changes, as a live signal is seen."""
    values, cuts, kind, _ = recording
    last = int(rng.integers(len(cuts)))
    room = np.r_[cuts, len(values)][last + 1] - cuts[last]
    end = cuts[last] + int(min(room, rng.between(max(4, room / 50), room)))
    return Labelled(values[:end], cuts[: last + 1], kind)


def with_holes(rng: Chance, recording: Labelled) -> Labelled:
    """Values that are missing, or rows that were never taken. Neither is a change."""
    values, cuts, kind, _ = recording
    values, (n, d) = values.astype(float), values.shape
    rows, is_lost = np.arange(n), np.zeros(n, bool)
    for _ in range(rng.one_of([1, 1, 2])):
        length = int(n * rng.between(0.02, 0.45))
        start = np.clip(rng.integers(-length // 3, n - 2 * length // 3), 0, n - length)
        if len(cuts) and rng.maybe(0.15):
            start = rng.one_of(list(cuts)) - length * rng.random()
        is_within = (rows >= start) & (rows < start + length)
        is_beyond = (rows > n * rng.uniform(0.15, 0.85)) == rng.maybe(0.5)
        style = rng.one_of(["scattered", "run", "rate", "weekends", "uneven"], [2, 5, 3, 0.7, 1])
        if style == "scattered":
            values[rng.random((n, d)) < rng.between(0.01, 0.25)] = np.nan
        elif style == "run" and d > 1 and rng.maybe(0.5):
            values[is_within, rng.integers(d) * rng.maybe(0.5)] = np.nan
        elif style == "run":
            is_lost |= is_within
        elif style == "rate":
            is_lost |= is_beyond & (rows % rng.integers(2, 6) > 0)
        elif style == "weekends":
            is_lost |= rows // rng.one_of([1, 1, 1 + n // 100]) % 7 > 4
        else:
            is_lost |= rng.random(n) < rng.uniform(0.2, 0.8)
    kept = np.flatnonzero(~is_lost & ~np.isnan(values).all(axis=1))
    places = kept.searchsorted(cuts)
    if len(kept) < 8 or np.diff([0, *places, len(kept)]).min() < 3:
        return recording
    return Labelled(values[kept], places, kind, kept)


def idle(rng: Chance, n: int) -> np.ndarray:
    def disturbance(most: float) -> np.ndarray:
        return rng.between(0.01, most) * noise(rng, n, 3)

    kinds = [
        lambda: noise(rng, n, max(1, n / 20)),
        lambda: remembering(rng, n, rng.between(3, n / 10)),
        lambda: season(rng, n) + disturbance(1) + rng.maybe(0.4) * rng.random() * wander(rng, n),
        lambda: season(rng, n, max(4, n / rng.uniform(2, 8))) + disturbance(0.5),
        lambda: np.linspace(0, 3 * rng.sign(), n) + disturbance(2),
        lambda: wander(rng, n) + disturbance(1),
        lambda: rng.normal(rng.maybe(0.3) * 0.1, size=n).cumsum(),
        lambda: (rng.random(n) < rng.between(0.004, 0.3)) + rng.maybe(0.3) * disturbance(0.1),
        lambda: np.round(rng.random() + rng.between(0.15, 1) * noise(rng, n, max(1, n / 100))),
    ]
    return rng.one_of(kinds, [3.5, 2, 2.5, 1.5, 1.5, 1.5, 1.2, 0.9, 1])()


def draw_width(rng: Chance, single: float, most: int) -> int:
    return 1 if rng.maybe(single) else int(rng.between(2, most + 1))
