"""The timed methods. Each takes a signal, a count and σ, and returns change points."""

from collections.abc import Callable

import numpy as np
import ruptures

from benchmarks.measuring import peak_mb, timed
from benchmarks.signals import level_shifts, typical_distance
from kcsr import ExactSegmenter, FastSegmenter
from kcsr.harness._run.peak_memory import reset_peak


def exact(X: np.ndarray, k: int, sigma: float) -> list[int]:
    return ExactSegmenter(k, sigma=sigma).fit(X).change_points_.tolist()


def fast(X: np.ndarray, k: int, sigma: float) -> list[int]:
    return FastSegmenter(k, sigma=sigma).fit(X).change_points_.tolist()


def kernel_cpd(X: np.ndarray, k: int, sigma: float) -> list[int]:
    """With gamma given, ruptures builds no Gram matrix."""
    search = ruptures.KernelCPD("rbf", min_size=1, params={"gamma": 0.5 / sigma**2})
    return search.fit(X).predict(k - 1)[:-1]


CONTENDERS: dict[str, Callable[[np.ndarray, int, float], list[int]]] = {
    "Exact": exact,
    "Fast": fast,
    "KernelCPD": kernel_cpd,
}


def warm_up(name: str, d: int) -> None:
    """Compile or load the code that short and long signals use."""
    if name != "KernelCPD":
        for n in (500, 7000):
            CONTENDERS[name](level_shifts(n, d, 2), 2, typical_distance(d))


def time_and_memory(name: str, n: int, d: int, k: int, repeats: int) -> tuple[float, float]:
    """Seconds, and peak MB beside the input. Call it in a fresh process."""
    warm_up(name, d)
    X = level_shifts(n, d, k)
    before = reset_peak()
    seconds, _ = timed(lambda: CONTENDERS[name](X, k, typical_distance(d)), repeats)
    return seconds, peak_mb() - before
