"""What KCSR, SKCSR and MKCSR share: checking arguments, trivial cases, and the results."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple, Self

import numpy as np
import scipy.linalg  # noqa: F401  loads the BLAS of compiled code, so that its threads are limited
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClusterMixin
from threadpoolctl import threadpool_limits

from kcsr._core.checks import (
    Seed,
    check_integer,
    check_n_segments,
    check_number,
    check_signal,
    is_constant,
    warn_nothing_changes,
)
from kcsr._core.estimator import Estimator
from kcsr._core.interrupts import plain_interrupts
from kcsr._core.kernels import fit_kernel
from kcsr._core.segments import equal_split, labels_from
from kcsr._core.tables import as_pandas
from kcsr._sigmoid.problem import Problem


class Solution(NamedTuple):
    change_points: np.ndarray  # one row per sequence
    convergence: np.ndarray
    n_iter: int


# Programs rely on these being a BaseEstimator. It comes first, so its versions of methods are used.
@dataclass(eq=False, repr=False)
class SigmoidSegmenter(ClusterMixin, BaseEstimator, Estimator, ABC):
    n_segments: int = 2
    _: KW_ONLY
    sigma: float | str = "median"
    balance: float = 0.0
    kernel: str = "rbf"
    anneal: bool = False
    step_size: float | None = None
    random_state: Seed = 0

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        X = as_pandas(X)
        signal = check_signal(X)
        (self.change_points_,) = self._solve([signal])
        self.labels_ = labels_from(self.change_points_, len(signal))
        self._remember(X)
        return self

    def _solve(self, signals: list[np.ndarray]) -> np.ndarray:
        """Set the attributes that all three have; return each sequence's change points."""
        for index, signal in enumerate(signals):
            name = f"sequence {index}" if len(signals) > 1 else "X"
            n_segments = check_n_segments(self.n_segments, len(signal), name=name)
        balance = check_number("balance", self.balance, zero_allowed=True)
        if not isinstance(self.anneal, bool | np.bool_):
            raise ValueError(f"anneal must be True or False, got anneal={self.anneal!r}")
        if self.step_size is not None:
            check_number("step_size", self.step_size)
        rng = _generator(self.random_state)
        self._check_own_arguments(sum(map(len, signals)), signals[0].shape[1])

        # The last bits of a product depend on the number of threads, and descent amplifies them.
        with threadpool_limits(1), plain_interrupts():
            kernel = fit_kernel(signals, self.kernel, self.sigma)
            problem = Problem(signals, kernel, n_segments, balance)
            nothing_changes = n_segments > 1 and is_constant(problem.X)
            if nothing_changes:
                warn_nothing_changes()
            if nothing_changes or n_segments in (1, problem.lengths.max()):
                points = np.array([equal_split(length, n_segments) for length in problem.lengths])
                solution = Solution(points, np.array([self._score(problem, points)]), 0)
            else:
                solution = self._descend(problem, rng)

        self.sigma_ = kernel.sigma
        self.convergence_ = problem.in_user_units(solution.convergence)
        self.n_iter_ = solution.n_iter
        return solution.change_points

    @abstractmethod
    def _check_own_arguments(self, n_samples: int, n_features: int) -> None:
        """Refuse bad arguments, and a fit that needs more memory than there is."""

    @abstractmethod
    def _memory_needed(self, n_samples: int, n_features: int) -> int:
        """Bytes beside the data."""

    @abstractmethod
    def _score(self, problem: Problem, change_points: np.ndarray) -> float:
        """J of hard segments."""

    @abstractmethod
    def _descend(self, problem: Problem, rng: np.random.Generator) -> Solution:
        """Minimise J where there is a choice to make."""


def _generator(random_state: Seed) -> np.random.Generator:
    if isinstance(random_state, np.random.RandomState):
        return np.random.default_rng(random_state.randint(2**31))
    if random_state is not None and not isinstance(random_state, np.random.Generator):
        check_integer("random_state", random_state, minimum=0)
    return np.random.default_rng(random_state)
