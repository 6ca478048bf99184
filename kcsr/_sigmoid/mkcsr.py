"""MKCSR: SKCSR on several sequences at once."""

from typing import Self

from numpy.typing import ArrayLike

from kcsr._core.checks import check_sequences
from kcsr._core.segments import labels_from
from kcsr._core.tables import as_pandas
from kcsr._sigmoid.stochastic import StochasticSegmenter


class MKCSR(StochasticSegmenter):
    """The paper's method for several sequences: `SKCSR` that cuts them jointly.

    Each is cut into k segments, so that the first segments of all are alike, the second ones too,
    and so on. The sequences need the same columns, but may differ in length.

    Parameters
    ----------
    n_segments : int, default=2
        The number of segments, k.
    sigma : float or "median", default="median"
        The width of the RBF kernel; "median" takes the median distance between samples.
    balance : float, default=0.0
        The weight λ of the squared segment lengths. Higher values give more equal segments.
    kernel : {"rbf", "linear", "cosine"}, default="rbf"
        What tells segments apart: the samples' distribution, their mean, or their direction.
    anneal : bool, default=False
        Whether to look for a good start with wide sigmoids first. The paper starts at random.
    step_size : float, optional
        The first step tried, η₀. By default it is worked out from the gradient.
    random_state : int, RandomState, Generator or None, default=0
        The seed of the start and of the minibatches.
    batch_size : int, default=256
        The number of samples in a minibatch, b.
    n_epochs : int, default=50
        The number of passes over the data, each of ⌈n / b⌉ minibatches.
    step_rule : {"line_search", "momentum"}, default="line_search"
        Whether a step is halved until the minibatch's objective falls, or follows a momentum.

    Attributes
    ----------
    labels_ : list of ndarray
        For each sequence, each sample's segment, counted from 0.
    change_points_ : list of ndarray
        For each sequence, the index at which each segment but the first begins.
    objective_ : float
        The `objective`, with the matching segments of all sequences taken as one. With the RBF
        kernel on over 2,048 samples in all, it is an upper bound.
    convergence_ : ndarray
        That objective at the start and after each epoch. The result is that of the best epoch.
    n_iter_ : int
        The number of minibatches, T.
    sigma_ : float
        The kernel width that was used.
    n_features_in_ : int
        The number of columns of the signal.
    feature_names_in_ : ndarray of str
        The columns' names; set only if they all have a string as their name.
    """

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        X = as_pandas(X)
        signals = check_sequences(X)
        self.change_points_ = list(self._solve(signals))
        self.labels_ = list(map(labels_from, self.change_points_, map(len, signals)))
        self._remember(X)
        return self
