"""Running foreign code, which may stall, print or crash, outside the command's own process."""

import math
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import numpy as np

from kcsr._cli.workers import NoAnswer, in_workers, is_worker, time_limit

Outcome = TypeVar("Outcome")


def run_apart(
    name: str, work: Callable[..., Outcome], *arrays: np.ndarray, seconds: float = math.inf
) -> Outcome:
    """Return work(*arrays), showing the time it has taken so far."""
    call = partial(_call, name, work, seconds)
    with TemporaryDirectory(prefix="kcsr-") as folder:
        files = [Path(folder, f"{index}.npy") for index in range(len(arrays))]
        for file, array in zip(files, arrays, strict=True):
            np.save(file, array)
        # A worker is apart already, and keeps its imports for the next file.
        (reply,) = (
            [call(files)] if is_worker() else in_workers(call, [files], 1, f"{name} is running")
        )
    if isinstance(reply, NoAnswer):
        raise NoAnswer(f"{name} {reply}")
    outcome, warned = reply
    for message in warned:
        warnings.warn(message, stacklevel=2)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _call(
    name: str, work: Callable[..., Outcome], seconds: float, files: list[Path]
) -> tuple[Outcome | Exception, list[str]]:
    arrays = [np.asarray(np.load(file, mmap_mode="c")) for file in files]
    outcome: Outcome | Exception
    with warnings.catch_warnings(record=True) as warned, time_limit(seconds):
        try:
            outcome = work(*arrays)
        except MemoryError as error:
            outcome = MemoryError(str(error))
        except ValueError as error:
            outcome = ValueError(str(error) if name in str(error) else f"{name}: {error}")
        except (Exception, SystemExit) as error:
            outcome = ValueError(f"{name} failed: {type(error).__name__}: {error}")
    return outcome, [str(warning.message) for warning in warned]
