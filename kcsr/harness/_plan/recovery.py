"""Recovery from a kill, after which Snakemake would ask for --unlock and --rerun-incomplete."""

import fcntl
import os
import shutil
from base64 import urlsafe_b64decode
from contextlib import suppress
from pathlib import Path

STATE = Path(".snakemake")


def recover_from_kill() -> None:
    if not _is_only_run():
        return
    shutil.rmtree(STATE / "locks", ignore_errors=True)
    # A marker is named after the output of a job that was cut off; its runs are in the cache.
    for marker in STATE.glob("incomplete/*"):
        with suppress(OSError, ValueError):
            output = Path(urlsafe_b64decode(marker.name).decode())
            if output.parts[0] in ("results", "figures"):
                output.unlink()


def _is_only_run() -> bool:
    """Take a lock that ends with this process, however it ends."""
    STATE.mkdir(exist_ok=True)
    descriptor = os.open(STATE / "alive", os.O_CREAT | os.O_RDWR)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:  # another run, or a file system without locks: Snakemake's lock decides
        return False
    return True
