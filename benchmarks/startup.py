"""From starting Python to the answer, beside a script that does the same with ruptures."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.contenders import HAS_RUPTURES
from benchmarks.measuring import Row, row, timed
from benchmarks.signals import level_shifts

ROUNDS = 3
LOAD = "import sys, numpy; X = numpy.loadtxt(sys.argv[1], delimiter=','); "
RUPTURES = ["-c", LOAD + "import ruptures; print(ruptures.KernelCPD('rbf').fit(X).predict(pen=5))"]
OURS = {
    name: ["-c", LOAD + f"import kcsr; print(kcsr.{name}().fit(X).change_points_)"]
    for name in ("ExactSegmenter", "FastSegmenter", "AutoSegmenter")
} | {"kcsr segment": ["-m", "kcsr", "segment"]}


def measure(data_folder: Path) -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        for n in (90, 2_000):
            yield from _short(_write(folder, n), f"{n:,} rows")
        path = _write(folder, 10_000)
        for name in ("FastSegmenter", "ExactSegmenter"):
            with TemporaryDirectory() as cache:
                for use in ("first use, which compiles", "afterwards"):
                    seconds = _seconds(OURS[name], path, cache)
                    yield row(f"`{name}` on 10,000 rows, {use}", seconds, "s")


def _short(path: Path, case: str) -> Iterator[Row]:
    """Every run is a first use: its cache of compiled code is empty."""
    commands = OURS | ({"ruptures": RUPTURES} if HAS_RUPTURES else {})
    seconds = {name: np.empty(ROUNDS) for name in commands}
    for turn in range(ROUNDS):
        for name, command in commands.items():
            with TemporaryDirectory() as cache:
                seconds[name][turn] = _seconds(command, path, cache)
    for name in commands:
        yield row(f"`{name}`", np.median(seconds[name]), "s", case=case)
    for name in OURS if HAS_RUPTURES else ():
        ratios = seconds[name] / seconds["ruptures"]
        yield row(f"Time of `{name}` over ruptures", ratios, "×", case=case, at_most=1)


def _write(folder: str, n: int) -> Path:
    path = Path(folder, f"{n}.csv")
    np.savetxt(path, level_shifts(n, 3, 4), fmt="%.4f", delimiter=",")
    return path


def _seconds(command: list[str], path: Path, cache: str) -> float:
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    run = partial(subprocess.run, env=environment, check=True, capture_output=True)
    return timed(partial(run, [sys.executable, *command, str(path)]))[0]
