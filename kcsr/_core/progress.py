"""Progress of long work on stderr: a bar in a terminal, and plain, rare lines in a log."""

import math
import os
import sys
import threading
import time

from tqdm import tqdm

QUIET_SECONDS = 2.0  # shorter work shows nothing
LOG_SECONDS = 30.0  # between the lines of a log


def progress_bar(description: str, total: float | None) -> tqdm:
    """Return a bar that appears once work has taken two seconds; KCSR_PROGRESS=0 hides it.

    Use it in a `with` statement, and call its `update(n)` after each n units of work.

    Parameters
    ----------
    description : str
        The words in front of the bar.
    total : float or None
        The units of work in all. With None, only the time is shown.
    """
    is_terminal = _is_shown() and sys.stderr.isatty()
    return (_Bar if is_terminal else _Lines)(
        desc=description,
        total=total,
        delay=QUIET_SECONDS,
        mininterval=0.2,
        leave=False,
        bar_format="{l_bar}{bar}| {elapsed}<{remaining}" if total else "{desc}: {elapsed}",
        disable=not _is_shown(),
    )


def _is_shown() -> bool:
    return os.environ.get("KCSR_PROGRESS") != "0" and sys.stderr is not None


class _CompileClock:
    """Adds up the time spent compiling, and says once that this is what takes so long."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._depth = 0  # a function compiles those that it calls; numba's lock guards this
        self._has_spoken = False

    def start(self) -> None:
        self._depth += 1
        if self._depth == 1:
            self._started = time.monotonic()
            self._timer = threading.Timer(max(0.0, QUIET_SECONDS - self.seconds), self._speak)
            self._timer.start()

    def stop(self) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._timer.cancel()
            self._timer.join()
            self.seconds += time.monotonic() - self._started

    def _speak(self) -> None:
        if _is_shown() and not self._has_spoken:
            self._has_spoken = True
            tqdm.write("kcsr: compiling; later runs reuse the result", file=sys.stderr)


COMPILING = _CompileClock()


class _Bar(tqdm):
    """Leaves compiling out of its clock, where it would predict hours."""

    def __init__(self, **options: object) -> None:
        self._compile_seconds = COMPILING.seconds
        super().__init__(**options)

    def update(self, n: float = 1) -> bool | None:
        if not self.disable and (pause := COMPILING.seconds - self._compile_seconds):
            self._compile_seconds += pause
            self.start_t: float = self.start_t + pause
            self.last_print_t: float = self.last_print_t + pause
        return super().update(n)


class _Lines(_Bar):
    _written_at = -math.inf

    def display(self, msg: str | None = None, pos: int | None = None) -> bool:
        elapsed = self.format_dict["elapsed"]
        if msg is None and elapsed >= max(self.delay, self._written_at + LOG_SECONDS):
            self._written_at = elapsed
            share = f"{self.n / self.total:.0%} after " if self.total else ""
            print(
                f"{self.desc}: {share}{self.format_interval(elapsed)}", file=sys.stderr, flush=True
            )
        return False  # there is no bar to erase
