"""Segments that look alike share a state, and others do not."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
import pytest

from kcsr import AutoSegmenter
from kcsr._auto.states.groups import BATCH, _average_linkage, _groups, find_states
from kcsr._auto.states.signal import Signal

SHAPES = {
    "sine": lambda phase: 2**0.5 * np.sin(2 * np.pi * phase),
    "square": lambda phase: np.sign(phase - 0.5),
    "saw": lambda phase: 12**0.5 * (phase - 0.5),
}


class Draw:
    """A recording's length, period and noise, and its stretches."""

    def __init__(self, seed: int, sizes: tuple[int, int]) -> None:
        self.rng = np.random.default_rng(seed)
        self.size = self.between(*sizes)
        self.period = self.between(10, self.size / 10)
        self.clean = self.between(0.003, 0.15)

    def between(self, low: float, high: float) -> float:
        return float(np.exp(self.rng.uniform(np.log(low), np.log(high))))

    def noise(self) -> np.ndarray:
        return self.rng.standard_normal(int(self.size * self.rng.uniform(1, 2)))

    def wave(self, pace: float = 1.0, shape: str = "sine") -> np.ndarray:
        noise = self.noise()
        phase = (np.arange(len(noise)) * pace / self.period + self.rng.random()) % 1
        return SHAPES[shape](phase) + self.clean * noise

    def ramp(self, start: float, end: float) -> np.ndarray:
        n = int(self.size)
        return np.linspace(start, end, n) + 0.2 * self.clean * self.rng.standard_normal(n)

    def recording(self, stretches: list[np.ndarray], idle: int) -> tuple[np.ndarray, np.ndarray]:
        x = np.concatenate(stretches)
        X = np.column_stack([x, self.rng.standard_normal((len(x), idle))])
        return X, np.cumsum([len(stretch) for stretch in stretches])[:-1]


def levels(*heights: float) -> Callable[[Draw], list[np.ndarray]]:
    return lambda draw: [height + draw.noise() for height in heights]


def ramps(*ends: float) -> Callable[[Draw], list[np.ndarray]]:
    return lambda draw: [draw.ramp(*pair) for pair in pairwise(ends)]


