"""Timing, peak memory, and the rows of the benchmark table."""

import multiprocessing
import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from kcsr._core.threads import usable_cores
from kcsr.harness._run.peak_memory import peak_mb as peak_mb
from kcsr.harness._store.prepared import load_features, load_labels, load_manifest

Row = dict[str, Any]
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"], "1")


def row(
    check: str,
    measured: float | np.floating | np.ndarray | None,
    unit: str,
    *,
    case: str = "",
    at_least: float | None = None,
    at_most: float | None = None,
) -> Row:
    """One figure. Repeated measurements give their median and their range.

    `met` is None if there is no target or no measurement.
    """
    lowest = highest = None
    if isinstance(measured, np.ndarray):
        lowest, measured, highest = map(float, np.quantile(measured, [0, 0.5, 1]))
    target, met = "", None
    if at_least is not None:
        target, met = f"≥ {at_least:g}", None if measured is None else bool(measured >= at_least)
    elif at_most is not None:
        target, met = f"≤ {at_most:g}", None if measured is None else bool(measured <= at_most)
    return {
        "check": check,
        "case": case,
        "measured": measured,
        "lowest": lowest,
        "highest": highest,
        "target": target,
        "unit": unit,
        "met": met,
    }


def no_data(check: str, dataset: str) -> Row:
    return row(f"{check}: not run, {dataset} is not prepared", None, "")


def prepared(data_folder: Path, dataset: str) -> list[tuple[np.ndarray, np.ndarray]]:
    """(features, labels) of each sequence that the workflow has prepared; none if it has not."""
    folder = data_folder / dataset
    if not (folder / "dataset.json").exists():
        return []
    count = len(load_manifest(folder).get("sequences", []))
    return [(load_features(folder, index), load_labels(folder, index)) for index in range(count)]


def timed(function: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The shortest wall time of some calls, and the last result."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        best = min(best, time.perf_counter() - start)
    return best, result


def in_fresh_process(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a module-level function in a new interpreter, where `peak_mb` sees only its work."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


@contextmanager
def all_cores() -> Iterator[ProcessPoolExecutor]:
    """Workers with one thread each, for what is not timed."""
    spawn = multiprocessing.get_context("spawn")
    with patch.dict(os.environ, ONE_THREAD), ProcessPoolExecutor(usable_cores(), spawn) as pool:
        yield pool
