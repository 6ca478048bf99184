"""FastSegmenter."""

from functools import partial
from typing import Any, Self

import numpy as np

from kcsr._core.checks import check_integer, check_sequences, is_sequence_list
from kcsr._fast.solve import solve_quickly
from kcsr._search.base import Segmenter


class FastSegmenter(Segmenter):
    """A near-optimal kernel segmentation, in time linear in n and bounded working memory.

    Given a list of sequences it cuts them jointly: segment c of each belongs to class c.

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
    random_state : int, RandomState, Generator or None
        Draws the landmark samples that approximate the RBF kernel.

    Attributes
    ----------
    labels_ : each sample's segment, from 0; for a list of sequences, a list.
    change_points_ : the first index of each segment but the first; likewise.
    objective_ : an estimate, from above, of that segmentation's objective.
    objectives_ : estimates for 1, 2, ... segments, for an elbow plot.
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
        random_state: Any = 0,
    ) -> None:
        self.n_segments = n_segments
        self.sigma = sigma
        self.balance = balance
        self.kernel = kernel
        self.min_size = min_size
        self.max_segments = max_segments
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None) -> Self:
        """Segment X, of shape (n, d) or (n,), or a list of such sequences. `y` is ignored."""
        signals = check_sequences(X)
        self._fit(signals, is_sequence_list(X), partial(solve_quickly, seed=self._draw_seed()))
        self._remember(X)
        return self

    def _draw_seed(self) -> int:
        state = self.random_state
        if isinstance(state, np.random.RandomState):
            return int(state.randint(2**31 - 1))
        if state is None or isinstance(state, np.random.Generator):
            return int(np.random.default_rng(state).integers(2**31))
        return check_integer("random_state", state, minimum=0)
