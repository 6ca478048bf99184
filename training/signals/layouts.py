"""Where a generated signal changes, and which of its segments are in the same state."""

from typing import NamedTuple

import numpy as np

from training.signals.chance import Chance, lagged, smooth


class Layout(NamedTuple):
    edges: np.ndarray  # 0, the cuts, and the length
    states: np.ndarray  # of each segment; neighbours differ

    @property
    def n(self) -> int:
        return int(self.edges[-1])

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.edges)

    @property
    def typical(self) -> float:
        return self.n / len(self.states)

    @property
    def n_states(self) -> int:
        return int(self.states.max()) + 1

    def by_sample(self, of_states: np.ndarray) -> np.ndarray:
        return np.repeat(of_states[self.states], self.lengths, axis=0)

    def unchanging(self) -> "Layout":
        return Layout(np.array([0, self.n]), np.zeros(1, np.intp))


def draw_length(rng: Chance, low: int, high: int) -> int:
    """Now and then far longer than usual."""
    return int(rng.between(high, 30 * high) if rng.maybe(0.03) else rng.between(low, high))


def draw_layout(
    rng: Chance,
    n: int,
    shortest: float,
    none: float = 0.2,
    many: float = 0.2,
    episodes: float = 0.1,
) -> Layout:
    """The last three are the shares of such layouts; the rest have a few segments."""
    shortest = max(2, int(shortest))
    room = n // (2 * shortest)
    style = rng.one_of(
        ["none", "many", "episodes", "few"], [none, many, episodes, 1 - none - many - episodes]
    )
    if style == "none" or n < 2 * shortest:
        return Layout(np.array([0, n]), np.zeros(1, np.intp))
    if style == "episodes" and room > 2:
        return _episodes(rng, n, shortest)
    count = int(rng.between(7, 70 + n / 500) if style == "many" else rng.between(2, 9))
    count = max(2, min(count, room))
    states = _states(rng, count)
    shares = rng.lognormal(0, rng.one_of([0.1, 0.3, 0.3, 0.5, 0.8, 1.3]), count)
    shares *= rng.lognormal(0, 1.2 * rng.maybe(0.4), count + 1)[states]  # some states are brief
    if count > 10 and rng.maybe(0.3):  # restless times and calm ones
        shares *= np.exp(1.5 * smooth(rng, count, rng.between(2, 8)))
    lengths = shortest + (n - count * shortest) * shares / shares.sum()
    return Layout(np.r_[0, lengths.cumsum().round()].astype(np.intp), states)


def with_transitions(rng: Chance, layout: Layout, length: float) -> tuple[np.ndarray, np.ndarray]:
    """The ends of a brief movement from each cut on, and how far along each sample is."""
    cuts, room = layout.edges[1:-1], layout.lengths[1:] // 2
    lengths = np.clip(length * rng.lognormal(0, 0.35, len(cuts)), 1, np.maximum(room, 1))
    ends = cuts + lengths.astype(np.intp)
    done = np.repeat(np.arange(len(cuts) + 1), 2)
    marks = np.r_[0, np.column_stack([cuts, ends]).ravel() - 0.5, layout.n]
    return ends, np.interp(np.arange(layout.n), marks, done)


def glide(layout: Layout, of_states: np.ndarray, progress: np.ndarray) -> np.ndarray:
    """From each segment's value to the next one's, starting and ending gently."""
    eased = progress - np.sin(2 * np.pi * progress) / (2 * np.pi)
    return np.interp(eased, np.arange(len(layout.states)), of_states[layout.states])


def distinct(rng: Chance, layout: Layout, spread: float = 0.5) -> np.ndarray:
    """A value for each state, of which neighbours mostly differ by about 1 or more."""
    values = np.full(layout.n_states, np.nan)
    last, pull = 0.0, rng.uniform(0, 1)
    for state in layout.states:
        if np.isnan(values[state]):
            direction = -np.sign(last) if last and rng.maybe(pull) else rng.sign()
            values[state] = last + direction * (0.6 + 0.5 * rng.lognormal(0, spread))
        last = values[state]
    return values - values.mean()


def blurred(rng: Chance, layout: Layout, values: np.ndarray, probability: float) -> np.ndarray:
    if rng.maybe(probability):
        return lagged(values, layout.typical * rng.between(0.005, 0.12))
    return values


def _states(rng: Chance, count: int) -> np.ndarray:
    if rng.maybe(0.65 if count < 10 else 0.45):
        return np.arange(count)
    kinds = min(count, int(rng.between(2, 8)))
    states = rng.integers(1, kinds, count).cumsum() % kinds
    if rng.maybe(0.4):  # a state of rest between all others
        states = np.where(np.arange(count) % 2 == rng.integers(2), kinds, states)
    return np.unique(states, return_inverse=True)[1]


def _episodes(rng: Chance, n: int, shortest: int) -> Layout:
    count = max(1, min(int(rng.between(1, 25) ** rng.random()), n // (6 * shortest)))
    usual = rng.between(max(shortest, n / 1000), n / (4 * count + 2))
    brief = (usual * rng.lognormal(0, rng.uniform(0.1, 0.7), count)).clip(shortest, n / count / 2.5)
    gaps = rng.gamma(rng.between(1, 8), size=count + 1)
    gaps = shortest + (n - brief.sum() - (count + 1) * shortest) * gaps / gaps.sum()
    lengths = np.r_[np.column_stack([gaps[:-1], brief]).ravel(), gaps[-1]]
    states = np.zeros(len(lengths), np.intp)
    states[1::2] = 1 + np.arange(count) % rng.one_of([1, 1, 3, count])
    edges = np.r_[0, lengths.cumsum().round()].astype(np.intp)
    if count == 1 and rng.maybe(0.25):  # it is still going on when the recording ends
        return Layout(np.array([0, n - int(brief[0]), n]), np.arange(2))
    return Layout(edges, states)
