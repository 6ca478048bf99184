"""The matrices of a fit are small. Threads gain nothing on them, and stall other processes."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from threading import Lock

from threadpoolctl import ThreadpoolController

_controller, _lock, _limit, _fits = cache(ThreadpoolController), Lock(), ExitStack(), list[None]()


@contextmanager
def one_thread() -> Iterator[None]:
    """The limit holds for the whole process, so the last of concurrent fits lifts it."""
    with _lock:
        if not _fits:
            _limit.enter_context(_controller().limit(limits=1, user_api="blas"))
        _fits.append(None)
    try:
        yield
    finally:
        with _lock:
            _fits.pop()
            if not _fits:
                _limit.close()
