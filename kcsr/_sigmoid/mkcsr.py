"""MKCSR: SKCSR on several sequences at once."""

from typing import Any, Self

from kcsr._core.checks import check_sequences
from kcsr._core.segments import labels_from
from kcsr._sigmoid.stochastic import StochasticSegmenter


class MKCSR(StochasticSegmenter):
    """Cut each sequence into k segments, such that the i-th segments of all form one class.

    Parameters and attributes are those of `SKCSR`, but `labels_` and `change_points_` are lists
    with one array per sequence, and `objective_` is over the k shared classes.
    """

    def fit(self, X: Any, y: Any = None) -> Self:
        """Segment a list of sequences of one width and any lengths; y is ignored."""
        signals = check_sequences(X)
        self.change_points_ = list(self._solve(signals))
        self.labels_ = list(map(labels_from, self.change_points_, map(len, signals)))
        self._remember(X)
        return self
