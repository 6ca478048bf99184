"""The process in which a method runs. It is given features and parameters, never labels."""

import json
import multiprocessing
import os
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import nullcontext, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

from kcsr._core.segments import change_points_from
from kcsr.harness._plan.registry import Method
from kcsr.harness._run.calling import LoadedMethod
from kcsr.harness._run.loading import run_late_imports
from kcsr.harness._run.peak_memory import peak_mb, reset_peak
from kcsr.harness._store.prepared import load_features

WARM_UP_SAMPLES = 300


class Requests:
    """What the supervisor may ask for."""

    def __init__(self) -> None:
        self._prepared_for: Any = None

    def load(self, method: Method) -> dict[str, Any]:
        self.loaded = LoadedMethod(method)
        if not method.estimator:
            run_late_imports(Path(method.path))
        description = {
            "arguments": self.loaded.arguments(),
            "grid": {
                name: np.asarray(values).tolist() if isinstance(values, np.ndarray) else [*values]
                for name, values in getattr(self.loaded.module, "GRID", {}).items()
            },
            "compiles": "numba" in sys.modules,
        }
        return json.loads(json.dumps(description, default=repr))

    def predict(self, shapes: list[tuple[int, int]], named: dict[str, Any]) -> dict[str, float]:
        lengths, width = [n for n, _ in shapes], shapes[0][1]
        if not self.loaded.runs_separately(len(shapes)):
            lengths = [sum(lengths)]
        beside_data = max(self.loaded.predict("memory", n, width, named) for n in lengths)
        return {
            "memory_mb": beside_data / 1e6,
            "seconds": sum(self.loaded.predict("seconds", n, width, named) for n in lengths),
        }

    def warm_up(self, folder: Path, indices: list[int], named: dict[str, Any]) -> None:
        """Run on a few samples, so that compiling and late imports are not timed."""
        sequences = _read(folder, indices, WARM_UP_SAMPLES)
        with suppress(Exception):  # the parameters may not suit so few; the real run will tell
            prepared = self.loaded.prepare(sequences, named)
            self.loaded.segment(prepared, list(map(len, sequences)), named)

    def run(self, folder: Path, indices: list[int], named: dict[str, Any]) -> dict[str, Any]:
        self._prepare(folder, indices, named)
        reset_peak()
        labels, seconds = _timed(self.loaded.segment, self._prepared, self._lengths, named)
        peak = max(peak_mb(), self._prepare_peak)
        change_points = change_points_from(labels)
        return {
            "seconds": seconds + self._prepare_seconds,
            "peak_mb": peak,
            "extra_mb": max(0.0, peak - self._level),
            "change_points": change_points.tolist(),
            "segment_labels": labels[np.r_[0, change_points]].tolist(),
        }

    def _prepare(self, folder: Path, indices: list[int], named: dict[str, Any]) -> None:
        """Run the seed-free stage, unless the previous run differed only in its seed."""
        wanted = (folder, indices, named | {"seed": None})
        if wanted == self._prepared_for:
            return
        self._prepared_for, self._prepared = None, list[Any]()
        sequences = _read(folder, indices)
        self._lengths = list(map(len, sequences))
        self._level = reset_peak()
        self._prepared, self._prepare_seconds = _timed(self.loaded.prepare, sequences, named)
        self._prepare_peak = peak_mb()
        self._prepared_for = wanted


def serve(connection: Connection) -> None:
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    requests = Requests()
    while True:
        try:
            name, arguments = connection.recv()
        except EOFError:
            return
        try:
            connection.send(("ok", getattr(requests, name)(*arguments)))
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            status = "memory" if isinstance(error, MemoryError) else "failed"
            connection.send((status, f"{type(error).__name__}: {error}"))


def _timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The result and its seconds, less any compiling that the short warm-up did not reach."""
    compiling: list[float] = []
    events = sys.modules.get("numba.core.event")
    with events.install_timer("numba:compiler_lock", compiling.append) if events else nullcontext():
        start = time.perf_counter()
        result = function(*arguments)
        seconds = time.perf_counter() - start
    return result, seconds - sum(compiling)


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)


def _read(folder: Path, indices: list[int], at_most: int | None = None) -> list[np.ndarray]:
    sequences = []
    for index in indices:
        stored = load_features(folder, index)
        X = np.array(stored[:: max(1, len(stored) // at_most)] if at_most else stored)
        X.flags.writeable = False  # the next seed gets the same array
        sequences.append(X)
    return sequences
