"""An estimator in scikit-learn's style as the functions of a method."""

import inspect
from collections.abc import Callable
from inspect import Parameter
from types import SimpleNamespace
from typing import Any

from numpy.typing import ArrayLike

COUNT_ARGUMENTS = ("n_clusters", "n_segments", "n_components")


def wrap_estimator(estimator_class: type, **fixed: Any) -> SimpleNamespace:
    """Return an object with a method's functions `segment` and `memory`, made from an estimator.

    Memory is predicted for KCSR, SKCSR and MKCSR, and is 0 for other classes.

    Parameters
    ----------
    estimator_class : type
        A class with `fit_predict`. It gets the number of segments and the seed under its own
        names for them, and its other arguments become the method's parameters.
    **fixed : object
        Arguments of the class that keep these values.
    """
    accepted = inspect.signature(estimator_class).parameters
    free = {
        name: parameter.default
        for name, parameter in accepted.items()
        if name not in (*fixed, _count_argument(estimator_class))
    }
    if "random_state" in free:
        free["seed"] = free.pop("random_state")

    def segment(X: ArrayLike, n_segments: int, **named: Any) -> ArrayLike:
        return build(estimator_class, n_segments, **fixed, **named).fit_predict(X)

    def memory(n: int, d: int, n_segments: int = 1, **named: Any) -> int:
        estimator = build(estimator_class, n_segments, **fixed, **named)
        return estimator._memory_needed(n, d) if hasattr(estimator, "_memory_needed") else 0

    return SimpleNamespace(segment=taking(free, segment), memory=taking(free, memory))


def build(estimator_class: type, n_segments: int, seed: int | None = None, **named: object) -> Any:
    """An estimator that gets the number of segments and the seed under its own names for them."""
    if count := _count_argument(estimator_class):
        named.setdefault(count, n_segments)
    if seed is not None:
        named.setdefault("random_state", seed)
    return estimator_class(**named)


def taking(defaults: dict[str, Any], function: Any) -> Callable[..., Any]:
    """Spell out a function's `**named` in its signature, which is where the harness looks."""
    *leading, _ = inspect.signature(function).parameters.values()
    leading = [parameter for parameter in leading if parameter.name not in defaults]
    named = [Parameter(name, Parameter.KEYWORD_ONLY, default=v) for name, v in defaults.items()]
    function.__signature__ = inspect.Signature([*leading, *named])
    return function


def _count_argument(estimator_class: type) -> str | None:
    accepted = inspect.signature(estimator_class).parameters
    return next((name for name in COUNT_ARGUMENTS if name in accepted), None)
