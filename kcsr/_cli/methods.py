"""Choosing and running the method of `kcsr segment`."""

import argparse
import inspect
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import kcsr
from kcsr._cli.apart import run_apart
from kcsr._core.checks import (
    check_choice,
    check_integer,
    check_memory,
    check_n_segments,
    check_number,
    is_constant,
    warn_nothing_changes,
)
from kcsr._core.kernels import fit_kernel
from kcsr._core.segments import change_points_from
from kcsr.harness._plan.registry import Method, find_methods
from kcsr.harness._run.calling import LoadedMethod, segment_once

ESTIMATORS = {
    "Exact": "ExactSegmenter",
    "Fast": "FastSegmenter",
    "KCSR": "KCSR",
    "SKCSR": "SKCSR",
    "MKCSR": "MKCSR",
}
SETTINGS = ("kernel", "sigma", "balance", "min_size", "max_segments")
CHEAP_WORK = 2e11  # a few seconds of the exact solver


class Fit(NamedTuple):
    method: str
    change_points: list[np.ndarray]  # of each sequence
    classes: list[np.ndarray]  # of each segment; a clusterer may return to an earlier one
    sigma: float | None
    objective: float | None


def find(name: str | None) -> str | Method | None:
    """The name of one of the library's estimators, or a method file."""
    if name is None:
        return None
    for short, full in ESTIMATORS.items():
        if name.casefold() in (short.casefold(), full.casefold()):
            return short
    files = find_methods(Path.cwd())
    name = next((known for known in files if known.casefold() == name.casefold()), name)
    return files[check_choice("method", name, {**ESTIMATORS, **files})]


def name_of(method: str | Method) -> str:
    return method if isinstance(method, str) else method.name


def choose(sequences: list[np.ndarray], arguments: argparse.Namespace) -> tuple[str, str]:
    """The default method, and the reason."""
    if len(sequences) > 1:
        return "Fast", " (near-optimal; it cuts files jointly)"
    n, d = sequences[0].shape
    count = arguments.n_segments
    count = (arguments.max_segments or 30) if count == "auto" else count
    # For each pair of samples: a dot product, an exponential, and a step for each segment.
    if n * n * (d + 50 + 10 * min(count, n)) <= CHEAP_WORK:
        return "Exact", " (the global optimum)"
    return "Fast", " (near-optimal; --method Exact takes time quadratic in the length)"


def fit(method: str | Method, sequences: list[np.ndarray], arguments: argparse.Namespace) -> Fit:
    check_integer("seed", arguments.seed, minimum=0)
    given = {name: value for name in SETTINGS if (value := getattr(arguments, name)) is not None}
    if arguments.n_segments == "auto" and method not in ("Exact", "Fast"):
        raise ValueError(f"-k auto needs the method Exact or Fast, not {name_of(method)}")
    if isinstance(method, str):
        return _fit_estimator(method, sequences, arguments, given)

    def work() -> Fit:
        return _fit_file(method, sequences, arguments, given)

    # Foreign code may hold the interpreter for hours, print, or crash.
    return run_apart(method.name, work)


def _fit_estimator(
    name: str, sequences: list[np.ndarray], arguments: argparse.Namespace, given: dict[str, Any]
) -> Fit:
    is_joint = len(sequences) > 1 or name == "MKCSR"
    if is_joint and name not in ("Fast", "MKCSR"):
        raise _not_joint(name)
    estimator = getattr(kcsr, ESTIMATORS[name])
    accepted = inspect.signature(estimator).parameters
    _check_accepted(name, given, accepted)
    seed = {"random_state": arguments.seed} if "random_state" in accepted else {}
    model = estimator(n_segments=arguments.n_segments, **given, **seed)
    model.fit(sequences if is_joint else sequences[0])
    points = model.change_points_ if is_joint else [model.change_points_]
    classes = [np.arange(len(found) + 1) for found in points]
    sigma = float(model.sigma_) if given.get("kernel", "rbf") == "rbf" else None
    return Fit(name, list(points), classes, sigma, float(model.objective_))


def _fit_file(
    method: Method,
    sequences: list[np.ndarray],
    arguments: argparse.Namespace,
    given: dict[str, Any],
) -> Fit:
    lengths = list(map(len, sequences))
    count = check_n_segments(arguments.n_segments, min(lengths))
    loaded = LoadedMethod(method)
    accepted = loaded.arguments()
    _check_accepted(method.name, given, accepted)
    named = given | {"seed": arguments.seed}
    if "balance" in accepted:
        named["balance"] = check_number("balance", given.get("balance", 0.0), zero_allowed=True)
    if "sigma" in accepted:
        named["sigma"] = fit_kernel(sequences, sigma=given.get("sigma", "median")).sigma

    if count > 1 and all(map(is_constant, sequences)):
        warn_nothing_changes()
    if len(sequences) == 1:
        labels = segment_once(method, sequences[0], count, **named)
    elif loaded.runs_separately(len(sequences)):
        raise _not_joint(method.name)
    else:
        named["n_segments"] = count
        n, d = sum(lengths), sequences[0].shape[1]
        check_memory(method.name, n, loaded.predict("memory", n, d, named))
        floats = [np.asarray(X, np.result_type(X.dtype, np.float32)) for X in sequences]
        labels = loaded.segment(loaded.prepare(floats, named), lengths, named)
    parts = np.split(labels, np.cumsum(lengths)[:-1])
    points = list(map(change_points_from, parts))
    classes = [part[np.r_[0, found]] for part, found in zip(parts, points, strict=True)]
    return Fit(method.name, points, classes, named.get("sigma"), None)


def _check_accepted(method: str, given: dict[str, Any], accepted: Collection[str]) -> None:
    for name, value in given.items():
        if name not in accepted:
            raise ValueError(f"{method} takes no --{name.replace('_', '-')}, got {value}")


def _not_joint(method: str) -> ValueError:
    return ValueError(f"{method} cuts one file at a time; for --joint use Fast or MKCSR")
