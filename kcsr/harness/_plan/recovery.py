"""Recovery from a kill. Snakemake's locks outlive it, and it would ask for --unlock."""

import fcntl
import os
import shutil
from contextlib import suppress
from pathlib import Path

STATE = Path(".snakemake")


def drop_dead_locks() -> None:
    """Take a lock that ends with this process. Whoever gets it is the only run in the folder."""
    STATE.mkdir(exist_ok=True)
    descriptor = os.open(STATE / "alive", os.O_CREAT | os.O_RDWR)
    with suppress(OSError):  # another run, or a file system without locks: Snakemake's decide
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        shutil.rmtree(STATE / "locks", ignore_errors=True)
