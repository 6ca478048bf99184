"""The resident memory of this process and of the commands that it waits for, in MB."""

import ctypes
import os
import resource
import sys
from contextlib import suppress
from pathlib import Path

USAGE_MB = (1 if sys.platform == "darwin" else 1024) / 1e6
_children_mb: list[float] = []


def reset_peak() -> None:
    """Only Linux can reset the peak; elsewhere it stays that of the whole process."""
    _children_mb.clear()
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def release_freed() -> None:
    """glibc keeps freed memory for reuse, which then does not show in a peak."""
    with suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)


def peak_mb() -> float:
    return _status_mb("VmHWM") + max(_children_mb, default=0)


def resident_mb() -> float:
    return _status_mb("VmRSS")


def wait_for(process_id: int) -> int:
    """Wait for a child, count its peak into this process's, and return its exit code."""
    _, status, usage = os.wait4(process_id, 0)
    _children_mb.append(usage.ru_maxrss * USAGE_MB)
    return os.waitstatus_to_exitcode(status)


def _status_mb(field: str) -> float:
    with suppress(OSError, IndexError):
        status = Path("/proc/self/status").read_bytes()
        return int(status.split(f"{field}:".encode())[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * USAGE_MB
