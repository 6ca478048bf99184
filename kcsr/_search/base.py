"""What the two solvers share: their arguments, constant data and the choice of the count."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from kcsr._core.checks import (
    check_count,
    check_integer,
    check_number,
    is_constant,
    warn_nothing_changes,
)
from kcsr._core.embedding import Embedding
from kcsr._core.estimator import Estimator
from kcsr._core.interrupts import plain_interrupts
from kcsr._core.kernels import fit_kernel
from kcsr._core.segments import labels_from
from kcsr._search.count import Choice
from kcsr._search.optima import Solutions, Solver

# Takes the arguments of `choose_count`.
Chooser = Callable[[Sequence[np.ndarray], Embedding, Solver, int | None, float, int], Choice]


@dataclass(eq=False, repr=False)
class Segmenter(Estimator):
    n_segments: int | str = "auto"
    _: KW_ONLY
    sigma: float | str = "median"
    balance: float = 0.0
    kernel: str = "rbf"
    min_size: int = 1
    max_segments: int | None = None

    @plain_interrupts()
    def _fit(
        self, signals: Sequence[np.ndarray], joint: bool, solver: Solver, choose: Chooser
    ) -> None:
        lengths = [len(signal) for signal in signals]
        shortest = min(lengths)
        name = f"sequence {lengths.index(shortest)}" if joint else "X"
        given = check_count(self.n_segments, shortest, self.min_size, name)
        count = given or 1
        limit = self.max_segments
        limit = None if limit is None else check_integer("max_segments", limit)
        balance = check_number("balance", self.balance, zero_allowed=True)
        min_size = int(self.min_size)
        kernel = fit_kernel(signals, self.kernel, self.sigma)
        embedding = Embedding(kernel, signals)
        balance = embedding.to_internal(balance)

        if all(is_constant(signal) and (signal[0] == signals[0][0]).all() for signal in signals):
            if count > 1:
                warn_nothing_changes()
            solutions = _equal_splits(lengths, count, balance)
        elif given is None:
            choice = choose(signals, embedding, solver, limit, balance, min_size)
            count, solutions = choice.n_segments, choice.solutions
            if choice.binding_limit:
                warnings.warn(
                    f'n_segments="auto" reached max_segments={choice.binding_limit}: there may be '
                    "more segments, or the samples may be autocorrelated",
                    UserWarning,
                    stacklevel=4,
                )
        else:
            solutions = solver(signals, embedding, count, balance, min_size)

        objective, edges = solutions.pick(count)
        change_points = [own[1:-1] for own in edges]
        labels = list(map(labels_from, change_points, lengths))
        self.objective_ = embedding.to_objective(objective)
        self.objectives_ = embedding.to_objective(solutions.objectives)
        if len(signals) == 1:
            self.objectives_[count - 1] = self.objective_
        self.change_points_ = change_points if joint else change_points[0]
        self.labels_ = labels if joint else labels[0]
        self.n_segments_ = count
        self.sigma_ = kernel.sigma


def _equal_splits(lengths: list[int], most: int, balance: float) -> Solutions:
    def edges(count: int) -> list[np.ndarray]:
        return [np.arange(count + 1) * length // count for length in lengths]

    def pick(count: int) -> tuple[float, list[np.ndarray]]:
        sizes = sum(map(np.diff, edges(count)))
        return balance * float(np.square(sizes, dtype=np.float64).sum()), edges(count)

    return Solutions(np.array([pick(count)[0] for count in range(1, most + 1)]), edges, pick)
