"""Running foreign code in a process of its own, which Ctrl-C can always stop.

The process is a new one: after a fork, macOS's BLAS may crash.
"""

import math
import os
import pickle
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import numpy as np

from kcsr._core.progress import progress_bar

TICK_SECONDS = 0.1
# The parent ends the child, which must ignore Ctrl-C from its first import on.
CHILD = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN);"
    "from kcsr._cli.apart import serve; serve()"
)

Outcome = TypeVar("Outcome")


class NoAnswer(ValueError):
    """The process crashed, or did not end in time."""


def run_apart(
    name: str, work: Callable[..., Outcome], *arrays: np.ndarray, seconds: float = math.inf
) -> Outcome:
    """Return work(*arrays), showing the time it has taken so far."""
    with TemporaryDirectory(prefix="kcsr-") as temporary:
        folder = Path(temporary)
        for index, array in enumerate(arrays):
            np.save(folder / f"{index}.npy", array)
        (folder / "work").write_bytes(pickle.dumps((name, work, len(arrays))))
        status = _run_child(name, folder, seconds)
        if not (folder / "outcome").exists():
            raise NoAnswer(f"{name} crashed with exit status {status}")
        outcome, warned = pickle.loads((folder / "outcome").read_bytes())
    for message in warned:
        warnings.warn(message, stacklevel=2)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _run_child(name: str, folder: Path, seconds: float) -> int:
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", CHILD, folder],
        stdout=2,  # what a method prints must not mix with the result
        # Two bars would overwrite each other.
        env=os.environ | {"KCSR_PROGRESS": "0", "PYTHONPATH": os.pathsep.join(sys.path)},
    )
    deadline = time.monotonic() + seconds
    try:
        with progress_bar(f"{name} is running", None) as bar:
            while time.monotonic() < deadline:
                try:
                    return child.wait(TICK_SECONDS)
                except subprocess.TimeoutExpired:
                    bar.update()
        raise NoAnswer(f"{name} did not end within {seconds:.0f} s")
    finally:
        child.kill()
        child.wait()


def serve() -> None:
    folder = Path(sys.argv[1])
    name, work, count = pickle.loads((folder / "work").read_bytes())
    arrays = [np.asarray(np.load(folder / f"{i}.npy", mmap_mode="c")) for i in range(count)]
    with warnings.catch_warnings(record=True) as warned:
        try:
            outcome = work(*arrays)
        except MemoryError as error:
            outcome = MemoryError(str(error))
        except ValueError as error:
            outcome = ValueError(str(error) if name in str(error) else f"{name}: {error}")
        except (Exception, SystemExit) as error:
            outcome = ValueError(f"{name} failed: {type(error).__name__}: {error}")
    (folder / "outcome").write_bytes(pickle.dumps((outcome, [str(w.message) for w in warned])))
