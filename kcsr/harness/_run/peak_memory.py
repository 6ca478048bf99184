"""The peak resident memory of this process, in MB."""

import resource
import sys
from contextlib import suppress
from pathlib import Path

import psutil


def reset_peak() -> float:
    """Start a new measurement and return the present level.

    Only Linux can reset the peak; elsewhere it stays that of the whole process.
    """
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
    return psutil.Process().memory_info().rss / 1e6


def peak_mb() -> float:
    with suppress(OSError, IndexError):
        status = Path("/proc/self/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
