"""Keeps a method in a process of its own, and within the budget of time and memory."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import psutil

from kcsr.harness._plan.registry import Method
from kcsr.harness._run.environments import variables_for
from kcsr.harness._store.records import Budget, Run, Values

LAUNCH = ["-P", str(Path(__file__).with_name("launch.py")), np.__path__[0]]
WORKER = "kcsr.harness._run.worker:serve"
# Starting, importing and compiling are not the run, so the time budget does not cut them short.
START_SECONDS = 30
PAUSED_SECONDS = 900
POLL_SECONDS = 0.1
LEARNING_RUNS = 5  # learning takes several series at once, so it has the time of so many runs


class RunLost(Exception):
    """A request ended without a result. `status` is memory, timeout, unavailable or failed."""

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(reason)
        self.status = status


class Supervisor:
    def __init__(self, method: Method, budget: Budget, python: str | None = None) -> None:
        """`python` is the interpreter of the method's own environment, if it has one."""
        self.method = method
        self.budget = budget
        self.python = python
        self.imported: set[str] = set()  # by the method, so far
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> tuple[Values, dict[str, list[object]]]:
        """Start the worker if it is not running, and return the method's arguments and grid."""
        if self._process is None:
            self._launch()
            try:
                self._description = self._ask("load", [self.method], START_SECONDS)
            except RunLost as lost:
                self.stop()
                if lost.status == "unavailable":
                    raise
                raise RunLost(lost.status, f"on import: {lost}") from lost
        return self._description

    def predict(self, shapes: list[tuple[int, ...]], named: Values) -> Budget:
        self.start()
        return self._ask("predict", [shapes, named], START_SECONDS)

    def learn(self, folder: Path, lesson: object, named: Values) -> float:
        self.start()
        return float(
            self._ask("learn", [folder, lesson, named], LEARNING_RUNS * self.budget["seconds"])
        )

    def run(self, folder: Path, indices: list[int], named: Values, is_live: bool = False) -> Run:
        self.start()
        result: Run = self._ask("watch" if is_live else "run", [folder, indices, named])
        # The worker knows its own peak exactly, but not that of children which run side by side.
        return result | {"peak_mb": max(result["peak_mb"], self._highest_mb)}

    def release_memory(self) -> None:
        """So that the next run's memory is all counted. Taking it anew costs that run some time."""
        if self._process is not None:
            with suppress(RunLost):  # the next run starts another worker
                self._ask("release_memory", [], START_SECONDS)

    def stop(self, grace_seconds: float = 0) -> None:
        if self._process is not None:
            family = self._family()
            self._connection.close()  # at which an idle worker cleans up and exits
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(grace_seconds)
            for process in family:
                with suppress(psutil.Error):
                    process.kill()
            self._process.wait()
            os.close(self._lifeline)
            self._process = None

    def _launch(self) -> None:
        self._connection, other_end = Pipe()
        lifeline, self._lifeline = os.pipe()
        handed = [other_end.fileno(), lifeline]
        self._process = subprocess.Popen(
            [self.python or sys.executable, *LAUNCH, WORKER, *map(str, handed)],
            stdin=subprocess.DEVNULL,
            pass_fds=handed,
            env=variables_for(self.python) if self.python else None,
        )
        other_end.close()
        os.close(lifeline)

    def _ask(self, request: str, arguments: list[object], at_least_seconds: float = 0) -> Any:
        try:
            self._connection.send((request, arguments))
            status, answer = self._await_answer(max(self.budget["seconds"], at_least_seconds))
        except (EOFError, OSError):
            assert self._process
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(5)
            self._abandon("failed", f"its process crashed ({_cause(self._process.returncode)})")
        if status != "ok":
            raise RunLost(status, answer)
        return answer

    def _await_answer(self, seconds: float) -> tuple[str, Any]:
        is_paused, left = False, {False: seconds, True: PAUSED_SECONDS}
        last = measured = time.monotonic()
        self._highest_mb = 0.0
        while True:
            has_message = self._connection.poll(POLL_SECONDS)
            now = time.monotonic()
            left[is_paused] -= now - last
            last = now
            if has_message:
                status, answer = self._connection.recv()
                if status == "imported":
                    self.imported.update(answer)
                elif status == "paused":
                    is_paused = answer
                else:
                    return status, answer
            if left[False] < 0:
                self._abandon("timeout", f"stopped after {seconds:g} s")
            if left[True] < 0:
                self._abandon("timeout", f"stopped after {PAUSED_SECONDS} s of compiling")
            if now - measured >= POLL_SECONDS:
                measured = now
                self._check_memory()

    def _check_memory(self) -> None:
        total = 0
        for process in self._family():
            with suppress(psutil.Error):
                total += process.memory_info().rss
        self._highest_mb = max(self._highest_mb, total / 1e6)
        if self._highest_mb > self.budget["memory_mb"]:
            self._abandon("memory", f"grew past the budget of {self.budget['memory_mb']} MB")

    def _abandon(self, status: str, reason: str) -> NoReturn:
        self.stop()
        raise RunLost(status, reason)

    def _family(self) -> list[psutil.Process]:
        assert self._process
        try:
            worker = psutil.Process(self._process.pid)
            return [worker, *worker.children(recursive=True)]
        except psutil.Error:
            return []


def _cause(exit_code: int | None) -> str:
    if exit_code is not None and exit_code < 0:
        return signal.strsignal(-exit_code) or f"signal {-exit_code}"
    return f"exit code {exit_code}"
