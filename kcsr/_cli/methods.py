"""Choosing and running the method of `kcsr segment`."""

import argparse
import inspect
import warnings
from typing import TYPE_CHECKING

import numpy as np

import kcsr
from kcsr._auto.level import Solver, fit_levels, level_solver
from kcsr._auto.segmenter import AutoSegmenter
from kcsr._cli.fit import Fit, check_accepted, needs_count, not_joint
from kcsr._cli.messages import say
from kcsr._core.checks import check_integer
from kcsr._exact.short import MOST_SAMPLES
from kcsr._readers.signal import Signal

if TYPE_CHECKING:
    from kcsr.harness._plan.registry import Method

ESTIMATORS = {
    "Auto": "AutoSegmenter",
    "Exact": "ExactSegmenter",
    "Fast": "FastSegmenter",
    "KCSR": "KCSR",
    "SKCSR": "SKCSR",
    "MKCSR": "MKCSR",
}
SHORT_NAMES = {full: short for short, full in ESTIMATORS.items()}
OBJECTIVE_SETTINGS = ("kernel", "sigma", "balance")
STEERING = ("threshold", "typical_size")
SETTINGS = (*OBJECTIVE_SETTINGS, *STEERING, "change", "min_size", "max_segments", "n_states")


def find(name: str | None) -> "str | Method | None":
    """The name of one of the library's estimators, or a method file."""
    if name is None:
        return None
    for short, full in ESTIMATORS.items():
        if name.casefold() in (short.casefold(), full.casefold()):
            return short
    from kcsr._cli import method_files  # the harness would double the time of a small file

    return method_files.find(name, ESTIMATORS)


def is_auto(method: "str | Method | None", arguments: argparse.Namespace) -> bool:
    """It is the default, but settings of the paper's objective ask for one of its solvers."""
    wants_solver = arguments.joint or _given(arguments).keys() & OBJECTIVE_SETTINGS
    return method == "Auto" if method else not wants_solver


def choose(sequences: list[np.ndarray], arguments: argparse.Namespace) -> str:
    if is_auto(None, arguments):
        return "Auto"
    if len(sequences) > 1:
        return "Fast"
    n, d = sequences[0].shape
    count = arguments.max_segments if arguments.n_segments == "auto" else arguments.n_segments
    return SHORT_NAMES[level_solver(n, d, count).__name__]


def fit(method: "str | Method", signals: list[Signal], arguments: argparse.Namespace) -> Fit:
    seed = check_integer("seed", arguments.seed, minimum=0)
    count, given = arguments.n_segments, _given(arguments)
    if "sigma" in given and given.get("kernel") in ("linear", "cosine"):
        warnings.warn(f"--sigma has no effect with --kernel {given['kernel']}", stacklevel=2)
    for name in filter(given.__contains__, ("max_segments", *STEERING)):
        flag = f"--{name.replace('_', '-')}"
        if count != "auto":
            warnings.warn(f"{flag} has no effect with -k {count}", stacklevel=2)
        elif name in STEERING and given.get("change") == "level":
            warnings.warn(f"{flag} has no effect with --change level", stacklevel=2)
    if isinstance(method, str):
        return _fit_estimator(method, signals, count, seed, given)
    from kcsr._cli import method_files

    if (account := method_files.account(method, count, given)) and not arguments.quiet:
        say(account)
    return method_files.fit(method, [signal.features for signal in signals], count, seed, **given)


def _given(arguments: argparse.Namespace) -> dict[str, object]:
    return {name: value for name in SETTINGS if (value := getattr(arguments, name)) is not None}


def _fit_estimator(
    name: str, signals: list[Signal], count: int | str, seed: int, given: dict[str, object]
) -> Fit:
    sequences = [signal.features for signal in signals]
    is_joint = len(sequences) > 1 or name == "MKCSR"
    if is_joint and name not in ("Fast", "MKCSR"):
        raise not_joint(name)
    if count == "auto" and name not in ("Auto", "Exact", "Fast"):
        raise needs_count(name)
    estimator = getattr(kcsr, ESTIMATORS[name])
    accepted = inspect.signature(estimator).parameters
    check_accepted(name, given, accepted)
    seeded = {"random_state": seed} if "random_state" in accepted else {}
    if seed and not seeded:
        warnings.warn(f"--seed has no effect on {name}, which draws nothing", stacklevel=2)
    model = estimator(n_segments=count, **given, **seeded)
    timed = {"times": signals[0].clock} if name == "Auto" else {}
    model.fit(sequences if is_joint else sequences[0], **timed)
    points = list(model.change_points_) if is_joint else [model.change_points_]
    found = Fit(name, points, [np.arange(len(one) + 1) for one in points])
    if name == "Auto":
        found = found._replace(auto=model, states=[model.states_[np.r_[0, points[0]]]])
        if (model := model._level_model or _agreeing_solver(model, sequences[0])) is None:
            return found
    return found._replace(
        method=SHORT_NAMES[type(model).__name__],
        sigma=float(model.sigma_) if model.kernel == "rbf" else None,
        objective=float(model.objective_),
    )


def _agreeing_solver(auto: AutoSegmenter, X: np.ndarray) -> Solver | None:
    """A solver that finds Auto's steps too, as scripts read its sigma and objective for steps."""
    # On more samples the solver would compile first.
    would_wait = auto.n_segments == "auto" and len(X) > MOST_SAMPLES
    if auto.change_ != "level" or would_wait or np.isnan(X.min()):
        return None
    with warnings.catch_warnings(action="ignore"):  # Auto has given them
        solver = fit_levels(X, auto.n_segments_, auto.min_size, None, seed=0)
    return solver if np.array_equal(solver.change_points_, auto.change_points_) else None
