"""A method of the benchmark, or one in ./baselines, as the method of `kcsr segment`."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from kcsr._cli.apart import run_apart
from kcsr._cli.fit import Fit, check_accepted, needs_count, not_joint
from kcsr._core.checks import (
    check_choice,
    check_memory,
    check_n_segments,
    check_number,
    is_constant,
    warn_nothing_changes,
)
from kcsr._core.kernels import fit_kernel
from kcsr._core.segments import change_points_from
from kcsr.harness._plan.choices import Choices, in_words
from kcsr.harness._plan.config import config_here
from kcsr.harness._plan.registry import Method
from kcsr.harness._plan.variants import all_methods
from kcsr.harness._run.calling import LoadedMethod
from kcsr.harness._store.records import Values


def find(name: str, other_names: Iterable[str]) -> Method:
    files = all_methods(config_here())
    name = next((known for known in files if known.casefold() == name.casefold()), name)
    return files[check_choice("method", name, dict.fromkeys([*other_names, *files]))]


def parameters(method: Method, count: int | str) -> Values:
    """Those that `tune` chose for the comparison, and those that a variant fixes."""
    task = "unknown" if count == "auto" else "given"
    return Choices().parameters(task, method) | method.parameters


def account(method: Method, count: int | str, given: Values) -> str:
    """What the method runs with, unless that is its defaults. The command's flags go first."""
    used = {name: value for name, value in parameters(method, count).items() if name not in given}
    tuned = " (tuned)" * bool(used.keys() - method.parameters)
    return f"{method.name} runs with {in_words(used)}{tuned}" if used else ""


def fit(
    method: Method, sequences: list[np.ndarray], count: int | str, seed: int, **given: object
) -> Fit:
    if method.learns:
        raise ValueError(
            f"{method.name} learns from labels, and runs only in `kcsr reproduce learn`"
        )
    if not method.counts:
        raise ValueError(f"{method.name} only watches, and runs only in `kcsr reproduce live`")
    if count != "auto":
        check_n_segments(count, min(map(len, sequences)))
    elif "unknown" not in method.counts:
        raise needs_count(method.name)
    try:
        # Foreign code may hold the interpreter for hours, print, or crash.
        return run_apart(method.name, partial(_fit_here, method, count, seed, given), *sequences)
    except ValueError as error:
        if not method.environment or "ModuleNotFoundError" not in str(error):
            raise
        needs = " ".join(method.environment)
        raise ValueError(f"{error}; only the workflow installs what it needs: {needs}") from error


def _fit_here(
    method: Method, count: int | str, seed: int, given: Values, *sequences: np.ndarray
) -> Fit:
    loaded = LoadedMethod(method)
    accepted = loaded.arguments()
    check_accepted(method.name, given, accepted)
    if len(sequences) > 1 and loaded.runs_separately(len(sequences)):
        raise not_joint(method.name)
    given = parameters(method, count) | given
    factor = given.pop("sigma_factor", 1.0)
    if unknown := [name for name in given if name not in accepted]:
        raise ValueError(f"unknown parameter {unknown[0]!r}; valid ones: {', '.join(accepted)}")
    named: Values = given | {"n_segments": count, "seed": seed}
    if "balance" in accepted:
        named["balance"] = check_number("balance", given.get("balance", 0.0), zero_allowed=True)
    if "sigma" in accepted:
        named["sigma"] = fit_kernel(sequences, sigma=given.get("sigma", "median")).sigma
        named["sigma"] *= 1.0 if "sigma" in given else factor
    if count not in (1, "auto") and all(map(is_constant, sequences)):
        warn_nothing_changes()

    lengths = list(map(len, sequences))
    n, d = sum(lengths), sequences[0].shape[1]
    check_memory(method.name, n, loaded.predict("memory", n, d, named))
    floats = [X if X.dtype == np.float32 else np.asarray(X, np.float64) for X in sequences]
    labels, states = loaded.segment(loaded.prepare(floats, named), lengths, named)
    firsts = np.cumsum([0, *lengths[:-1]])
    points = list(map(change_points_from, np.split(labels, firsts[1:])))
    starts = [first + np.r_[0, own] for first, own in zip(firsts, points, strict=True)]
    found = Fit(method.name, points, [labels[own] for own in starts], named.get("sigma"))
    return found if states is None else found._replace(states=[states[own] for own in starts])
