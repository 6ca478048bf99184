"""Progress in the terminal, in place of Snakemake's account, which its log still holds."""

import logging
from typing import Any

from kcsr._core.progress import progress_bar

SHOWN = "Nothing to be done"
BAR = "{n}/{total} jobs |{bar:20}| {elapsed} {desc}"  # jobs differ too much to predict the end


class Progress(logging.Filter):
    """A filter for Snakemake's terminal output that lets only warnings and errors through."""

    def __init__(self) -> None:
        super().__init__()
        self._bar: Any = None
        self._running: dict[int, str] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        details = vars(record)
        event = getattr(details.get("event"), "name", None)
        if record.levelno >= logging.WARNING:
            if self._bar is not None:
                self._bar.clear()
            return True
        if event == "RUN_INFO" and "stats" in details:
            self._bar = progress_bar("", details["stats"]["total"])
            self._bar.bar_format = BAR
            # Show every event, since the next may be minutes away.
            self._bar.dynamic_miniters = False
            self._bar.delay = self._bar.miniters = self._bar.mininterval = 0
        elif event == "JOB_INFO":
            self._running[details["jobid"]] = details["rule_msg"] or details["rule_name"]
            self._advance(0)
        elif event == "JOB_FINISHED":
            self._running.pop(details["job_id"], None)
            self._advance(1)
        return str(record.msg).startswith(SHOWN)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _advance(self, jobs: int) -> None:
        if self._bar is not None:
            self._bar.desc = "; ".join(list(self._running.values())[:2]) or "working"
            self._bar.update(jobs)
