"""AutoSegmenter."""

import warnings
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from kcsr._auto.blocks import Signal
from kcsr._auto.cuts import candidates, completed, probabilities_of, spaced
from kcsr._auto.evidence import evidence
from kcsr._auto.level import are_features, fit_levels
from kcsr._auto.network import KINDS, Hints, Weights, shipped_weights
from kcsr._auto.zoom import survey
from kcsr._core.checks import (
    check_choice,
    check_integer,
    check_n_segments,
    check_number,
    check_signal,
    warn_nothing_changes,
)
from kcsr._core.estimator import Estimator
from kcsr._core.segments import labels_from

CHANGES = ("auto", *KINDS)

Seed = int | np.random.RandomState | np.random.Generator | None


class AutoSegmenter(Estimator):
    """Segments a raw recording, with no arguments and whatever its channels' units.

    Parameters
    ----------
    n_segments : int or "auto"
        The number of segments, if it is known.
    change : "auto", "level", "trend" or "pattern"
        "trend" and "pattern" are hints at what changes: the line that the samples follow, or
        their rhythm and shape. "level" takes the cuts of ExactSegmenter or FastSegmenter.
    min_size : int
        The shortest segment allowed.
    max_segments : int or None
        The most segments that "auto" may choose.
    threshold : float
        The least probability of a change point, above 0 and at most 1. Lowering it only adds
        change points. A given count or change="level" makes it idle.
    typical_size : float or None
        A rough length of a segment, in samples. It is idle when `threshold` is.
    random_state : int, RandomState, Generator or None
        Draws the filters that describe local shapes.

    Attributes
    ----------
    labels_ : each sample's segment, from 0.
    change_points_ : the first index of each segment but the first.
    probabilities_ : for each change point, about how likely it is a true one.
    n_segments_ : the number of segments.
    change_ : the kind of change that was given, or else that the recording seems to have.
    strengths_ : for each change point, how many times it stands out from what goes on inside its
        two segments. About 1 is nothing.
    shares_ : each channel's share in each change point, of shape (change points, channels).
    """

    # For pickles from before these were arguments.
    threshold: float = 0.5
    typical_size: float | None = None

    def __init__(
        self,
        n_segments: int | str = "auto",
        change: str = "auto",
        *,
        min_size: int = 1,
        max_segments: int | None = None,
        threshold: float = 0.5,
        typical_size: float | None = None,
        random_state: Seed = 0,
    ) -> None:
        self.n_segments = n_segments
        self.change = change
        self.min_size = min_size
        self.max_segments = max_segments
        self.threshold = threshold
        self.typical_size = typical_size
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Segment X, of shape (n, d) or (n,). `y` is ignored."""
        values = check_signal(X)
        n = len(values)
        count = self._check_count(n)
        hints, seed = self._check_hints(n, count), _draw_seed(self.random_state)

        signal = Signal(values, seed)
        kind, cuts, probabilities = KINDS[0], np.zeros(0, np.intp), np.zeros(0)
        if signal.d:
            expected, kind = survey(signal, self._weights(), hints)
            cuts, probabilities = candidates(expected, n)

        self.change_, self._level_model = hints.kind or kind, None
        if hints.kind == "level" or (
            count and not hints.kind and are_features(values, signal, cuts[: count - 1])
        ):
            self.change_ = "level"
            self._level_model = fit_levels(values, count, self.min_size, self.max_segments, seed)
            self.change_points_ = self._level_model.change_points_
        else:
            self.change_points_ = self._choose(signal, cuts, probabilities, count)
        self.probabilities_ = probabilities_of(self.change_points_, cuts, probabilities, n)
        self.strengths_, self.shares_ = evidence(values, self.change_points_)
        self.labels_ = labels_from(self.change_points_, n)
        self.n_segments_ = len(self.change_points_) + 1
        self.n_features_in_ = values.shape[1]
        self._fitted_on = X
        return self

    def fit_predict(self, X: ArrayLike, y: object = None) -> np.ndarray:
        """Fit, and return `labels_`."""
        return self.fit(X).labels_

    def _weights(self) -> Weights:
        return shipped_weights()

    def _check_count(self, n: int) -> int | None:
        if self.max_segments is not None:
            check_integer("max_segments", self.max_segments)
        if check_number("threshold", self.threshold) > 1:
            raise ValueError(f"threshold is a probability, got threshold={self.threshold!r}")
        if not isinstance(self.n_segments, str):
            return check_n_segments(self.n_segments, n, self.min_size)
        if self.n_segments != "auto":
            raise ValueError(
                f'n_segments must be an integer or "auto", got n_segments={self.n_segments!r}'
            )
        check_n_segments(1, n, self.min_size)
        return None

    def _check_hints(self, n: int, count: int | None) -> Hints:
        kind = None if check_choice("change", self.change, CHANGES) == "auto" else self.change
        size = self.typical_size
        if size is not None:
            size = min(n, check_number("typical_size", size))
        return Hints(n / count, True, kind) if count else Hints(size, False, kind)

    def _choose(
        self, signal: Signal, cuts: np.ndarray, probabilities: np.ndarray, count: int | None
    ) -> np.ndarray:
        is_kept = spaced(cuts, signal.n, self.min_size)
        cuts, probabilities = cuts[is_kept], probabilities[is_kept]
        if count is not None:
            if not signal.d and count > 1:
                warn_nothing_changes()
            return completed(cuts[: count - 1], signal.n, count, self.min_size)
        cuts = cuts[probabilities >= self.threshold]
        if self.max_segments is not None and len(cuts) >= self.max_segments:
            warnings.warn(
                f'n_segments="auto" reached max_segments={self.max_segments}: '
                f"there seem to be {len(cuts) + 1} segments",
                UserWarning,
                stacklevel=3,
            )
            cuts = cuts[: self.max_segments - 1]
        return np.sort(cuts)


def _draw_seed(state: Seed) -> int:
    if isinstance(state, np.random.RandomState):
        return int(state.randint(2**31 - 1))
    if state is None or isinstance(state, np.random.Generator):
        return int(np.random.default_rng(state).integers(2**31))
    return check_integer("random_state", state, minimum=0)
