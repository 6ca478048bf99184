"""`kcsr segment` on many small files with two cores, beside an earlier release."""

import os
import resource
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.measuring import Row, row, timed
from benchmarks.release import RELEASE, ROOT, unpack_release
from benchmarks.signals import level_shifts
from kcsr._core.threads import usable_cores

N_FILES, N_ROWS, CORES, ROUNDS = 300, 500, 2, 3


def measure(data_folder: Path) -> Iterator[Row]:
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        files = [_write(folder, seed) for seed in range(N_FILES)]
        checkouts = {"Now": ROOT} | ({f"At {RELEASE}": folder} if unpack_release(folder) else {})
        rounds = [[_seconds(one, files) for one in checkouts.values()] for _ in range(ROUNDS)]
    cases = f"Wall time, {min(CORES, usable_cores())} cores", "Processor time"
    for case, seconds, target in zip(cases, np.transpose(rounds), (0.333, None), strict=True):
        for name, own in zip(checkouts, seconds, strict=True):
            yield row(name, own, "s", case=case)
        if len(checkouts) > 1:
            yield row("Ratio", seconds[0] / seconds[1], "×", case=case, at_most=target)
    if len(checkouts) == 1:
        yield row(f"Not compared: git does not know {RELEASE}", None, "")


def _write(folder: Path, seed: int) -> Path:
    path = folder / f"{seed}.csv"
    times = pd.date_range("2024-01-01", periods=N_ROWS, freq="min", name="time")
    frame = pd.DataFrame(level_shifts(N_ROWS, 3, 4, seed), times, ["x", "y", "z"])
    frame.to_csv(path, float_format="%.4f")
    return path


def _seconds(checkout: Path, files: list[Path]) -> tuple[float, float]:
    """Wall and processor time of the kcsr in that folder, with the processes that it starts."""
    command = [sys.executable, "-m", "kcsr", "segment", *map(str, files)]
    command += ["-o", str(files[0].with_name("out.csv"))]
    run = partial(subprocess.run, cwd=checkout, check=True, capture_output=True, preexec_fn=_pin)
    before = _processor_seconds()
    return timed(partial(run, command))[0], _processor_seconds() - before


def _pin() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])


def _processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
