"""One adapter for ruptures' estimators, with models of their memory and time."""

import copy
import inspect
import math
from functools import partial
from types import SimpleNamespace

import numpy as np
import ruptures
from numpy.typing import ArrayLike
from ruptures.base import BaseCost
from ruptures.exceptions import BadSegmentationParameters, NotEnoughPoints

from kcsr._core.checks import check_integer, check_n_segments, check_number, check_signal
from kcsr._core.kernels import fit_kernel
from kcsr._core.segments import labels_from
from kcsr.harness._store.records import Values

STOPPING_RULES = ("pen", "epsilon")  # arguments of predict that replace the number of cuts
GRAM_BYTES = {"rbf": 20, "cosine": 16}  # peak, for each of the n² entries of these costs

# Seconds on one core of a busy AMD EPYC server, with ruptures 1.1.10; good to a factor of about 2.
PAIR, PAIR_FEATURE, PAIR_SEGMENT = 12e-9, 1.8e-9, 2e-9  # KernelCPD, for each pair of samples
GRAM_PAIR, GRAM_PAIR_FEATURE = 40e-9, 0.35e-9  # building a Gram matrix
QUERY, QUERY_GRAM_ENTRY, QUERY_VALUE = 20e-6, 0.3e-9, 2e-9  # the cost of one segment


def wrap_ruptures(estimator_class: type) -> SimpleNamespace:
    """Return an object with a method's functions `segment`, `memory` and `seconds`.

    Parameters
    ----------
    estimator_class : type
        A search of ruptures, such as `ruptures.Binseg`. It gets the further keywords of
        `segment(X, n_segments, sigma, ...)`. By default it tries every position, with the RBF
        kernel of width `sigma`.
    """
    return SimpleNamespace(
        segment=partial(segment_with, estimator_class),
        memory=partial(memory_of, estimator_class),
        seconds=partial(seconds_of, estimator_class),
    )


def segment_with(
    estimator_class: type, X: ArrayLike, n_segments: int, sigma: float, **arguments: object
) -> np.ndarray:
    """Labels from a new estimator; fewer than n_segments if its search finds too few cuts."""
    signal = np.array(check_signal(X), dtype=np.float64, order="C")
    n, d = signal.shape
    stopping = {rule: arguments.pop(rule) for rule in STOPPING_RULES if rule in arguments}
    settings = _settings(estimator_class, arguments)
    k = check_n_segments(n_segments, n, settings.get("min_size", 1))
    if issubclass(estimator_class, ruptures.KernelCPD):
        _check_size(n, d, k)
    if _cost_name(settings) == "rbf":
        params = settings["params"] = dict(settings.get("params") or {})
        if params.get("gamma") is None:
            # In units of σ, where gamma = 1/(2σ²) cannot overflow.
            signal, params["gamma"] = fit_kernel([signal], sigma=sigma).embed(signal), 0.5
        check_number("gamma", params["gamma"])
    estimator = estimator_class(**settings)
    if not stopping:
        if "n_bkps" not in inspect.signature(estimator.predict).parameters:
            raise ValueError(f"{estimator_class.__name__} takes no number of segments; give it pen")
        if k == 1:  # which KernelCPD refuses
            return labels_from([], n)
        stopping = {"n_bkps": k - 1}
    try:
        estimator.fit(signal)
        ends = estimator.predict(**stopping)
    except (BadSegmentationParameters, NotEnoughPoints) as error:
        raise ValueError(
            f"{estimator_class.__name__} cannot cut {n} samples into n_segments={k} "
            f"with min_size={estimator.min_size} and jump={estimator.jump}"
        ) from error
    return labels_from(ends[:-1], n)


def memory_of(estimator_class: type, n: int, d: int, n_segments: int, **arguments: object) -> int:
    """Peak bytes beside the data."""
    settings = _settings(estimator_class, arguments)
    copies = 24 * n * d
    if issubclass(estimator_class, ruptures.KernelCPD):
        return copies + n * (12 * n_segments + 64)
    positions = n // settings.get("jump", 1)
    # The searches cache Python objects: for each position, or in Dynp for each pair of them.
    objects = positions**2 // 2 if _is_exhaustive(estimator_class, n_segments) else 4 * positions
    return copies + GRAM_BYTES.get(_cost_name(settings), 0) * n * n + 500 * objects


def seconds_of(
    estimator_class: type, n: int, d: int, n_segments: int, **arguments: object
) -> float:
    """Predicted time. Of a search that is not known here, only the Gram matrix counts."""
    settings = _settings(estimator_class, arguments)
    pairs = n * n / 2
    if issubclass(estimator_class, ruptures.KernelCPD):
        return pairs * (PAIR + PAIR_FEATURE * d + PAIR_SEGMENT * n_segments)
    positions = n / settings.get("jump", 1)
    # How many segments the search rates, and the root mean square of their lengths.
    if issubclass(estimator_class, ruptures.Window):
        queries, length = 3 * positions, 0.7 * min(settings.get("width", 100), n)
    elif issubclass(estimator_class, ruptures.BottomUp):
        queries, length = 5 * positions, n / math.sqrt(max(positions, 1))
    elif _is_exhaustive(estimator_class, n_segments):
        queries, length = 2 * positions**2, 0.2 * n
    elif issubclass(estimator_class, ruptures.Binseg | ruptures.Dynp):
        queries, length = 2 * positions * (1 + math.log2(n_segments)), 0.4 * n
    else:
        queries, length = 0, 0
    if _cost_name(settings) in GRAM_BYTES:
        gram = pairs * (GRAM_PAIR + GRAM_PAIR_FEATURE * d)
        return gram + queries * (QUERY + QUERY_GRAM_ENTRY * length**2)
    return queries * (QUERY + QUERY_VALUE * length * d)


def _settings(estimator_class: type, arguments: Values) -> Values:
    """The constructor's arguments: the RBF kernel and every position, unless told otherwise."""
    accepted = inspect.signature(estimator_class).parameters
    defaults = {"kernel": "rbf", "model": "rbf", "jump": 1, "min_size": 1}
    settings = {name: value for name, value in defaults.items() if name in accepted}
    # A cost object keeps the Gram matrix of the first signal it meets, so each fit gets a copy.
    settings |= copy.deepcopy(arguments)
    for name in settings.keys() & {"jump", "min_size", "width"}:
        check_integer(name, settings[name])
    if not isinstance(settings.get("custom_cost"), BaseCost | None):  # ruptures would ignore it
        raise ValueError(f"custom_cost must be a BaseCost, got {settings['custom_cost']!r}")
    return settings


def _cost_name(settings: Values) -> str:
    if settings.get("custom_cost") is not None:
        return "custom"
    return str(settings.get("kernel", settings.get("model", "custom")))


def _is_exhaustive(estimator_class: type, n_segments: int) -> bool:
    return issubclass(estimator_class, ruptures.Dynp) and n_segments > 2


def _check_size(n: int, d: int, k: int) -> None:
    """KernelCPD's C code indexes with 32 bits, unchecked, and passes n through float32."""
    if n > 2**24 or max((n + 1) * k, n * d) >= 2**31:
        raise ValueError(
            f"KernelCPD needs n ≤ 2²⁴, and (n+1)·k and n·d below 2³¹; got n={n}, d={d}, k={k}"
        )
