"""The process in which a method runs. It is given features and parameters, never their labels.

It may run in a method's own environment, so it needs only the standard library and NumPy.
"""

import json
import os
import sys
import threading
import traceback
from collections.abc import Callable
from copy import deepcopy
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TypeVar

import numpy as np

from kcsr._core.segments import change_points_from, labels_from
from kcsr.harness._data.dataset_types import Recording
from kcsr.harness._plan.registry import OPTIONAL, Method
from kcsr.harness._run.calling import LoadedMethod
from kcsr.harness._run.peak_memory import peak_mb, release_freed, reset_peak, resident_mb
from kcsr.harness._run.stopwatch import Stopwatch
from kcsr.harness._store.prepared import load_features
from kcsr.harness._store.records import Budget, Run, Values
from kcsr.harness._store.stamps import imported_files

Result = TypeVar("Result")


class Requests:
    """What the supervisor may ask for."""

    def __init__(self, stopwatch: Stopwatch) -> None:
        self._stopwatch = stopwatch
        self._prepared_for: object = None
        self._learnt_for: object = None

    def load(self, method: Method) -> object:
        """Its arguments and its grid, as plain values."""
        self.loaded = LoadedMethod(method)
        grid = {
            name: values.tolist() if isinstance(values, np.ndarray) else [*values]
            for name, values in getattr(self.loaded.module, "GRID", {}).items()
        }
        return json.loads(json.dumps([self.loaded.arguments(), grid], default=repr))

    def predict(self, shapes: list[tuple[int, int]], named: Values) -> Budget:
        lengths, width = [n for n, _ in shapes], shapes[0][1]
        if not self.loaded.runs_separately(len(shapes)):
            lengths = [sum(lengths)]
        beside_data = max(self.loaded.predict("memory", n, width, named) for n in lengths)
        return {
            "memory_mb": beside_data / 1e6,
            "seconds": sum(self.loaded.predict("seconds", n, width, named) for n in lengths),
        }

    def learn(self, folder: Path, lesson: list[Values], named: Values) -> float:
        """Once for all the series of a data set. Returns the seconds that it took."""
        if (wanted := (folder, lesson, self.loaded.taken_by("learn", named))) != self._learnt_for:
            self._learnt_for = self._prepared_for = None
            recordings = [_recording(load_features(folder, i), one) for i, one in enumerate(lesson)]
            _, self._learn_seconds = self._timed(self.loaded.learn, recordings, named)
            self._learnt_for = wanted
        return self._learn_seconds

    def run(self, folder: Path, indices: list[int], named: Values) -> Run:
        self._prepare(folder, indices, named)
        reset_peak()
        answer, seconds = self._timed(self.loaded.segment, self._prepared, self._lengths, named)
        peak = max(peak_mb(), self._prepare_peak)
        starts = np.r_[0, change_points_from(answer.labels)]
        run: Run = {
            "seconds": seconds + self._prepare_seconds,
            "peak_mb": peak,
            "extra_mb": max(0.0, peak - self._level - self._stopwatch.loaded_mb),
            "change_points": starts[1:].tolist(),
            "segment_labels": answer.labels[starts].tolist(),
        }
        if answer.states is not None:
            run["segment_states"] = answer.states[starts].tolist()
        return run

    def watch(self, folder: Path, indices: list[int], named: Values) -> Run:
        X = np.array(load_features(folder, *indices))
        reset_peak()
        level = resident_mb() - self._stopwatch.loaded_mb
        alarms, seconds = self._timed(self.loaded.watch, X, named)
        return {
            "seconds": seconds,
            "peak_mb": peak_mb(),
            "extra_mb": max(0.0, peak_mb() - level - self._stopwatch.loaded_mb),
            "change_points": list(alarms),
            "segment_labels": list(range(len(alarms) + 1)),
            "alarms": list(alarms.values()),
        }

    def release_memory(self) -> None:
        self._prepared_for, self._prepared = None, list[object]()
        release_freed()

    def _prepare(self, folder: Path, indices: list[int], named: Values) -> None:
        """Run the seed-free stage, unless the previous run differed in nothing that it takes."""
        wanted = (folder, indices, self.loaded.taken_by("prepare", named) | {"seed": None})
        if wanted == self._prepared_for:
            return
        self._prepared_for, self._prepared = None, list[object]()
        sequences = [np.array(load_features(folder, index)) for index in indices]
        for X in sequences:
            X.flags.writeable = False  # the next seed gets the same array
        self._lengths = list(map(len, sequences))
        reset_peak()
        self._level = resident_mb() - self._stopwatch.loaded_mb
        self._prepared, self._prepare_seconds = self._timed(self.loaded.prepare, sequences, named)
        self._prepare_peak = peak_mb()
        self._prepared_for = wanted

    def _timed(self, function: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
        start = self._stopwatch.now()
        result = function(*arguments)
        return result, self._stopwatch.now() - start


def _recording(features: np.ndarray, taught: Values) -> Recording:
    """As `load_dataset` gives it, but with the states numbered alike throughout the data set."""
    points, states = taught["change_points"], taught["states"]
    segments = labels_from(taught["counted"] if states is None else points[0], len(features))
    labels = segments if states is None else np.array(states)[segments]
    return Recording(taught["name"], np.array(features), labels, {}, *deepcopy([points, states]))


def serve(channel: str, lifeline: str) -> None:
    """Answer requests on one file descriptor, until the supervisor's end of the other closes."""
    threading.Thread(target=_exit_with_parent, args=[int(lifeline)], daemon=True).start()
    os.set_inheritable(int(channel), False)  # else a child of the method would hide a crash
    connection = Connection(int(channel))
    stopwatch = Stopwatch(lambda is_paused: connection.send(("paused", is_paused)))
    requests, n_modules = Requests(stopwatch), 0
    while True:
        try:
            name, arguments = connection.recv()
        except EOFError:
            return
        try:
            with stopwatch.watching():
                answer = getattr(requests, name)(*arguments)
            reply = "ok", answer
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            reply = _describe(error)
        if len(sys.modules) != n_modules:
            n_modules = len(sys.modules)
            connection.send(("imported", imported_files()))
        connection.send(reply)


def _describe(error: BaseException) -> tuple[str, str]:
    if isinstance(error, ModuleNotFoundError) and error.name == OPTIONAL:
        return "unavailable", f"needs {OPTIONAL}, which is not installed (it needs Python < 3.14)"
    status = "memory" if isinstance(error, MemoryError) else "failed"
    return status, f"{type(error).__name__}: {error}"


def _exit_with_parent(lifeline: int) -> None:
    os.read(lifeline, 1)
    os._exit(1)
