"""ExactSegmenter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from kcsr._core.checks import check_choice, check_signal
from kcsr._core.embedding import Embedding
from kcsr._core.tables import as_pandas
from kcsr._exact.quick import EXACT_UP_TO, solve_quickly
from kcsr._exact.solve import solve_exactly
from kcsr._search.base import Segmenter
from kcsr._search.count import Choice, choose_count
from kcsr._search.optima import Solutions, Solver

PRECISIONS = ("auto", "float32", "float64")


@dataclass(eq=False, repr=False, kw_only=True)
class ExactSegmenter(Segmenter):
    """Finds the segmentation with the lowest `objective`, in O(n²d) time and O(kn) memory.

    Parameters
    ----------
    n_segments : int or "auto", default="auto"
        The number of segments. "auto" adds segments while they gain more than noise would.
    sigma : float or "median", default="median"
        The width of the RBF kernel; "median" takes the median distance between samples.
    balance : float, default=0.0
        The weight λ of the squared segment lengths. Higher values give more equal segments.
    kernel : {"rbf", "linear", "cosine"}, default="rbf"
        What tells segments apart: the samples' distribution, their mean, or their direction.
    min_size : int, default=1
        The fewest samples that a segment may have.
    max_segments : int, optional
        The most segments that "auto" may choose; by default 30, or 1,000 if they are clear.
    precision : {"auto", "float32", "float64"}, default="auto"
        The type of the kernel's values. "auto" takes float32 only where that saves time and
        changes the objective by less than a millionth.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        Each sample's segment, counted from 0.
    change_points_ : ndarray of shape (n_segments - 1,)
        The index at which each segment but the first begins.
    objective_ : float
        The segmentation's `objective`.
    objectives_ : ndarray
        The lowest objective of 1, 2, ... segments, for an elbow plot. On over 4,096 samples, a
        given count may leave all but the last as NaN, and "auto" may compute them when first read.
    n_segments_ : int
        The number of segments, whether given or chosen.
    sigma_ : float
        The kernel width that was used.
    n_features_in_ : int
        The number of columns of the signal.
    feature_names_in_ : ndarray of str
        The columns' names; set only if they all have a string as their name.
    """

    precision: str = "auto"

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        precision = check_choice("precision", self.precision, PRECISIONS)
        X = as_pandas(X)
        signal = check_signal(X)
        solver = partial(
            solve_exactly, precision=precision, every_count=isinstance(self.n_segments, str)
        )
        self._postponed: tuple[Callable[[], Solutions], Embedding] | None = None
        self._fit([signal], False, solver, self._choose_count)
        if self._postponed:
            del self.objectives_
        self._remember(X)
        return self

    @cached_property
    def objectives_(self) -> np.ndarray:  # type: ignore[override]
        """The lowest objective of 1, 2, ... segments, if `fit` has put off computing them."""
        if self._postponed is None:
            raise AttributeError("objectives_ is set by fit")
        solve, embedding = self._postponed
        objectives = embedding.to_objective(solve().objectives)
        objectives[self.n_segments_ - 1] = self.objective_
        self._postponed = None
        return objectives

    def __getstate__(self) -> dict[str, object]:
        getattr(self, "objectives_", None)  # a pickle carries them, and not the signal
        return super().__getstate__()

    def _choose_count(
        self,
        signals: Sequence[np.ndarray],
        embedding: Embedding,
        solver: Solver,
        limit: int | None,
        balance: float,
        min_size: int,
    ) -> Choice:
        """Where the fast solver leaves no doubt about the count, solve for that count alone."""
        rules = balance, min_size
        if len(signals[0]) > EXACT_UP_TO:
            rough = choose_count(signals, embedding, solve_quickly, limit, *rules)
            if rough.is_firm:
                most, kept = len(rough.solutions.objectives), [np.array(signals[0])]
                self._postponed = partial(solver, kept, embedding, most, *rules), embedding
                exact = solve_exactly(
                    signals, embedding, rough.n_segments, *rules, self.precision, every_count=False
                )
                return rough._replace(solutions=exact)
        return choose_count(signals, embedding, solver, limit, *rules)
