"""Calling a method's functions by the arguments they name, and checking what they return."""

import inspect
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kcsr._core.segments import change_points_from, labels_from
from kcsr.harness._plan.registry import SEGMENTING, Method, is_installed, stages_of
from kcsr.harness._run.feed import announcements
from kcsr.harness._run.loading import load_module
from kcsr.harness._store.records import Values


class Answer(NamedTuple):
    """A number from 0 for each sample. Where the label changes is a cut; the state may stay."""

    labels: NDArray[np.intp]
    states: NDArray[np.intp] | None  # if the method gave any; of one that learns, as it gave them


class LoadedMethod:
    def __init__(self, method: Method) -> None:
        if missing := [name for name in method.requires if not is_installed(name)]:
            raise ModuleNotFoundError(
                f"{method.name} needs {', '.join(missing)}, which is not installed", name=missing[0]
            )
        self.method = method
        self._learnt: Values = {}
        self.module: ModuleType | SimpleNamespace
        if method.estimator:
            self.module = import_module("kcsr.harness._run.estimators").as_module(method.estimator)
        elif method.command:
            self.module = import_module("kcsr.harness._run.commands").as_module(method.command)
        else:
            self.module = load_module(Path(method.path))
        if not (method.watches or any(hasattr(self.module, name) for name in SEGMENTING)):
            raise TypeError(f"{Path(method.path).name} defines no segment(X, n_segments)")

    def arguments(self) -> Values:
        """The named arguments of all stages, with their defaults (None where there is none)."""
        found: Values = {}
        for stage in stages_of(self.method.learns, self.method.watches):
            if function := getattr(self.module, stage, None):
                for name, parameter in list(inspect.signature(function).parameters.items())[1:]:
                    if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
                        continue
                    if found.get(name) is None:
                        has_default = parameter.default is not parameter.empty
                        found[name] = parameter.default if has_default else None
        return found

    def predict(self, resource: str, n: int, d: int, named: Values) -> float:
        """The declared need of "memory" (bytes) or "seconds"; 0 if it declares none."""
        function = getattr(self.module, resource, None)
        return float(_call(function, [n, d], self._complete(named))) if function else 0.0

    def learn(self, recordings: Sequence[object], named: Values) -> None:
        self._learnt = {"learnt": _call(self.module.learn, [recordings], self._complete(named))}

    def prepare(self, sequences: Sequence[np.ndarray], named: Values) -> list[object]:
        """Arrange the sequences as the method takes them, and run its seed-free stage."""
        if self._runs_jointly(len(sequences)):
            return [list(sequences)]
        if len(sequences) > 1 and not self.runs_separately(len(sequences)):
            sequences = [np.concatenate(sequences)]
        if not hasattr(self.module, "prepare"):
            return list(sequences)
        return [_call(self.module.prepare, [X], self._complete(named)) for X in sequences]

    def taken_by(self, stage: str, named: Values) -> Values:
        function = getattr(self.module, stage, None)
        return _accepted(function, self._complete(named) | {"learnt": None}) if function else {}

    def segment(self, prepared: Sequence[object], lengths: list[int], named: Values) -> Answer:
        """The answer for the concatenated sequences."""
        named = self._complete(named)
        if self._runs_jointly(len(lengths)):
            parts = list(_call(self.module.segment_jointly, prepared, named))
            if len(parts) != len(lengths):
                raise ValueError(f"returned {len(parts)} label arrays for {len(lengths)} sequences")
        else:
            parts = [_call(self.module.segment, [X], named) for X in prepared]
            lengths = lengths if len(parts) > 1 else [sum(lengths)]
        labels, states = zip(*map(_labels_and_states, parts, lengths), strict=True)
        states = tuple(map(_named, parts, labels, states)) if self.method.learns else states
        if any(one is None for one in states):
            return Answer(_numbered(labels), None)
        return Answer(
            _numbered(labels), (np.concatenate if self.method.learns else _numbered)(states)
        )

    def watch(self, X: np.ndarray, named: Values) -> dict[int, int]:
        """For each change point, the number of samples taken when it was announced."""
        named = self._complete(named)
        return announcements(lambda samples: _call(self.module.watch, [samples], named), X)

    def runs_separately(self, n_sequences: int) -> bool:
        return self.method.contiguous and not self._runs_jointly(n_sequences)

    def _runs_jointly(self, n_sequences: int) -> bool:
        can = hasattr(self.module, "segment_jointly")
        return can and (n_sequences > 1 or not hasattr(self.module, "segment"))

    def _complete(self, named: Values) -> Values:
        defaults = {name: value for name, value in self.arguments().items() if value is not None}
        return {"balance": 0.0} | defaults | named | self._learnt


def _call(function: Callable[..., Any], leading: Sequence[object], named: Values) -> Any:
    return function(*leading, **_accepted(function, named))


def _accepted(function: Callable[..., Any], named: Values) -> Values:
    accepted = inspect.signature(function).parameters
    return {name: value for name, value in named.items() if name in accepted}


def _numbered(parts: Sequence[ArrayLike]) -> NDArray[np.intp]:
    return np.unique(np.concatenate(parts), return_inverse=True)[1]


def _named(
    result: object, labels: np.ndarray, states: np.ndarray | None
) -> NDArray[np.intp] | None:
    """The states that a method which learns has named. Change points alone name none."""
    if states is None and np.shape(np.asarray(result)) != labels.shape:
        return None
    named = labels if states is None else states
    if named.dtype.kind not in "biuf":
        raise ValueError(
            f"returned the state {str(named[0])!r}; it must be a number, as in `learn`"
        )
    return named.astype(np.intp)


def _labels_and_states(result: object, n_samples: int) -> tuple[np.ndarray, np.ndarray | None]:
    """A result may be a pair, whose second part has a state for each segment of the first."""
    if not (isinstance(result, tuple) and len(result) == 2 and np.ndim(result[0])):
        return _as_labels(result, n_samples), None
    labels, states = _as_labels(result[0], n_samples), np.asarray(result[1])
    lengths = np.diff([0, *change_points_from(labels), n_samples])
    if states.shape != lengths.shape:
        raise ValueError(
            f"returned states of shape {states.shape} for {len(lengths)} segments; "
            "it must be one state for each segment"
        )
    return labels, _check_labels(np.repeat(states, lengths), "state")


def _as_labels(result: object, n_samples: int) -> np.ndarray:
    """A method's result. There are fewer change points than samples, so the length tells."""
    values = np.asarray(result)
    if values.shape == (n_samples,):
        return _check_labels(values, "label")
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


def _check_labels(labels: np.ndarray, kind: str) -> np.ndarray:
    if labels.dtype.kind == "O":
        labels = np.array([np.nan if label is None else label for label in labels])
    if labels.dtype.kind == "f":
        if not np.isfinite(labels).all():
            where = np.argmin(np.isfinite(labels))
            raise ValueError(f"returned NaN or infinity as the {kind} of sample {where}")
        if (labels != np.round(labels)).any():
            raise ValueError(f"returned fractions, which look like scores and not like {kind}s")
    return labels