PLAIN = {
    "walk, run, walk": (lambda d: [d.wave(), 2 * d.wave(1.6), d.wave()], [0, 1, 0]),
    "levels": (levels(0, 10, 0, 5, 10), [0, 1, 0, 2, 1]),
    "quiet, loud, quiet": (lambda d: [d.noise(), 4 * d.noise(), d.noise()], [0, 1, 0]),
    "staircase": (levels(*range(0, 60, 5)), list(range(12))),
    "close levels": (levels(0, 200, 4, 200, 0), [0, 1, 2, 1, 0]),
    "rhythm": (lambda d: [d.wave(), d.wave(2), d.wave()], [0, 1, 0]),
    "shape": (lambda d: [d.wave(), d.wave(shape="square"), d.wave()], [0, 1, 0]),
    "rhythms apart": (lambda d: [d.wave(), 10 + d.noise(), d.wave(2)], [0, 1, 2]),
    "spreads apart": (lambda d: [d.noise(), 30 + d.noise(), 3 * d.noise()], [0, 1, 2]),
    "shapes apart": (lambda d: [d.wave(), 10 + d.noise(), d.wave(shape="saw")], [0, 1, 2]),
    "up, down, up": (ramps(0, 1, 0, 1), [0, 1, 0]),
}
OTHERS = {
    "a cut too many": (levels(0, 0, 8, 0), [0, 0, 1, 0]),
    "off, heating, on, cooling": (ramps(*[0, 0, 1, 1] * 3, 0), [0, 1, 2, 3] * 3),
    "odometer": (ramps(*np.arange(17) // 2), [0, 1] * 8),
}


def states_of(X: np.ndarray, cuts: object, n_states: int | None = None) -> list[int]:
    signal = Signal(X.reshape(len(X), -1), seed=0)
    return find_states(signal, np.array(cuts, np.intp), n_states).tolist()


@pytest.mark.parametrize("name", [*PLAIN, *OTHERS])
def test_states_at_any_length_period_and_noise_and_among_idle_channels(name):
    stretches, expected = (PLAIN | OTHERS)[name]
    for seed in range(6):
        draw = Draw(seed, (150, 10_000))
        assert states_of(*draw.recording(stretches(draw), idle=seed % 3 * 2)) == expected, seed


@pytest.mark.parametrize("name", PLAIN)
def test_the_estimator_gives_each_sample_its_state(name):
    stretches, expected = PLAIN[name]
    draw = Draw(0, (300, 400))
    X, cuts = draw.recording(stretches(draw), idle=1)
    model = AutoSegmenter().fit(X)
    edges = np.r_[0, cuts, len(X)]
    assert np.mean(model.states_ == np.repeat(expected, np.diff(edges))) > 0.95
    assert model.n_states_ == max(expected) + 1


def test_a_given_count_joins_the_most_alike_and_moves_no_cut():
    draw = Draw(0, (200, 300))
    X, _ = draw.recording(levels(0, 100, 8, 100)(draw), idle=0)
    found, given = AutoSegmenter().fit(X), AutoSegmenter(n_states=2).fit(X)
    assert found.segments()["state"].tolist() == [0, 1, 2, 1]
    assert given.segments()["state"].tolist() == [0, 1, 0, 1]
    np.testing.assert_array_equal(given.labels_, found.labels_)


@pytest.mark.parametrize("n", [1, 2, 9, 2 * BATCH])
@pytest.mark.parametrize("is_constant", [False, True])
def test_a_given_count_is_met_even_by_single_samples(n, is_constant):
    x = np.zeros(n) if is_constant else np.random.default_rng(n).standard_normal(n)
    for wanted in 1, 2, n - 1 or 1, n + 5:
        in_order = list(dict.fromkeys(states_of(x, range(1, n), wanted)))
        assert in_order == list(range(min(wanted, n)))


def test_what_never_changes_is_one_state():
    assert states_of(np.ones(50), [10, 30]) == [0, 0, 0]
    assert states_of(np.arange(50.0), []) == [0]


def test_spikes_of_one_sample_return():
    x = np.random.default_rng(0).standard_normal(300)
    x[[100, 200]] += 30
    assert states_of(x, [100, 101, 200, 201]) == [0, 1, 0, 1, 0]


def test_a_drifting_channel_parts_no_state():
    draw = Draw(0, (200, 300))
    X, cuts = draw.recording(levels(0, 10, 0, 10, 0)(draw), idle=1)
    X[:, 1] += np.linspace(0, 50, len(X))
    assert states_of(X, cuts) == [0, 1, 0, 1, 0]


@pytest.mark.parametrize("cycle", [3, 20, 3 * BATCH])
def test_states_carry_over_from_batch_to_batch(cycle):
    expected = np.arange(3 * BATCH) % cycle
    x = 10 * np.repeat(expected, 40) + np.random.default_rng(0).standard_normal(40 * len(expected))
    assert states_of(x, range(40, len(x), 40)) == expected.tolist()


def test_units_do_not_matter():
    rng = np.random.default_rng(0)
    X, cuts = rng.standard_normal((2000, 3)).cumsum(axis=0), range(100, 2000, 100)
    for n_states in None, 5:
        assert states_of(X * [1e-9, 3, 1e12] + 1e-7, cuts, n_states) == states_of(X, cuts, n_states)


@pytest.mark.parametrize("seed", range(5))
def test_the_linkage_agrees_with_scipys(seed):
    from scipy.cluster.hierarchy import cut_tree, linkage
    from scipy.spatial.distance import squareform

    distances = np.random.default_rng(seed).random(15 * 14 // 2)
    links = _average_linkage(squareform(distances))
    for wanted in 2, 5, 11:
        expected = cut_tree(linkage(distances, "average"), wanted)[:, 0]
        np.testing.assert_array_equal(_groups(links, 15, wanted), expected)
