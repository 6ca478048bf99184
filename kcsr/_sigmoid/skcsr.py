"""SKCSR: KCSR on minibatches, for long sequences."""

from typing import Any, Self

from kcsr._core.checks import check_signal
from kcsr._core.segments import labels_from
from kcsr._sigmoid.stochastic import StochasticSegmenter


class SKCSR(StochasticSegmenter):
    """Stochastic KCSR. Its working memory depends on the minibatch, not on the sequence.

    Parameters
    ----------
    n_segments, sigma, balance, kernel, anneal : as for `KCSR`.
    batch_size : the samples in a minibatch, b.
    n_epochs : passes over the data, each of ⌈n / b⌉ minibatches.
    step_rule : "line_search" on each minibatch, or "momentum" with a decaying step.
    step_size : η₀; None finds one from the gradients.
    random_state : seed of the start and the minibatches.

    Attributes
    ----------
    labels_, change_points_ : the segmentation of the best epoch.
    objective_ : `kcsr.objective` of it; for the RBF kernel above 2,048 samples, an upper bound.
    convergence_ : the same measure at the start and after each epoch.
    n_iter_ : the number of minibatches, T.
    sigma_ : the width used.
    """

    def fit(self, X: Any, y: Any = None) -> Self:
        """Segment X, of shape (n, d) or (n,); y is ignored."""
        signal = check_signal(X)
        (self.change_points_,) = self._solve([signal])
        self.labels_ = labels_from(self.change_points_, len(signal))
        self._remember(X)
        return self
