"""The solvers against a matrix product and ruptures' KernelCPD, on the same data in one run."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.contenders import HAS_RUPTURES, exact, fast, kernel_cpd, warm_up
from benchmarks.measuring import Row, row, timed
from benchmarks.signals import level_shifts, typical_distance
from kcsr._exact.objectives import objectives

ROUNDS = 5
PRODUCT_ROWS = 1000
# (n, d, k): the most time that the exact solver may take, over the product's. With two features
# the product is no yardstick. Ratios to ruptures say more about the processor, and have no target.
RACES = {(5_000, 784, 10): 1.3, (12_000, 64, 9): 2.0, (16_000, 2, 8): None}


def measure(data_folder: Path) -> Iterator[Row]:
    if HAS_RUPTURES:
        warm_up("KernelCPD", 2)
    for shape, target in RACES.items():
        yield from _race(*shape, target)
    if HAS_RUPTURES:
        problem = level_shifts(20_000, 64, 9), 9, typical_distance(64)
        ours = np.array([_time_on(2, partial(fast, *problem)) for _ in range(ROUNDS)])
        check = "Fast on two threads is faster than KernelCPD on one: n, d, k = 20,000, 64, 9"
        yield row(check, timed(partial(kernel_cpd, *problem))[0] / ours, "×", at_least=300)


def _race(n: int, d: int, k: int, target: float | None) -> Iterator[Row]:
    clear, sigma = level_shifts(n, d, k), typical_distance(d)
    noise = np.random.default_rng(0).standard_normal((n, d))
    calls: dict[str, tuple[int, Callable[[], object]]] = {
        "noise": (1, partial(exact, noise, k, sigma)),
        "product": (1, partial(_half_product, noise.astype(np.float32))),
        "clear": (1, partial(exact, clear, k, sigma)),
        "auto": (1, partial(exact, clear, "auto", sigma)),
        "fast": (1, partial(fast, clear, k, sigma)),
    }
    calls |= {f"{name} on two": (2, calls[name][1]) for name in ("noise", "product")}
    ours = [solver(clear, k, sigma) for solver in (exact, fast)]  # compiles

    # Each round times everything, so that a slow spell of the machine meets both sides of a ratio.
    rounds = [[_time_on(*call) for call in calls.values()] for _ in range(ROUNDS)]
    seconds = dict(zip(calls, np.transpose(rounds), strict=True))

    def ratio(check: str, slower: str, faster: str, at_most: float | None = None) -> Row:
        return line(check, seconds[slower] / seconds[faster], "×", at_most=at_most)

    line = partial(row, case=f"n, d, k = {n:,}, {d}, {k}")
    yield line("Exact on noise", np.median(seconds["noise"]), "s")
    yield line("Exact on clear changes", np.median(seconds["clear"]), "s")
    yield ratio("Time of Exact over the product: noise", "noise", "product", target)
    yield ratio("Time of Exact over the product: clear changes", "clear", "product", target)
    yield ratio('Time of `"auto"` over a given count: clear changes', "auto", "clear", 3)
    yield ratio("Gain from a second thread: Exact on noise", "noise", "noise on two")
    yield ratio("Gain from a second thread: the product", "product", "product on two")
    if HAS_RUPTURES:  # it is slow and does the same work on any data, so it runs once
        seconds["theirs"], points = timed(partial(kernel_cpd, clear, k, sigma))
        yield line("KernelCPD", seconds["theirs"], "s")
        yield ratio("Exact is faster than KernelCPD: noise", "theirs", "noise")
        yield ratio("Exact is faster than KernelCPD: clear changes", "theirs", "clear")
        yield ratio("Fast is faster than KernelCPD: clear changes", "theirs", "fast")
        theirs, least, near = objectives(clear, [points, *ours], sigma)
        yield line("Exact's objective above KernelCPD's", least / theirs - 1, "", at_most=0)
        yield line("Fast's objective above KernelCPD's", near / theirs - 1, "", at_most=1e-4)


def _time_on(n_threads: int, call: Callable[[], object]) -> float:
    limits = dict.fromkeys(["OMP_NUM_THREADS", "NUMBA_NUM_THREADS"], str(n_threads))
    with patch.dict(os.environ, limits), threadpool_limits(n_threads):
        return timed(call, repeats=2)[0]


def _half_product(points: np.ndarray) -> None:
    """The n²/2 dot products of half the kernel matrix, by the BLAS, in blocks that are reused."""
    rows, columns = points[:PRODUCT_ROWS], points[-PRODUCT_ROWS // 2 :].T
    out = np.empty((len(rows), columns.shape[1]), points.dtype)
    for _ in range(round(len(points) ** 2 / 2 / out.size)):
        np.matmul(rows, columns, out=out)
