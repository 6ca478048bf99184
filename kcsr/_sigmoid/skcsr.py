"""SKCSR: KCSR on minibatches, for long sequences."""

from kcsr._sigmoid.stochastic import StochasticSegmenter


class SKCSR(StochasticSegmenter):
    """The paper's method for long signals: `KCSR` on small random sets of samples (minibatches).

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
    labels_ : ndarray of shape (n_samples,)
        Each sample's segment, counted from 0.
    change_points_ : ndarray of shape (n_segments - 1,)
        The index at which each segment but the first begins.
    objective_ : float
        The segmentation's `objective`; with the RBF kernel on over 2,048 samples, an upper bound.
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
