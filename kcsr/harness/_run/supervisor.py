"""Keeps a method in a process of its own, and within the budget of time and memory."""

import multiprocessing
import signal
import time
from contextlib import suppress
from typing import Any, NoReturn

import psutil

from kcsr.harness._plan.registry import Method
from kcsr.harness._run.worker import serve

# Importing and compiling are not the run, so a small time budget does not cut them short.
IMPORT_SECONDS = 30
COMPILE_SECONDS = 180
POLL_SECONDS = 0.1


class RunLost(Exception):
    """A request ended without a result. `status` is memory, timeout or failed."""

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(reason)
        self.status = status


class Supervisor:
    def __init__(self, method: Method, budget: dict[str, float]) -> None:
        self.method = method
        self.budget = budget
        self._process: Any = None

    def start(self) -> dict[str, Any]:
        """Start the worker if it is not running, and return its description of the method."""
        if self._process is None:
            context = multiprocessing.get_context("spawn")
            self._connection, other_end = context.Pipe()
            self._process = context.Process(target=serve, args=(other_end,))
            self._process.start()
            other_end.close()
            self._warm = False
            try:
                self._description = self._ask("load", [self.method], IMPORT_SECONDS)
            except RunLost as lost:
                self.stop()
                raise RunLost(lost.status, f"on import: {lost}") from lost
        return self._description

    def predict(self, *arguments: Any) -> dict[str, float]:
        self.start()
        return self._ask("predict", arguments, IMPORT_SECONDS)

    def run(self, *arguments: Any) -> dict[str, Any]:
        if self.start()["compiles"] and not self._warm:
            self._ask("warm_up", arguments, COMPILE_SECONDS)
            self._warm = True
        return self._ask("run", arguments)

    def stop(self, grace_seconds: float = 0) -> None:
        if self._process is not None:
            family = self._family()
            self._connection.close()  # at which an idle worker cleans up and exits
            self._process.join(grace_seconds)
            for process in family:
                with suppress(psutil.Error):
                    process.kill()
            self._process.join()
            self._process = None

    def _ask(self, request: str, arguments: Any, at_least_seconds: float = 0) -> Any:
        seconds = max(self.budget["seconds"], at_least_seconds)
        deadline = time.monotonic() + seconds
        try:
            self._connection.send((request, arguments))
            while not self._connection.poll(POLL_SECONDS):
                if time.monotonic() > deadline:
                    self._abandon("timeout", f"stopped after {seconds:g} s")
                if self._resident_mb() > self.budget["memory_mb"]:
                    self._abandon(
                        "memory", f"grew past the budget of {self.budget['memory_mb']} MB"
                    )
            status, answer = self._connection.recv()
        except (EOFError, OSError):
            self._process.join(5)
            self._abandon("failed", f"its process crashed ({_cause(self._process.exitcode)})")
        if status != "ok":
            raise RunLost(status, answer)
        return answer

    def _abandon(self, status: str, reason: str) -> NoReturn:
        self.stop()
        raise RunLost(status, reason)

    def _family(self) -> list[psutil.Process]:
        try:
            worker = psutil.Process(self._process.pid)
            return [worker, *worker.children(recursive=True)]
        except psutil.Error:
            return []

    def _resident_mb(self) -> float:
        total = 0
        for process in self._family():
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total / 1e6


def _cause(exit_code: int | None) -> str:
    if exit_code is not None and exit_code < 0:
        return signal.strsignal(-exit_code) or f"signal {-exit_code}"
    return f"exit code {exit_code}"
