"""Speed and memory of the paper's own methods."""

from pathlib import Path

import numpy as np

from benchmarks.measuring import Row, in_fresh_process, no_data, peak_mb, prepared, row, timed
from kcsr import KCSR, SKCSR
from kcsr._core.kernels import fit_kernel
from kcsr._sigmoid.kcsr import N_TRIALS
from kcsr._sigmoid.line_search import search_line
from kcsr._sigmoid.problem import Problem
from kcsr._sigmoid.table import build_table
from kcsr.harness._run.loading import load_module

DENSE_ORACLE = Path(__file__).resolve().parents[1] / "tests" / "dense_oracle.py"
N_SEGMENTS = 4
N_STARTS, N_STEPS = 50, 10


def measure(data_folder: Path) -> list[Row]:
    return [*_step_rows(), _spoken_digits_row(data_folder), *_mnist_rows(data_folder)]


def _step_rows() -> list[Row]:
    # Our step includes its line search; the dense one is a single value and gradient.
    ratio = _dense_seconds(3867) / _step_seconds(3867)
    growth = _step_seconds(10_000) / _step_seconds(1000)
    return [
        row("KCSR step against the dense formulas, n = 3,867", ratio, "×", at_least=100),
        row("KCSR step at n = 10,000 against n = 1,000", growth, "×", at_most=2),
    ]


def _problem(n: int) -> Problem:
    X = np.random.default_rng(0).normal(size=(n, 2))
    X += (np.arange(n) * N_SEGMENTS // n)[:, None]
    return Problem([X], fit_kernel([X]), N_SEGMENTS, 0.0)


def _step_seconds(n: int) -> float:
    """The mean over the first steps from random starts."""
    problem = _problem(n)
    table, rng = build_table(problem), np.random.default_rng(0)

    def descend() -> None:
        for _ in range(N_STARTS):
            gamma = problem.random_start(rng)
            for _ in range(N_STEPS):
                gamma, _ = search_line(problem.relaxation, table, gamma, None, N_TRIALS)

    return timed(descend, repeats=3)[0] / (N_STARTS * N_STEPS)


def _dense_seconds(n: int) -> float:
    oracle, problem = load_module(DENSE_ORACLE), _problem(n)
    K = oracle.kernel_matrix(problem.X, problem.kernel.sigma)
    gamma = problem.random_start(np.random.default_rng(0))
    return timed(lambda: oracle.objective_and_gradient(gamma, K, [n], 0.0), repeats=3)[0]


def _spoken_digits_row(data_folder: Path) -> Row:
    check = "KCSR fit on gsc, mean of five seeds"
    sequences = prepared(data_folder, "gsc")
    if not sequences:
        return no_data(check, "gsc")
    X, labels = sequences[0]
    k = len(np.unique(labels))
    KCSR(2).fit(X[:100])  # compile
    models = [KCSR(k, sigma=10, balance=0.01, random_state=seed) for seed in range(5)]
    seconds = timed(lambda: [model.fit(X) for model in models])[0]
    return row(check, seconds / len(models), "s", at_most=1)


def _mnist_rows(data_folder: Path) -> list[Row]:
    check = "SKCSR on MNIST, 50 passes at b = 256"
    if not prepared(data_folder, "mnist"):
        return [no_data(check, "mnist")]
    seconds, megabytes = in_fresh_process(_fit_mnist, data_folder)
    return [
        row(f"{check}: time", seconds, "s", at_most=20),
        row(f"{check}: peak memory, data included", megabytes, "MB", at_most=1000),
    ]


def _fit_mnist(data_folder: Path) -> tuple[float, float]:
    X, _ = prepared(data_folder, "mnist")[0]
    model = SKCSR(10, sigma=7, balance=1e-6, batch_size=256, n_epochs=50)
    model.fit(X[:3000])  # compile
    return timed(lambda: model.fit(X))[0], peak_mb()
