"""The timed methods. Each takes a signal, a count and σ, and returns change points."""

from collections.abc import Callable
from importlib.util import find_spec

import numpy as np

from benchmarks.measuring import peak_mb, timed
from benchmarks.signals import level_shifts, typical_distance
from kcsr import ExactSegmenter, FastSegmenter
from kcsr.harness._run.peak_memory import reset_peak, resident_mb

HAS_RUPTURES = find_spec("ruptures") is not None  # it cannot be installed on Python 3.14


def exact(X: np.ndarray, k: int | str, sigma: float) -> list[int]:
    return ExactSegmenter(k, sigma=sigma).fit(X).change_points_.tolist()


def fast(X: np.ndarray, k: int, sigma: float) -> list[int]:
    return FastSegmenter(k, sigma=sigma).fit(X).change_points_.tolist()


def kernel_cpd(X: np.ndarray, k: int, sigma: float) -> list[int]:
    """With gamma given, ruptures builds no Gram matrix."""
    import ruptures

    search = ruptures.KernelCPD("rbf", min_size=1, params={"gamma": 0.5 / sigma**2})
    return search.fit(X).predict(k - 1)[:-1]


CONTENDERS: dict[str, Callable[[np.ndarray, int, float], list[int]]] = {
    "Exact": exact,
    "Fast": fast,
    "KernelCPD": kernel_cpd,
}


def warm_up(name: str, d: int) -> None:
    """Import, and compile or load, the code that short and long signals use."""
    for n in (500,) if name == "KernelCPD" else (3000, 7000):
        CONTENDERS[name](level_shifts(n, d, 2), 2, typical_distance(d))


def time_and_memory(name: str, n: int, d: int, k: int, repeats: int) -> tuple[float, float]:
    """Seconds, and peak MB beside the input. Call it in a fresh process."""
    warm_up(name, d)
    X = level_shifts(n, d, k)
    reset_peak()
    before = resident_mb()
    seconds, _ = timed(lambda: CONTENDERS[name](X, k, typical_distance(d)), repeats)
    return seconds, peak_mb() - before
