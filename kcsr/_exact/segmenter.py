"""ExactSegmenter."""

from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from kcsr._core.checks import check_choice, check_signal
from kcsr._exact.solve import solve_exactly
from kcsr._fast.solve import EXACT_UP_TO, solve_quickly
from kcsr._search.base import Segmenter
from kcsr._search.count import Choice, choose_count

PRECISIONS = ("auto", "float32", "float64")


class ExactSegmenter(Segmenter):
    """The global optimum of the kernel segmentation objective, in O(n²d) time and O(kn) memory.

    Parameters
    ----------
    n_segments : int or "auto"
        The number of segments; "auto" chooses it by the slope heuristic.
    sigma : float or "median"
        The width of the RBF kernel.
    balance : float
        The weight λ of the summed squared segment lengths.
    kernel : "rbf", "linear" or "cosine"
    min_size : int
        The shortest segment allowed.
    max_segments : int or None
        The most segments that "auto" may choose. None allows 30, or 1,000 if they are clear.
    precision : "auto", "float32" or "float64"
        Of the kernel values. "auto" takes float32 only where that saves time and keeps the
        objective within 1e-6 of itself.

    Attributes
    ----------
    labels_ : each sample's segment, from 0.
    change_points_ : the first index of each segment but the first.
    objective_ : the objective of that segmentation.
    objectives_ : the optimal objective of 1, 2, ... segments, for an elbow plot. A given
        `n_segments` on over 4,096 samples may leave all but the last as NaN; "auto" may
        then compute them only when they are first read.
    n_segments_, sigma_ : the count and the width used.
    """

    def __init__(
        self,
        n_segments: int | str = "auto",
        *,
        sigma: float | str = "median",
        balance: float = 0.0,
        kernel: str = "rbf",
        min_size: int = 1,
        max_segments: int | None = None,
        precision: str = "auto",
    ) -> None:
        self.n_segments = n_segments
        self.sigma = sigma
        self.balance = balance
        self.kernel = kernel
        self.min_size = min_size
        self.max_segments = max_segments
        self.precision = precision

    def fit(self, X: Any, y: Any = None) -> Self:
        """Segment X, of shape (n, d) or (n,). `y` is ignored."""
        precision = check_choice("precision", self.precision, PRECISIONS)
        signal = check_signal(X)
        solver = partial(
            solve_exactly, precision=precision, every_count=isinstance(self.n_segments, str)
        )
        self._postponed: Any = None
        self._fit([signal], False, solver)
        if self._postponed:
            del self.objectives_
        self._remember(X)
        return self

    @cached_property
    def objectives_(self) -> np.ndarray:  # type: ignore[override]
        """Unless `fit` set them. They need every kernel value, which one count rarely does."""
        solve, embedding = self._postponed
        objectives = embedding.to_objective(solve().objectives)
        objectives[self.n_segments_ - 1] = self.objective_
        self._postponed = None
        return objectives

    def __getstate__(self) -> dict[str, Any]:
        getattr(self, "objectives_", None)  # a pickle carries them, and not the signal
        return super().__getstate__()

    def _choose_count(self, *problem: Any) -> Choice:
        """Where the fast solver leaves no doubt about the count, solve for that count alone."""
        signals, embedding, solver, limit, *rules = problem
        if len(signals[0]) > EXACT_UP_TO:
            rough = choose_count(signals, embedding, solve_quickly, limit, *rules)
            if rough.is_firm:
                most, kept = len(rough.solutions.objectives), [np.array(signals[0])]
                self._postponed = partial(solver, kept, embedding, most, *rules), embedding
                exact = solver(signals, embedding, rough.n_segments, *rules, every_count=False)
                return rough._replace(solutions=exact)
        return choose_count(*problem)
