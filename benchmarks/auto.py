"""AutoSegmenter's scores on real and generated recordings."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import auto_recordings
from benchmarks import auto_signals as signals
from benchmarks.hard_signals import HARD
from benchmarks.measuring import Row, row
from benchmarks.plain_signals import PLAIN, Plain
from kcsr import AutoSegmenter
from kcsr.metrics import change_point_covering

DRAWS = 40  # of each kind of generated signal


def measure(data_folder: Path) -> Iterator[Row]:
    yield from auto_recordings.measure(data_folder)
    yield from _solved("Hard signals right", HARD, each_at_least=90)
    yield from _solved("Plain signals right", PLAIN, at_least=97)
    yield from _without_change()
    yield from _planted()


def _covering(X: np.ndarray, truth: list[int]) -> float:
    return change_point_covering(truth, AutoSegmenter().fit(X).change_points_, len(X))


def _solved(
    check: str,
    kinds: dict[str, Callable[[signals.Rng], Plain]],
    at_least: float | None = None,
    each_at_least: float | None = None,
) -> Iterator[Row]:
    """The mean over the kinds, the worst one, and any other that misses its target."""
    shares = {}
    for kind, make in kinds.items():
        made = (make(np.random.default_rng([1, seed])) for seed in range(DRAWS))
        shares[kind] = 100 * float(np.mean([one.is_solved_by(AutoSegmenter()) for one in made]))
    yield row(
        f"{check}, of {len(kinds)} kinds", np.mean([*shares.values()]), "%", at_least=at_least
    )
    for rank, kind in enumerate(sorted(shares, key=shares.__getitem__)):
        if rank == 0 or shares[kind] < (each_at_least or 0):
            yield row(f"Of the worst: {kind}", shares[kind], "%", at_least=each_at_least)


def _without_change() -> Iterator[Row]:
    shares = {}
    for kind, make in signals.NO_CHANGE.items():
        made = (make(np.random.default_rng(seed), 250 << seed % 5) for seed in range(DRAWS))
        shares[kind] = 100 * float(np.mean([AutoSegmenter().fit(X).n_segments_ > 1 for X in made]))
    yield row(f"No change, but cut, of {len(shares)} kinds", np.mean([*shares.values()]), "%")
    for rank, kind in enumerate(sorted(shares, key=shares.__getitem__, reverse=True)):
        if rank == 0 or shares[kind] > 5:
            yield row(f"Of the worst: {kind}", shares[kind], "%", at_most=5)


def _planted() -> Iterator[Row]:
    kinds: dict[str, tuple[Callable[..., signals.Planted], int, float | None]] = {
        "a regime of 5%": (signals.brief_regime, 10, 0.9),
        "30 regimes": (partial(signals.regimes, count=30), 5, 0.9),
        "300 regimes": (partial(signals.regimes, count=300), 1, 0.9),
        "drifting heartbeats that change": (signals.changed_heartbeats, 5, None),
        "six sensors, of which one changes": (signals.sensors, 5, None),
    }
    for kind, (make, repeats, target) in kinds.items():
        scores = [_covering(*make(np.random.default_rng(seed))) for seed in range(repeats)]
        yield row(f"Auto on {kind}", float(np.mean(scores)), "covering", at_least=target)
    made = [signals.steps_under_a_wave(np.random.default_rng(seed)) for seed in range(10)]
    exact = np.concatenate(
        [np.isin(cuts, AutoSegmenter().fit(X).change_points_) for X, cuts in made]
    )
    yield row("Auto places steps under a wave to the sample", 100 * exact.mean(), "%", at_least=100)
