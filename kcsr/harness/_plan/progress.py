"""Progress in the terminal, in place of Snakemake's account, which its log still holds."""

import logging
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from tqdm import tqdm

from kcsr._core.progress import progress_bar

SHOWN = "Nothing to be done"
# A step has said what went wrong, and these would bury it.
STEP = "_steps.__main__"
HIDDEN = (STEP, "At least one job did not", "Exiting because a job", "Shutting down")
BAR = "{percentage:3.0f}% |{bar:20}| {elapsed}, {desc}"
TRUSTED_SECONDS = 60  # the published pace counts as much as this much work here


@dataclass
class Forecast:
    """The work done and left, in the seconds that each job is expected to take."""

    slots: int  # how many jobs run at once
    unfinished: dict[int, float] = field(default_factory=dict)
    _running: dict[int, tuple[float, float]] = field(default_factory=dict)  # start, expected
    _expected: float = 0.0  # of the finished jobs
    _taken: float = 0.0

    def start(self, job: int, now: float) -> None:
        self._running[job] = (now, self.unfinished.get(job, 0.0))

    def finish(self, job: int, now: float) -> None:
        started, expected = self._running.pop(job, (now, 0.0))
        self.unfinished.pop(job, None)
        # A job that found its runs in the cache says nothing of this machine's pace.
        taken = now - started
        self._expected += expected if taken > expected / 10 else taken
        self._taken += taken

    def at(self, now: float) -> tuple[float, float]:
        """The share that is done, and the seconds that are left."""
        pace = (self._taken + TRUSTED_SECONDS) / (self._expected + TRUSTED_SECONDS)
        spent = {job: now - started for job, (started, _) in self._running.items()}
        # A job that is overdue is still not done.
        left = [
            max(pace * expected - spent.get(job, 0), spent.get(job, 0) / 10)
            for job, expected in self.unfinished.items()
        ]
        done = self._taken + sum(spent.values())
        return done / (done + sum(left) or 1), max([sum(left) / self.slots, *left])


class Progress(logging.Filter):
    """A filter for Snakemake's terminal output that lets only warnings and errors through."""

    def __init__(self) -> None:
        super().__init__()
        self._bar: tqdm | None = None
        self._running: dict[int, str] = {}
        self._lock = threading.Lock()

    def open(self, unfinished: Callable[[], dict[int, float]], slots: int) -> None:
        """`unfinished` gives each job's expected seconds. Jobs may be added as others end."""
        self._unfinished, self._forecast = unfinished, Forecast(slots, unfinished())
        self._bar = progress_bar("", 1.0)
        self._bar.bar_format = BAR
        self._bar.delay = 0
        threading.Thread(target=self._tick, daemon=True).start()

    def filter(self, record: logging.LogRecord) -> bool:
        details = vars(record)
        event = getattr(details.get("event"), "name", None)
        is_warning = record.levelno >= logging.WARNING
        with self._lock:
            if self._bar is not None and is_warning:
                self._bar.clear()
            elif self._bar is not None and event == "JOB_INFO":
                self._forecast.unfinished = self._unfinished()
                self._forecast.start(details["jobid"], time.monotonic())
                self._running[details["jobid"]] = details["rule_msg"] or details["rule_name"]
            elif self._bar is not None and event == "JOB_FINISHED":
                self._forecast.finish(details["job_id"], time.monotonic())
                self._running.pop(details["job_id"], None)
        if event == "JOB_ERROR" and STEP in (details.get("shellcmd") or ""):
            if (job := self._running.pop(details["jobid"], None)) is not None:
                print(f"Could not {job} ({', '.join(details['log'])})", file=sys.stderr)
            return False
        text = str(record.msg)
        return text.startswith(SHOWN) or (is_warning and not any(part in text for part in HIDDEN))

    def close(self) -> None:
        with self._lock:
            if self._bar is not None:
                self._bar.close()
            self._bar = None

    def _tick(self) -> None:
        while self._bar is not None:
            time.sleep(1)
            with self._lock:
                if self._bar is not None:
                    share, left = self._forecast.at(time.monotonic())
                    names = "; ".join(list(self._running.values())[:2]) or "working"
                    self._bar.desc = f"about {tqdm.format_interval(left)} left; {names}"
                    self._bar.n = share
                    self._bar.refresh()
