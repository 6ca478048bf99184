"""AutoSegmenter: its scores on real and generated recordings, its speed and its memory."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np

from benchmarks import auto_recordings
from benchmarks import auto_signals as signals
from benchmarks.measuring import Row, in_fresh_process, peak_mb, prepared, row, timed
from benchmarks.plain_signals import PLAIN
from kcsr import AutoSegmenter
from kcsr.harness._data.download import cache_folder
from kcsr.harness._plan.registry import Method, find_methods
from kcsr.harness._run.environments import InstallError, install
from kcsr.harness._run.supervisor import Supervisor
from kcsr.harness._store.prepared import load_manifest
from kcsr.metrics import change_point_covering

ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"], "1")
DRAWS = 40  # of each kind of generated signal
LONG = 10_000_000
TURNS = 3


def measure(data_folder: Path) -> Iterator[Row]:
    yield from auto_recordings.measure(data_folder)
    yield from _plain()
    yield from _without_change()
    yield from _planted()
    yield from _long()
    if prepared(data_folder, "tssb"):
        yield from _beside_clasp(data_folder / "tssb")


def _covering(X: np.ndarray, truth: list[int]) -> float:
    return change_point_covering(truth, AutoSegmenter().fit(X).change_points_, len(X))


def _plain() -> Iterator[Row]:
    shares = {}
    for kind, make in PLAIN.items():
        made = [make(np.random.default_rng([1, seed])) for seed in range(DRAWS)]
        right = [one.is_solved_by(AutoSegmenter().fit(one.values).change_points_) for one in made]
        shares[kind] = 100 * np.mean(right)
    yield row("Plain signals right", np.mean(list(shares.values())), "%", at_least=95)
    for kind, share in shares.items():
        yield row(f"Plain signals right: {kind}", share, "%")


def _without_change() -> Iterator[Row]:
    for kind, make in signals.NO_CHANGE.items():
        made = [make(np.random.default_rng(seed), 250 << seed % 5) for seed in range(DRAWS)]
        share = 100 * np.mean([AutoSegmenter().fit(X).n_segments_ > 1 for X in made])
        yield row(f"No change, but cut: {kind}", share, "%", at_most=5)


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


def _long() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    piece = LONG // 10
    kinds = {
        "rhythms": lambda i: signals.wave(rng, piece, (12, 31)[i % 2]),
        "levels": lambda i: i % 2 + rng.normal(size=piece),
        "autoregressive noise": lambda i: signals.autoregressive(rng, piece, 0.9),
    }
    for kind, make in kinds.items():
        with TemporaryDirectory() as folder, patch.dict(os.environ, ONE_THREAD):
            path = Path(folder) / "signal.npy"
            np.save(path, np.concatenate([make(i) for i in range(10)]))
            seconds, megabytes, count = in_fresh_process(_fit_mapped, path)
        check = f"Auto on ten million samples of {kind}"
        yield row(check, seconds, "s", at_most=15)
        yield row(f"{check}, memory beside the input", megabytes, "MB", at_most=300)
        yield row(f"{check}, segments found", count, "")
    with patch.dict(os.environ, ONE_THREAD):
        yield from in_fresh_process(_growth)


def _growth() -> list[Row]:
    """In a new process, so that the first fit would show any compiling."""

    def seconds(n: int, d: int) -> float:
        X = np.random.default_rng(0).normal(size=(n, d)) + (np.arange(n) * 10 // n % 2)[:, None]
        return timed(lambda: AutoSegmenter().fit(X))[0]

    first, again = seconds(LONG // 10, 1), seconds(LONG // 10, 1)
    wider = seconds(100_000, 400) / seconds(100_000, 40)
    return [
        row("Auto's wait on first use, a million samples", max(0, first - again), "s", at_most=1),
        row("Auto's time for ten times the length", seconds(LONG, 1) / again, "×", at_most=12),
        row("Auto's time for ten times the channels", wider, "×", at_most=12),
    ]


def _fit_mapped(path: Path) -> tuple[float, float, int]:
    X = np.load(path, mmap_mode="r")
    AutoSegmenter().fit(X[::100])  # touches every page of the input
    before = peak_mb()
    seconds, model = timed(lambda: AutoSegmenter().fit(X))
    return seconds, peak_mb() - before, model.n_segments_


def _beside_clasp(folder: Path) -> Iterator[Row]:
    """A machine's speed moves, so ours runs all series after each third of ClaSP's."""
    methods = find_methods(Path.cwd())
    indices = range(len(load_manifest(folder)["sequences"]))
    check = "Auto over tssb, one thread"
    try:
        python = str(install(methods["ClaSP"].environment, cache_folder()))
    except InstallError as error:
        yield row(f"{check}: no ratio, claspy cannot be installed ({error})", None, "")
        with _timer(methods["Auto"], None, folder) as auto:
            yield row(check, 1000 * auto(indices) / len(indices), "ms a series")
        return
    with (
        _timer(methods["Auto"], None, folder) as auto,
        _timer(methods["ClaSP"], python, folder) as clasp,
    ):
        turns = np.array([(clasp(indices[turn::TURNS]), auto(indices)) for turn in range(TURNS)])
    theirs, ours = turns[:, 0].sum(), turns[:, 1].mean()
    yield row(check, 1000 * ours / len(indices), "ms a series")
    yield row(check, theirs / ours, "× claspy", at_least=100)


@contextmanager
def _timer(method: Method, python: str | None, folder: Path) -> Iterator[Callable[[range], float]]:
    """In a process of its own, as in the comparison. The worker's clock leaves compiling out."""
    supervisor = Supervisor(method, {"seconds": 600, "memory_mb": 8000}, python)

    def seconds(indices: range) -> float:
        with patch.dict(os.environ, ONE_THREAD):
            runs = [supervisor.run(folder, [i], {"n_segments": "auto"}) for i in indices]
        return sum(run["seconds"] for run in runs)

    try:
        seconds(range(3))  # loads the compiled code
        yield seconds
    finally:
        supervisor.stop()
