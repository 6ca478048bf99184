"""What the two solvers share: their arguments, constant data and the choice of the count."""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from kcsr._core.checks import (
    check_integer,
    check_n_segments,
    check_number,
    is_constant,
    warn_nothing_changes,
)
from kcsr._core.estimator import Estimator
from kcsr._core.interrupts import plain_interrupts
from kcsr._core.kernels import fit_kernel
from kcsr._core.segments import equal_split, labels_from
from kcsr._search.count import calibration_count, choose_count
from kcsr._search.optima import Solutions
from kcsr._vector.points import Embedding

# Called with the embedding, the most segments, balance and min_size.
Solver = Callable[[Embedding, int, float, int], Solutions]


class Segmenter(Estimator):
    n_segments: int | str
    sigma: float | str
    balance: float
    kernel: str
    min_size: int
    max_segments: int
    labels_: Any  # an array, or a list of them after a joint fit
    change_points_: Any

    def fit(self, X: Any, y: Any = None) -> Any:
        raise NotImplementedError

    def fit_predict(self, X: Any, y: Any = None) -> Any:
        """Fit, and return `labels_`."""
        return self.fit(X).labels_

    @plain_interrupts()
    def _fit(self, signals: Sequence[np.ndarray], joint: bool, solver: Solver) -> None:
        lengths = [len(signal) for signal in signals]
        shortest = min(lengths)
        name = f"sequence {lengths.index(shortest)}" if joint else "X"
        is_auto = isinstance(self.n_segments, str)
        if is_auto and self.n_segments != "auto":
            raise ValueError(
                f'n_segments must be an integer or "auto", got n_segments={self.n_segments!r}'
            )
        count = check_n_segments(1 if is_auto else self.n_segments, shortest, self.min_size, name)
        max_segments = check_integer("max_segments", self.max_segments)
        balance = check_number("balance", self.balance, zero_allowed=True)
        min_size = int(self.min_size)
        kernel = fit_kernel(signals, self.kernel, self.sigma)

        if all(is_constant(signal) and (signal[0] == signals[0][0]).all() for signal in signals):
            if count > 1:
                warn_nothing_changes()
            objectives, pick = _equal_splits(lengths, count, balance)
        elif is_auto:
            solve = partial(solver, Embedding(kernel, signals))
            most = calibration_count(shortest, max_segments)
            allowed = min(most, max_segments, shortest // min_size)
            calibration = solve(most, 0.0, 1)
            is_free = balance == 0 and min_size == 1
            objectives, pick = calibration if is_free else solve(allowed, balance, min_size)
            objectives = objectives[:allowed]
            count = choose_count(objectives, calibration.objectives, max(lengths))
            if count == max_segments > 1:
                warnings.warn(
                    f'n_segments="auto" reached max_segments={max_segments}: there may be more '
                    "segments, or the samples may be autocorrelated",
                    UserWarning,
                    stacklevel=3,
                )
        else:
            objectives, pick = solver(Embedding(kernel, signals), count, balance, min_size)

        self.objective_, change_points = pick(count)
        labels = list(map(labels_from, change_points, lengths))
        self.objectives_ = objectives.copy()
        if len(signals) == 1:
            self.objectives_[count - 1] = self.objective_
        self.change_points_ = change_points if joint else change_points[0]
        self.labels_ = labels if joint else labels[0]
        self.n_segments_ = count
        self.sigma_ = kernel.sigma
        self.n_features_in_ = signals[0].shape[1]


def _equal_splits(lengths: list[int], most: int, balance: float) -> Solutions:
    def pick(count: int) -> tuple[float, list[np.ndarray]]:
        sizes = sum(np.diff(np.arange(count + 1) * length // count) for length in lengths)
        objective = balance * float(np.square(sizes, dtype=np.float64).sum())
        return objective, [equal_split(length, count) for length in lengths]

    return Solutions(np.array([pick(count)[0] for count in range(1, most + 1)]), pick)
