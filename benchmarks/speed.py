"""The solvers against ruptures' KernelCPD and a matrix product, on the same data in one run."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.contenders import HAS_RUPTURES, exact, fast, kernel_cpd
from benchmarks.measuring import Row, row, timed
from benchmarks.signals import level_shifts, typical_distance
from kcsr._exact.objectives import objectives

ROUNDS = 3
PRODUCT_ROWS = 1000
# (n, d, k): the least speed-up of the exact solver on noise, and on clear changes.
RACES = {(5_000, 784, 10): (55, 50), (12_000, 64, 9): (40, 30), (16_000, 2, 8): (20, 10)}


def measure(data_folder: Path) -> Iterator[Row]:
    for shape, targets in RACES.items():
        yield from _race(*shape, *targets)
    if HAS_RUPTURES:
        problem = level_shifts(20_000, 64, 9), 9, typical_distance(64)
        ours = np.array([_time_on(2, partial(fast, *problem)) for _ in range(ROUNDS)])
        check = "Fast on two threads is faster than KernelCPD on one: n, d, k = 20,000, 64, 9"
        yield row(check, timed(partial(kernel_cpd, *problem))[0] / ours, "×", at_least=300)


def _race(n: int, d: int, k: int, on_noise: float, on_changes: float) -> Iterator[Row]:
    clear, sigma = level_shifts(n, d, k), typical_distance(d)
    noise = np.random.default_rng(0).standard_normal((n, d))
    ours: dict[str, tuple[int, Callable[[], Any]]] = {
        "noise": (1, partial(exact, noise, k, sigma)),
        "clear": (1, partial(exact, clear, k, sigma)),
        "auto": (1, partial(exact, clear, "auto", sigma)),
        "fast": (1, partial(fast, clear, k, sigma)),
        "product": (1, partial(_half_product, noise.astype(np.float32))),
    }
    ours |= {f"{name} on two": (2, ours[name][1]) for name in ("noise", "product")}
    found = {name: call() for name, (_, call) in ours.items()}  # compiles

    # Each round times everything, so that a slow spell of the machine meets both sides of a ratio.
    seconds = {name: np.full(ROUNDS, np.nan) for name in [*ours, "theirs"]}
    for turn in range(ROUNDS):
        for name, (n_threads, call) in ours.items():
            seconds[name][turn] = _time_on(n_threads, call)
        if HAS_RUPTURES:  # it does the same work on any data
            signal = noise if turn else clear
            seconds["theirs"][turn], points = timed(partial(kernel_cpd, signal, k, sigma))
            found.setdefault("theirs", points)

    def ratio(check: str, slower: str, faster: str, **target: Any) -> Row:
        return line(check, seconds[slower] / seconds[faster], "×", **target)

    line = partial(row, case=f"n, d, k = {n:,}, {d}, {k}")
    if HAS_RUPTURES:
        yield ratio("Exact is faster than KernelCPD: noise", "theirs", "noise", at_least=on_noise)
        yield ratio("… on clear changes", "theirs", "clear", at_least=on_changes)
        yield ratio("Fast is faster than KernelCPD: clear changes", "theirs", "fast")
        yield line("KernelCPD", np.median(seconds["theirs"]), "s")
    yield line("Exact on noise", np.median(seconds["noise"]), "s")
    yield line("Exact on clear changes", np.median(seconds["clear"]), "s")
    yield ratio('Time of `"auto"` over a given count: clear changes', "auto", "clear", at_most=3)
    yield ratio("Time of Exact over the product: noise", "noise", "product")
    yield ratio("Time of Exact over the product: clear changes", "clear", "product")
    yield ratio("Gain from a second thread: Exact on noise", "noise", "noise on two")
    yield ratio("Gain from a second thread: the product", "product", "product on two")
    if HAS_RUPTURES:
        theirs, least, near = objectives(
            clear, [found[name] for name in ("theirs", "clear", "fast")], sigma
        )
        yield line("Exact's objective above KernelCPD's", least / theirs - 1, "", at_most=0)
        yield line("Fast's objective above KernelCPD's", near / theirs - 1, "", at_most=1e-4)


def _time_on(n_threads: int, call: Callable[[], Any]) -> float:
    limits = dict.fromkeys(["OMP_NUM_THREADS", "NUMBA_NUM_THREADS"], str(n_threads))
    with patch.dict(os.environ, limits), threadpool_limits(n_threads):
        return timed(call, repeats=2)[0]


def _half_product(points: np.ndarray) -> None:
    """The n²/2 dot products of half the kernel matrix, by the BLAS, in blocks that are reused."""
    rows, columns = points[:PRODUCT_ROWS], points[-PRODUCT_ROWS // 2 :].T
    out = np.empty((len(rows), columns.shape[1]), points.dtype)
    for _ in range(round(len(points) ** 2 / 2 / out.size)):
        np.matmul(rows, columns, out=out)
