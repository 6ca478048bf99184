"""Calling a method's functions by the arguments they name, and checking what they return."""

import inspect
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from kcsr._core.segments import labels_from
from kcsr.harness._plan.registry import Method
from kcsr.harness._run.loading import load_module

OPTIONAL = "ruptures"  # it cannot be installed on every Python, so its absence fails no run


class LoadedMethod:
    def __init__(self, method: Method) -> None:
        if missing := [name for name in method.requires if not is_installed(name)]:
            raise ModuleNotFoundError(
                f"{method.name} needs {', '.join(missing)}, which is not installed", name=missing[0]
            )
        self.method = method
        self.module: Any
        if method.estimator:
            self.module = import_module("kcsr.harness._run.estimators").as_module(method.estimator)
        elif method.command:
            self.module = import_module("kcsr.harness._run.commands").as_module(method.command)
        else:
            self.module = load_module(Path(method.path))
        if not hasattr(self.module, "segment") and not hasattr(self.module, "segment_jointly"):
            raise TypeError(f"{Path(method.path).name} defines no segment(X, n_segments)")

    def arguments(self) -> dict[str, Any]:
        """The named arguments of all stages, with their defaults (None where there is none)."""
        found: dict[str, Any] = {}
        for stage in ("prepare", "segment", "segment_jointly"):
            if function := getattr(self.module, stage, None):
                for name, parameter in list(inspect.signature(function).parameters.items())[1:]:
                    if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
                        continue
                    if found.get(name) is None:
                        has_default = parameter.default is not parameter.empty
                        found[name] = parameter.default if has_default else None
        return found

    def predict(self, resource: str, n: int, d: int, named: dict[str, Any]) -> float:
        """The declared need of "memory" (bytes) or "seconds"; 0 if it declares none."""
        function = getattr(self.module, resource, None)
        return float(_call(function, [n, d], self._complete(named))) if function else 0.0

    def prepare(self, sequences: Sequence[np.ndarray], named: dict[str, Any]) -> list[Any]:
        """Arrange the sequences as the method takes them, and run its seed-free stage."""
        if self._runs_jointly(len(sequences)):
            return [list(sequences)]
        if len(sequences) > 1 and not self.runs_separately(len(sequences)):
            sequences = [np.concatenate(sequences)]
        if not hasattr(self.module, "prepare"):
            return list(sequences)
        return [_call(self.module.prepare, [X], self._complete(named)) for X in sequences]

    def segment(self, prepared: list[Any], lengths: list[int], named: dict[str, Any]) -> np.ndarray:
        """Labels 0, 1, … for the concatenated sequences."""
        named = self._complete(named)
        if self._runs_jointly(len(lengths)):
            parts = list(_call(self.module.segment_jointly, prepared, named))
            if len(parts) != len(lengths):
                raise ValueError(f"returned {len(parts)} label arrays for {len(lengths)} sequences")
        else:
            parts = [_call(self.module.segment, [X], named) for X in prepared]
            lengths = lengths if len(parts) > 1 else [sum(lengths)]
        labels = np.concatenate(list(map(_as_labels, parts, lengths)))
        return np.unique(labels, return_inverse=True)[1]

    def runs_separately(self, n_sequences: int) -> bool:
        return self.method.contiguous and not self._runs_jointly(n_sequences)

    def _runs_jointly(self, n_sequences: int) -> bool:
        can = hasattr(self.module, "segment_jointly")
        return can and (n_sequences > 1 or not hasattr(self.module, "segment"))

    def _complete(self, named: dict[str, Any]) -> dict[str, Any]:
        defaults = {name: value for name, value in self.arguments().items() if value is not None}
        return {"balance": 0.0} | defaults | named


def segment_once(method: Method, X: np.ndarray, n_segments: int, **named: Any) -> np.ndarray:
    """Run a method in this process, unless it declares more memory than there is."""
    # These need psutil, which a worker may lack.
    from kcsr._core.checks import check_memory, check_n_segments, check_signal

    loaded = LoadedMethod(method)
    X = check_signal(X)  # here, so that no method has to
    named["n_segments"] = check_n_segments(n_segments, len(X))
    check_memory(method.name, len(X), loaded.predict("memory", len(X), X.shape[1], named))
    if X.dtype not in (np.float32, np.float64):
        X = X.astype(np.float64)
    return loaded.segment(loaded.prepare([X], named), [len(X)], named)


def is_installed(name: str) -> bool:
    return find_spec(name.partition(".")[0]) is not None


def _call(function: Callable[..., Any], leading: list[Any], named: dict[str, Any]) -> Any:
    accepted = inspect.signature(function).parameters
    return function(*leading, **{name: named[name] for name in named if name in accepted})


def _as_labels(result: Any, n_samples: int) -> np.ndarray:
    """A method's result. There are fewer change points than samples, so the length tells."""
    values = np.asarray(result)
    if values.shape == (n_samples,):
        return _check_labels(values)
    if values.ndim == 1 and values.dtype.kind in "iuf":
        points = np.sort(values[values != n_samples])  # ruptures ends its lists with n
        edges = np.r_[0, points, n_samples]
        if (np.diff(edges) > 0).all() and (points == np.round(points)).all():
            return labels_from(points.astype(int), n_samples)
    start = np.array2string(values, threshold=6, edgeitems=2) if values.ndim == 1 else "an array"
    found = f"{start} of shape {values.shape}" if values.ndim else type(result).__name__
    raise ValueError(
        f"returned {found} for {n_samples} samples; it must be one label each, "
        f"or distinct whole change points from 1 to {n_samples - 1}"
    )


def _check_labels(labels: np.ndarray) -> np.ndarray:
    if labels.dtype.kind == "O":
        labels = np.array([np.nan if label is None else label for label in labels])
    if labels.dtype.kind == "f":
        if not np.isfinite(labels).all():
            where = np.argmin(np.isfinite(labels))
            raise ValueError(f"returned NaN or infinity as the label of sample {where}")
        if (labels != np.round(labels)).any():
            raise ValueError("returned fractions, which look like scores and not like labels")
    return labels
