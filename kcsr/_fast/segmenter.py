"""FastSegmenter."""

from dataclasses import dataclass
from functools import partial
from typing import Self

from numpy.typing import ArrayLike

from kcsr._core.checks import Seed, check_sequences, draw_seed, is_sequence_list
from kcsr._core.tables import as_pandas
from kcsr._exact.quick import solve_quickly
from kcsr._search.base import Segmenter
from kcsr._search.count import choose_count


@dataclass(eq=False, repr=False, kw_only=True)
class FastSegmenter(Segmenter):
    """Finds nearly the best segmentation, in time linear in n and with little working memory.

    Given a list of sequences it cuts them jointly, so that the first segments of all are alike,
    the second ones too, and so on.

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
    random_state : int, RandomState, Generator or None, default=0
        The seed for drawing the few samples from which the RBF kernel is approximated.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,), or a list with one for each sequence
        Each sample's segment, counted from 0.
    change_points_ : ndarray of shape (n_segments - 1,), or a list with one for each sequence
        The index at which each segment but the first begins.
    objective_ : float
        An estimate of the segmentation's `objective`, which errs on the high side.
    objectives_ : ndarray
        Such estimates for 1, 2, ... segments, for an elbow plot.
    n_segments_ : int
        The number of segments, whether given or chosen.
    sigma_ : float
        The kernel width that was used.
    n_features_in_ : int
        The number of columns of the signal.
    feature_names_in_ : ndarray of str
        The columns' names; set only if they all have a string as their name.
    """

    random_state: Seed = 0

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        X = as_pandas(X)
        signals = check_sequences(X)
        solver = partial(solve_quickly, seed=draw_seed(self.random_state))
        self._fit(signals, is_sequence_list(X), solver, choose_count)
        self._remember(X)
        return self
