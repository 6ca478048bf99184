"""Choosing and running the method of `kcsr segment`."""

import argparse
import inspect
import warnings
from typing import TYPE_CHECKING

import numpy as np

import kcsr
from kcsr._auto.level import _in_one_unit, level_solver
from kcsr._auto.segmenter import AutoSegmenter
from kcsr._cli.fit import Fit, check_accepted, needs_count, not_joint
from kcsr._cli.messages import say
from kcsr._core.checks import check_integer
from kcsr._core.kernels import fit_kernel
from kcsr._core.objective import scatter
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
SHORT = 2500  # rows, up to which Auto's steps get an objective without -k
MOST_PAIRS = 4e8  # of rows in that objective, which take about a second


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
        if model._level_model is None:
            return _with_objective(found, model, sequences[0])
        model = model._level_model
    return found._replace(
        method=SHORT_NAMES[type(model).__name__],
        sigma=float(model.sigma_) if model.kernel == "rbf" else None,
        objective=float(model.objective_),
    )


def _with_objective(found: Fit, auto: AutoSegmenter, X: np.ndarray) -> Fit:
    """Scripts read `sigma` and `objective` for steps. A very long segment's part is estimated."""
    is_wanted = auto.change_ == "level" and (auto.n_segments != "auto" or len(X) <= SHORT)
    if not is_wanted or np.isnan(X.min()):
        return found
    X, most, total = _in_one_unit(X), max(256, int(MOST_PAIRS / len(X))), 0.0
    kernel, rng = fit_kernel([X]), np.random.default_rng(0)
    for rows in np.split(X, auto.change_points_):
        some = rows if len(rows) <= most else rows[rng.choice(len(rows), most, replace=False)]
        total += scatter(some, kernel) * (len(rows) - 1) / max(1, len(some) - 1)
    return found._replace(sigma=kernel.sigma, objective=total)
