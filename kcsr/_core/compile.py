"""Compilation of hot loops."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numba

PACKAGE = Path(__file__).parents[1]


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """numba.njit that frees the interpreter lock and caches on disk wherever it can write."""

    def decorate(function: Callable[..., Any]) -> Any:
        # numba checks only a function's own file for edits, and names its cache after
        # __qualname__. The loops of a subpackage take in code from each other's files.
        folder = Path(function.__code__.co_filename).parent
        if folder.parent == PACKAGE:
            function.__qualname__ += _digest(folder)
        try:
            return numba.njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:  # neither the install nor the home folder is writable
            return numba.njit(nogil=True, **options)(function)

    return decorate


@contextmanager
def plain_interrupts() -> Iterator[None]:
    """numba wraps a Ctrl-C in SystemErrors if it arrives in a function that returns arrays."""
    try:
        yield
    except SystemError as error:
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        if isinstance(cause, KeyboardInterrupt):
            raise cause from None
        raise


@cache
def _digest(folder: Path) -> str:
    sources = b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))
    return "_" + hashlib.sha256(sources).hexdigest()[:8]
