"""AutoSegmenter: its scores on real and generated recordings, its speed and its memory."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks import auto_signals as signals
from benchmarks.measuring import Row, in_fresh_process, no_data, peak_mb, prepared, row, timed
from kcsr import AutoSegmenter
from kcsr.harness._data.download import cache_folder
from kcsr.harness._plan.registry import Method, find_methods
from kcsr.harness._run.environments import InstallError, install
from kcsr.harness._run.supervisor import Supervisor
from kcsr.harness._store.prepared import load_manifest, load_truths
from kcsr.metrics import change_point_covering

# Mean covering with the count unknown, and given.
TARGETS = {"tssb": (0.88, 0.95), "mocap": (0.90, 0.92), "tcpd": (0.68, None)}
NOT_IN_TCPDBENCH = {"run_log", "uk_coal_employ"}
SEEDS = range(4)  # the default one, and others
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"], "1")
LONG = 10_000_000
TURNS = 10


def measure(data_folder: Path) -> Iterator[Row]:
    for name in TARGETS:
        if prepared(data_folder, name):
            yield from _scores(data_folder, name)
        else:
            yield no_data(f"Auto on {name}", name)
    yield from _without_change()
    yield from _planted()
    yield from _long()
    if prepared(data_folder, "tssb"):
        yield _joined(data_folder)
        yield from _beside_clasp(data_folder / "tssb")


def _covering(X: np.ndarray, truth: Any, count: int | str = "auto", seed: int = 0) -> float:
    found = AutoSegmenter(count, random_state=seed).fit(X).change_points_
    return change_point_covering(truth, found, len(X))


def _scores(data_folder: Path, name: str) -> Iterator[Row]:
    """The constants were chosen on the first series, the third, and so on."""
    folder = data_folder / name
    scores = []
    for index, (X, _) in enumerate(prepared(data_folder, name)):
        about = load_manifest(folder)["sequences"][index]
        if about["name"] not in NOT_IN_TCPDBENCH:
            truths = load_truths(folder, index)
            counts = "auto", about["n_stretches"]
            scores.append([[_covering(X, truths, k, seed) for k in counts] for seed in SEEDS])
    for task, (own, *others), target in zip(
        ("unknown", "given"), np.transpose(scores), TARGETS[name], strict=True
    ):
        check = f"Auto on {name}, count {task}"
        yield row(check, own.mean(), "covering", at_least=target)
        yield row(f"{check}, development half", own[::2].mean(), "covering")
        yield row(f"{check}, held-out half", own[1::2].mean(), "covering")
        yield row(f"{check}, other seeds", np.mean(others, axis=1), "covering")


def _without_change() -> Iterator[Row]:
    for kind, make in (signals.NO_CHANGE | signals.DRIFTING).items():
        made = [make(np.random.default_rng(seed), 500 << seed % 4) for seed in range(20)]
        share = 100 * np.mean([AutoSegmenter().fit(X).n_segments_ > 1 for X in made])
        yield row(
            f"Auto cuts {kind}", share, "%", at_most=10 if kind in signals.NO_CHANGE else None
        )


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


def _joined(data_folder: Path) -> Row:
    """Seven recordings, each of every seventh series."""
    series = [(X - X.mean()) / X.std() for X, _ in prepared(data_folder, "tssb")]
    losses = []
    for first in range(7):
        indices = range(len(series))[first::7][:10]
        parts = [series[index] for index in indices]
        truths = [load_truths(data_folder / "tssb", index)[0] for index in indices]
        X, joints = signals.joined(parts)
        inner = [start + truth for start, truth in zip([0, *joints], truths, strict=True)]
        apart = np.average(list(map(_covering, parts, truths)), weights=list(map(len, parts)))
        losses.append(apart - _covering(X, sorted(np.concatenate([joints, *inner]))))
    return row(
        "Auto's loss on ten joined tssb series", float(np.mean(losses)), "covering", at_most=0.05
    )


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


def _fit_mapped(path: Path) -> tuple[float, float, int]:
    X = np.load(path, mmap_mode="r")
    AutoSegmenter().fit(X[::100])  # loads the compiled code, and touches every page of the input
    before = peak_mb()
    seconds, model = timed(lambda: AutoSegmenter().fit(X))
    return seconds, peak_mb() - before, model.n_segments_


def _beside_clasp(folder: Path) -> Iterator[Row]:
    """A machine's speed moves, so ours runs all series after each tenth of ClaSP's."""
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
        auto(indices)  # its first series are too short to load the compiled code
        turns = np.array([(clasp(indices[turn::TURNS]), auto(indices)) for turn in range(TURNS)])
    theirs, ours = turns[:, 0].sum(), turns[:, 1].mean()
    yield row(check, 1000 * ours / len(indices), "ms a series")
    yield row(check, theirs / ours, "× claspy", at_least=150)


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
