"""Hot loops, which run as they are written until a signal is long enough to repay compiling."""

import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Any, TypeVar, cast

COMPILED = "kcsr._auto.compiled"
PLAIN_UP_TO = 2500  # samples; so few are segmented in less time than numba takes to load
HELPERS: list[Callable[..., Any]] = []

Function = TypeVar("Function", bound=Callable[..., Any])


def compile_for(n_samples: int) -> None:
    if n_samples > PLAIN_UP_TO:
        import_module(COMPILED)


def hot(function: Function) -> Function:
    """Give way to the function of the same name in `compiled`, once that is loaded."""

    @wraps(function)
    def either(*arguments: Any) -> Any:
        return getattr(sys.modules.get(COMPILED), function.__name__, function)(*arguments)

    return cast(Function, either)


def helper(function: Function) -> Function:
    """A function that compiled ones may call."""
    HELPERS.append(function)
    return function
