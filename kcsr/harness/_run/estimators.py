"""A scikit-learn clusterer or ruptures estimator from the configuration, as a method."""

import inspect
import pkgutil
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from kcsr.harness._run import ruptures_adapter

COUNT_ARGUMENTS = ("n_clusters", "n_segments", "n_components")


def as_module(entry: dict[str, Any]) -> SimpleNamespace:
    """Offer what a method's file would define."""
    estimator_class = pkgutil.resolve_name(entry["class"])
    grid = entry.get("grid", {})
    accepted = inspect.signature(estimator_class).parameters
    # Entries of the grid must show in the signature, which is where the harness looks.
    defaults = {name: accepted[name].default for name in grid if name in accepted}
    defaults |= entry.get("arguments", {})

    if hasattr(estimator_class, "get_params") or not hasattr(estimator_class, "predict"):
        given = ["seed"] if "random_state" in accepted else []
        functions = {"segment": partial(_cluster, estimator_class, **defaults)}
        return _module(functions, given, defaults, grid)
    functions = {
        "segment": partial(ruptures_adapter.segment_with, estimator_class),
        "memory": partial(_predict, ruptures_adapter.memory_of, estimator_class),
        "seconds": partial(_predict, ruptures_adapter.seconds_of, estimator_class),
    }
    return _module(functions, ["sigma"], defaults, grid)


def _module(
    functions: dict[str, Any], given: list[str], defaults: dict[str, Any], grid: dict[str, Any]
) -> SimpleNamespace:
    Parameter = inspect.Parameter
    named = dict.fromkeys(["n_segments", *given], Parameter.empty) | defaults
    signature = inspect.Signature(
        [
            Parameter("X", Parameter.POSITIONAL_ONLY),
            *(Parameter(name, Parameter.KEYWORD_ONLY, default=v) for name, v in named.items()),
        ]
    )
    for function in functions.values():
        function.__signature__ = signature
    return SimpleNamespace(GRID=grid, **functions)


def _predict(
    need: Any, estimator_class: type, n: int, d: int, /, sigma: float, **named: Any
) -> Any:
    return need(estimator_class, n, d, **named)


def _cluster(
    estimator_class: type, X: np.ndarray, n_segments: int, seed: int | None = None, **named: Any
) -> np.ndarray:
    accepted = inspect.signature(estimator_class).parameters
    if count := next((name for name in COUNT_ARGUMENTS if name in accepted), None):
        named.setdefault(count, n_segments)
    if seed is not None:
        named.setdefault("random_state", seed)
    return estimator_class(**named).fit_predict(X)
