"""StreamSegmenter: its scores on the development half, delay, false alarms, speed and memory."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks import auto_signals as signals
from benchmarks.auto_recordings import DEVELOPMENT, Series, development_series, unseeing
from benchmarks.measuring import (
    ONE_THREAD,
    Row,
    all_cores,
    in_fresh_process,
    no_data,
    peak_mb,
    prepared,
    row,
    timed,
)
from benchmarks.release import ROOT
from kcsr import AutoSegmenter, StreamSegmenter
from kcsr.harness._data.download import cache_folder
from kcsr.harness._plan.registry import find_methods
from kcsr.harness._run.environments import install
from kcsr.harness._run.supervisor import Supervisor
from kcsr.harness._run.timeliness import timeliness
from kcsr.metrics import change_point_covering

PUBLISHED = ROOT / "results" / "published" / "live" / "scores.csv"
DRAWS, CALM, CHUNK = 30, 200_000, 1000


def measure(data_folder: Path) -> Iterator[Row]:
    with all_cores() as pool:
        memory = pool.submit(in_fresh_process, _memory)
        if absent := [name for name in DEVELOPMENT if not prepared(data_folder, name)]:
            yield no_data("Stream on the development half", absent[0])
        else:
            yield from _development(data_folder, pool)
        yield from _delays()
        yield from _false_alarms(pool)
    yield from _speed()
    early, late = memory.result()
    yield row(
        "Memory after ten million samples, beyond one million's", late - early, "MB", at_most=1
    )


def _watched(X: np.ndarray) -> StreamSegmenter:
    stream = StreamSegmenter()
    for first in range(0, len(X), CHUNK):
        stream.update(X[first : first + CHUNK])
    return stream


def _scores(name: str, series: Series) -> list[float]:
    """The stream's covering, Auto's, and the stream's F1 in time."""
    auto, (X, truths, *_) = unseeing(name), series
    with patch.object(AutoSegmenter, "_weights", auto._weights):
        stream = _watched(X)
    cuts, alarms = stream.change_points_, stream.alarms_
    in_time = timeliness([t.tolist() for t in truths], cuts.tolist(), alarms.tolist(), len(X))
    answers = cuts, auto().fit(X).change_points_
    return [*(change_point_covering(truths, one, len(X)) for one in answers), in_time["f1_in_time"]]


def _development(data_folder: Path, pool: Executor) -> Iterator[Row]:
    sets = [pool.map(partial(_scores, x), development_series(data_folder, x)) for x in DEVELOPMENT]
    means = [np.mean([*scores], axis=0) for scores in sets]
    covering, offline, f1 = np.mean(means, axis=0)
    peers = pd.read_csv(PUBLISHED).query("dataset in @DEVELOPMENT and method != 'Stream'")
    best = peers.groupby(["method", "dataset"])[["covering", "f1_in_time"]].mean()
    best = best.groupby("method").mean().max().round(3)
    check = "Development half, left out"
    yield row(f"{check}: covering below Auto's", offline - covering, "", at_most=0.08)
    yield row(
        f"{check}: covering, against the best peer's", covering, "", at_least=best["covering"]
    )
    yield row(f"{check}: F1 in time, against the best peer's", f1, "", at_least=best["f1_in_time"])


def _delays() -> Iterator[Row]:
    steps, rhythms = [], []
    for rng in map(np.random.default_rng, range(DRAWS)):
        n, old = int(rng.integers(300, 3000)), rng.uniform(10, 50)
        new = old * rng.choice([0.5, 2])
        steps.append(_delay(rng.normal(size=n + 200) + 5 * (np.arange(n + 200) >= n), n))
        waves = [signals.wave(rng, n, old), signals.wave(rng, int(30 * new), new)]
        rhythms.append(_delay(np.concatenate(waves), n) / new)
    yield row("Median delay on a 5σ step", np.median(steps), "samples", at_most=10)
    yield row(
        "Median delay when a period doubles or halves", np.median(rhythms), "periods", at_most=5
    )


def _delay(X: np.ndarray, cut: int) -> float:
    alarms = _watched(X).alarms_
    return min(alarms[alarms > cut] - cut, default=np.inf)


def _false_alarm_rate(kind: str) -> float:
    """In streams of about 20,000 samples."""
    make, rng, seen, alarms = signals.NO_CHANGE[kind], np.random.default_rng(0), 0, 0
    size = CALM // 10 * 1000 // len(make(rng, 1000))
    while seen < CALM:
        stream = _watched(make(rng, size))
        seen, alarms = seen + stream.n_samples_seen_, alarms + len(stream.alarms_)
    return 1e5 * alarms / seen


def _false_alarms(pool: Executor) -> Iterator[Row]:
    kinds = list(signals.NO_CHANGE)
    rates = dict(zip(kinds, pool.map(_false_alarm_rate, kinds), strict=True))
    yield row(f"False alarms, of {len(rates)} kinds", np.mean([*rates.values()]), "in 100,000")
    for rank, kind in enumerate(sorted(rates, key=rates.__getitem__, reverse=True)):
        if rank == 0 or rates[kind] > 1:
            yield row(f"Of the worst: {kind}", rates[kind], "in 100,000", at_most=1)


def _speed() -> Iterator[Row]:
    X, _ = signals.regimes(np.random.default_rng(0), 10, 3000)
    calm = signals.wave(np.random.default_rng(0), 100_000, 31)
    for kind, one in {"a change every 3,000": X, "no change in 100,000": calm}.items():
        ours = len(one) / timed(partial(_watched, one))[0]
        yield row(f"Samples a second in chunks of 1,000, with {kind}", ours, "")
        yield row(f"Over ClaSS's, with {kind}", ours / _speed_of_class(one), "×", at_least=10)
    stream = StreamSegmenter()
    seconds, _ = timed(lambda: [len(stream.update(value)) for value in X])
    yield row("One update of one sample", 1000 * seconds / len(X), "ms", at_most=1)


def _speed_of_class(X: np.ndarray) -> float:
    method = find_methods(ROOT)["ClaSS"]
    python = str(install(method.environment, cache_folder()))
    supervisor = Supervisor(method, {"seconds": 600, "memory_mb": 8000}, python)
    with TemporaryDirectory() as folder, patch.dict(os.environ, ONE_THREAD):
        np.save(Path(folder, "0.features.npy"), X[:, None])
        try:  # the worker's clock leaves compiling out
            return len(X) / supervisor.run(Path(folder), [0], {}, is_live=True)["seconds"]
        finally:
            supervisor.stop()


def _memory() -> list[float]:
    """Each million has a step in its middle, as the first alarm loads code once."""
    rng, stream, peaks = np.random.default_rng(0), StreamSegmenter(), []
    for million in range(10):
        for first in range(0, 10**6, CHUNK):
            stream.update(rng.normal(size=CHUNK) + 5 * (million + 2 * first // 10**6))
        peaks.append(peak_mb())
    return peaks[::9]
