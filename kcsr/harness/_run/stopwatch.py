"""A clock that stands still while Python imports or numba compiles: neither is a method's work."""

import importlib
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from kcsr.harness._run.peak_memory import resident_mb


class Stopwatch:
    def __init__(self, announce: Callable[[bool], None]) -> None:
        """`announce` is told whenever the clock stops (True) and goes on (False)."""
        self.loaded_mb = 0.0  # what imported and compiled code has taken
        self._announce = announce
        self._paused_seconds = 0.0
        self._depth = 0
        self._lock = threading.RLock()
        self._process = os.getpid()

    def now(self) -> float:
        return time.perf_counter() - self._paused_seconds

    @contextmanager
    def watching(self) -> Iterator[None]:
        # Python has no public hook around an import. This is called for each new module.
        machinery: Any = importlib._bootstrap
        find_and_load = machinery._find_and_load

        def untimed(name: str, *arguments: object) -> ModuleType:
            if name in sys.modules:
                return find_and_load(name, *arguments)
            self._pause()
            try:
                module = find_and_load(name, *arguments)
                if name == "numba.core.event":
                    self._watch_numba(module)
                return module
            finally:
                self._resume()

        machinery._find_and_load = untimed
        try:
            yield
        finally:
            machinery._find_and_load = find_and_load

    def _watch_numba(self, events: ModuleType) -> None:
        handlers = {"on_start": lambda *_: self._pause(), "on_end": lambda *_: self._resume()}
        events.register("numba:compiler_lock", type("Pauses", (events.Listener,), handlers)())

    def _pause(self) -> None:
        if os.getpid() != self._process:  # a method's forked child
            return
        with self._lock:
            self._depth += 1
            if self._depth == 1:
                self._since, self._level = time.perf_counter(), resident_mb()
                self._announce(True)

    def _resume(self) -> None:
        if os.getpid() != self._process:
            return
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._announce(False)
                self.loaded_mb += resident_mb() - self._level
                self._paused_seconds += time.perf_counter() - self._since
