"""What the solvers find in generated signals: a short segment, and the number of segments."""

import warnings
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from benchmarks.measuring import Row, row
from kcsr import ExactSegmenter, FastSegmenter

N_SIGNALS = 40
MANY = 100
# FastSegmenter approximates on long signals only.
SOLVERS = {"Exact": (ExactSegmenter, 1_000), "Fast": (FastSegmenter, 10_000)}


def measure(data_folder: Path) -> Iterator[Row]:
    check = "Fast, worst error on a segment of 200 among 10⁶ × 16, in 12 places"
    yield row(check, _short_segment_error(), "samples", at_most=5)
    for name, (solver, n) in SOLVERS.items():
        line = partial(row, case=f"{name}, n = {n:,}")
        cases = [_clear_changes(n, seed) for seed in range(N_SIGNALS)]
        right = _counts(solver, (X for X, _ in cases)) == [count for _, count in cases]
        yield line("Right count of 2 to 10 segments", 100 * right.mean(), "%", at_least=90)
        many = _counts(solver, (_many_changes(n, seed) for seed in range(5))) == MANY
        yield line(
            f"Right count of {MANY} segments, 5 signals", 100 * many.mean(), "%", at_least=80
        )
        single = _counts(solver, (_noise(n, seed) for seed in range(N_SIGNALS))) == 1
        yield line("One segment on Gaussian noise", 100 * single.mean(), "%", at_least=90)
        single = _counts(solver, (_uneven_noise(n, seed) for seed in range(N_SIGNALS))) == 1
        yield line("One segment on rounded or sparse noise", 100 * single.mean(), "%", at_least=95)
        for correlation in (0.5, 0.9, 0.99):
            noises = (lfilter([1], [1, -correlation], _noise(n, seed), 0) for seed in range(12))
            check = f"Median count on AR(1) noise of coefficient {correlation}, 12 signals"
            yield line(check, np.median(_counts(solver, noises)), "")


def _counts(
    solver: type[ExactSegmenter | FastSegmenter], signals: Iterable[np.ndarray]
) -> np.ndarray:
    with warnings.catch_warnings(action="ignore"):  # reaching the limit is a result
        return np.array([solver().fit(X).n_segments_ for X in signals])


def _short_segment_error(n: int = 1_000_000, length: int = 200) -> int:
    rng = np.random.default_rng(0)
    worst = 0
    for start in [0, 7, n - length, *rng.integers(n - length, size=9)]:
        X = rng.standard_normal((n, 16), np.float32)
        X[start : start + length] += 1
        truth = np.array([edge for edge in (start, start + length) if 0 < edge < n])
        found = FastSegmenter(len(truth) + 1).fit(X).change_points_
        worst = max(worst, int(np.abs(found - truth).max()))
    return worst


def _noise(n: int, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).standard_normal((n, (1, 2, 5, 20)[seed % 4]))


def _uneven_noise(n: int, seed: int) -> np.ndarray:
    rng = np.random.default_rng(seed)
    kinds = [
        np.round(rng.normal(0, 0.2, n)),
        rng.random(n) < 0.02,
        rng.random((n, 5)) < 0.002,
        rng.poisson(0.1, n),
        rng.exponential(1, n) * (rng.random(n) < 0.01),
    ]
    return kinds[seed % len(kinds)]


def _many_changes(n: int, seed: int) -> np.ndarray:
    """Two levels take turns, ten standard deviations apart."""
    return _noise(n, seed) + 10 * (np.arange(n) * MANY // n % 2)[:, None]


def _clear_changes(n: int, seed: int) -> tuple[np.ndarray, int]:
    """2 to 10 segments; each change moves the mean by three standard deviations."""
    rng, noise, count = np.random.default_rng([seed, 1]), _noise(n, seed), 2 + seed % 9
    jumps = rng.normal(size=(count, noise.shape[1]))
    levels = np.cumsum(3 * jumps / np.linalg.norm(jumps, axis=1, keepdims=True), axis=0)
    lengths = rng.multinomial(n, rng.dirichlet([8] * count))
    return noise + np.repeat(levels, lengths, axis=0), count
