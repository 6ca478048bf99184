"""From starting Python to the answer, beside a script that does the same with ruptures."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import soundfile

from benchmarks.contenders import HAS_RUPTURES
from benchmarks.measuring import Row, row, timed
from benchmarks.signals import level_shifts
from kcsr._readers.mfcc import FRAME_SECONDS, HOP_SECONDS, mfcc

ROUNDS = 3
SAMPLE_RATE = 16_000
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
            yield from _sound(folder, n, f"{n:,} rows")
        path = _write(folder, 10_000)
        for name in ("FastSegmenter", "ExactSegmenter"):
            with TemporaryDirectory() as cache:
                for use in ("first use, which compiles", "afterwards"):
                    seconds = _seconds(OURS[name], path, cache)
                    yield row(f"`{name}` on 10,000 rows, {use}", seconds, "s")


def _short(path: Path, case: str) -> Iterator[Row]:
    commands = OURS | ({"ruptures": RUPTURES} if HAS_RUPTURES else {})
    seconds = dict(zip(commands, _cold([(one, path) for one in commands.values()]), strict=True))
    for name in commands:
        yield row(f"`{name}`", np.median(seconds[name]), "s", case=case)
    for name in OURS if HAS_RUPTURES else ():
        ratios = seconds[name] / seconds["ruptures"]
        yield row(f"Time of `{name}` over ruptures", ratios, "×", case=case, at_most=1)


def _sound(folder: str, n: int, case: str) -> Iterator[Row]:
    """Four tones in noise that give n frames, and a CSV file of those very frames."""
    seconds = np.arange(round(((n - 1) * HOP_SECONDS + FRAME_SECONDS) * SAMPLE_RATE)) / SAMPLE_RATE
    hertz = np.array([440, 1500, 700, 2500])[4 * np.arange(len(seconds)) // len(seconds)]
    noise = np.random.default_rng(0).normal(0, 0.05, len(seconds))
    sound, table = Path(folder, "sound.wav"), Path(folder, "sound.csv")
    soundfile.write(sound, 0.5 * np.sin(2 * np.pi * hertz * seconds) + noise, SAMPLE_RATE)
    np.savetxt(table, mfcc(*soundfile.read(sound)), fmt="%.4f", delimiter=",")
    of_sound, of_table = _cold([(OURS["kcsr segment"], path) for path in (sound, table)])
    yield row("`kcsr segment` on sound", np.median(of_sound), "s", case=case)
    yield row("`kcsr segment` on a CSV of its MFCCs", np.median(of_table), "s", case=case)
    yield row("Time for the sound over that CSV", of_sound / of_table, "×", case=case, at_most=1.25)


def _cold(runs: list[tuple[list[str], Path]]) -> np.ndarray:
    """The seconds of each run in each round. All are first uses, with no compiled code stored."""
    seconds = np.empty((len(runs), ROUNDS))
    for turn in range(ROUNDS):
        for index, (command, path) in enumerate(runs):
            with TemporaryDirectory() as cache:
                seconds[index, turn] = _seconds(command, path, cache)
    return seconds


def _write(folder: str, n: int) -> Path:
    path = Path(folder, f"{n}.csv")
    np.savetxt(path, level_shifts(n, 3, 4), fmt="%.4f", delimiter=",")
    return path


def _seconds(command: list[str], path: Path, cache: str) -> float:
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    run = partial(subprocess.run, env=environment, check=True, capture_output=True)
    return timed(partial(run, [sys.executable, *command, str(path)]))[0]
