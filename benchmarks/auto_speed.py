"""AutoSegmenter's time and memory: on long input, and beside an earlier release and ClaSP."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np

from benchmarks import auto_signals as signals
from benchmarks.auto_recordings import DEVELOPMENT
from benchmarks.measuring import ONE_THREAD, Row, in_fresh_process, peak_mb, prepared, row, timed
from benchmarks.release import RELEASE, ROOT, unpack_release
from kcsr import AutoSegmenter
from kcsr.harness._data.download import cache_folder
from kcsr.harness._plan.registry import Method, find_methods
from kcsr.harness._run.environments import InstallError, install
from kcsr.harness._run.supervisor import Supervisor
from kcsr.harness._store.prepared import load_manifest

LONG = 10_000_000
TURNS = 3
FITS = """
import sys, time, numpy, kcsr
recordings = [numpy.load(path) for path in sys.argv[1:]]
kcsr.AutoSegmenter().fit(recordings[0])
start = time.perf_counter()
for X in recordings:
    kcsr.AutoSegmenter().fit(X)
print(time.perf_counter() - start)
"""


def measure(data_folder: Path) -> Iterator[Row]:
    yield from _long()
    if all(prepared(data_folder, name) for name in DEVELOPMENT):
        files = [f for name in DEVELOPMENT for f in data_folder.glob(f"{name}/*.features.npy")]
        files = sorted(file.resolve() for file in files)
        yield from _beside_release(files)
        yield from _two_at_once(files[::10])
        yield from _beside_clasp(data_folder / "tssb")


def _fitting(
    checkout: Path, files: list[Path], variables: dict[str, str]
) -> subprocess.Popen[bytes]:
    environment = {key: value for key, value in os.environ.items() if key not in ONE_THREAD}
    command = [sys.executable, "-c", FITS, *map(str, files)]
    return subprocess.Popen(
        command, cwd=checkout, env=environment | variables, stdout=subprocess.PIPE
    )


def _seconds(process: subprocess.Popen[bytes]) -> float:
    return float(process.communicate()[0])


def _beside_release(files: list[Path]) -> Iterator[Row]:
    check = "Time on the development half, one thread"
    with TemporaryDirectory() as folder:
        checkouts = [ROOT, Path(folder)] if unpack_release(Path(folder)) else [ROOT]
        turns = [
            [_seconds(_fitting(one, files[turn::TURNS], ONE_THREAD)) for one in checkouts]
            for turn in range(TURNS)
        ]
    now, *before = np.sum(turns, axis=0)
    yield row(check, now, "s")
    yield row(f"{check}, over {RELEASE}'s", now / before[0] if before else None, "×", at_most=0.333)


def _two_at_once(files: list[Path]) -> Iterator[Row]:
    alone = _seconds(_fitting(ROOT, files, {}))
    together = max(map(_seconds, [_fitting(ROOT, files, {}), _fitting(ROOT, files, {})]))
    yield row("Time in two processes at once, over one's", together / alone, "×", at_most=1.5)


def _long() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    piece = LONG // 10
    kinds = {
        "ten rhythms": lambda i: signals.wave(rng, piece, (12, 31)[i % 2]),
        "autoregressive noise": lambda i: signals.autoregressive(rng, piece, 0.9),
    }
    for kind, make in kinds.items():
        with TemporaryDirectory() as folder, patch.dict(os.environ, ONE_THREAD):
            path = Path(folder) / "signal.npy"
            np.save(path, np.concatenate([make(i) for i in range(10)]))
            seconds, megabytes, count = in_fresh_process(_fit_mapped, path)
        check = f"Ten million samples of {kind}"
        yield row(check, seconds, "s", at_most=15)
        yield row(f"{check}, memory beside the input", megabytes, "MB", at_most=300)
        yield row(f"{check}, segments found", count, "", at_most=1 if "noise" in kind else 10)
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
        row("Wait on first use, a million samples", max(0, first - again), "s", at_most=1),
        row("Time for ten times the length", seconds(LONG, 1) / again, "×", at_most=12),
        row("Time for ten times the channels", wider, "×", at_most=12),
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
    check = "On tssb, one thread"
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
    yield row(f"{check}, beside ClaSP", theirs / ours, "× as fast as ClaSP")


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
