"""Compilation of hot loops, with a cache that cannot return the wrong code."""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, event, sigutils
from numba.extending import register_jitable

from kcsr._core.progress import COMPILING

PACKAGE = Path(__file__).parents[1]
IMPORTED_FOLDER = re.compile(rb"^from kcsr\.(_\w+)", re.MULTILINE)
_NAMED: set[Callable[..., Any]] = set()


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Return a decorator like `numba.njit` that frees the interpreter lock and caches on disk.

    The cache is renewed when any module in the function's folder changes.

    Parameters
    ----------
    **options
        Passed on to `numba.njit`, such as `fastmath=True`.
    """

    def decorate(function: Callable[..., Any]) -> Any:
        dispatcher = numba.njit(nogil=True, **options)(_renamed(function))
        with suppress(RuntimeError):  # neither the install nor the home folder is writable
            dispatcher._cache = _Cache(function)
        return dispatcher

    return decorate


def compiled_within(function: Callable[..., Any]) -> Any:
    """A function that only compiled ones call, and that takes on their options."""
    return register_jitable(_renamed(function))


def _renamed(function: Callable[..., Any]) -> Callable[..., Any]:
    """Give a function a name that no other code has, in this process or any other.

    numba names a function's symbol and its cache after __qualname__, and notices edits in the
    function's own file only. Cached functions of one name silently replace each other.
    """
    code = function.__code__
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    identity = [
        _digest(Path(code.co_filename).parent),
        code.co_firstlineno,
        [getattr(value, "__qualname__", value) for value in enclosed],
    ]
    function.__qualname__ += "_" + hashlib.sha256(repr(identity).encode()).hexdigest()[:12]
    _NAMED.add(function)
    return function


@cache
def _digest(folder: Path) -> str:
    """Of a folder's sources and those it imports, from which its loops may take in code."""
    sources: dict[Path, bytes] = {}
    waiting = [folder]
    while waiting:
        if (one := waiting.pop()) not in sources:
            sources[one] = b"".join(path.read_bytes() for path in sorted(one.glob("[!.]*.py")))
            waiting += [PACKAGE / name.decode() for name in IMPORTED_FOLDER.findall(sources[one])]
    return hashlib.sha256(b"".join(sources.values())).hexdigest()


class _Cache(caching.FunctionCache):
    """A cache only saves time, so whatever is wrong with it costs a compilation and no more."""

    def load_overload(self, sig: object, target_context: object) -> object:
        try:
            found = super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()
            return None
        # Processes that save at once can leave the index pointing at another signature's code.
        wanted = tuple(sigutils.normalize_signature(sig)[0])
        return found if found and tuple(found.signature.args) == wanted else None

    def save_overload(self, sig: object, data: object) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


class _CompileListener(event.Listener):
    def on_start(self, happening: event.Event) -> None:
        if self._is_ours(happening):
            COMPILING.start()

    def on_end(self, happening: event.Event) -> None:
        if self._is_ours(happening):
            COMPILING.stop()

    def _is_ours(self, happening: event.Event) -> bool:
        return happening.data["dispatcher"].py_func in _NAMED


event.register("numba:compile", _CompileListener())
