"""AutoSegmenter."""

import warnings
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from kcsr._auto.blocks import Signal
from kcsr._auto.changes import Change, describe
from kcsr._auto.clock import read_clock
from kcsr._auto.cuts import candidates, completed, moved_apart, probabilities_of, spaced
from kcsr._auto.evidence import evidence
from kcsr._auto.excerpts import excerpts
from kcsr._auto.holes import Series, even_series
from kcsr._auto.level import Solver, are_features, fit_levels
from kcsr._auto.network import KINDS, Hints, Weights, shipped_weights
from kcsr._auto.review import reviewed
from kcsr._auto.states import find_states
from kcsr._auto.zoom import survey
from kcsr._core.checks import (
    Seed,
    check_choice,
    check_count,
    check_integer,
    check_number,
    check_signal,
    draw_seed,
    warn_nothing_changes,
)
from kcsr._core.estimator import Estimator
from kcsr._core.segments import labels_from
from kcsr._core.times import channel_names, indexed_by_dates, times_of

if TYPE_CHECKING:
    from pandas import DataFrame

CHANGES = ("auto", *KINDS)


class AutoSegmenter(Estimator):
    """Segments a raw recording, with no arguments and whatever its channels' units.

    Parameters
    ----------
    n_segments : int or "auto"
        The number of segments, if it is known. It holds exactly.
    change : "auto", "level", "trend" or "pattern"
        "trend" and "pattern" are hints at what changes: the line that the samples follow, or
        their rhythm and shape. "level" takes the cuts of `ExactSegmenter` or `FastSegmenter`.
    min_size : int
        The shortest segment allowed, in rows. Of two cuts that are too close, the likelier stays.
    max_segments : int or None
        The most segments that "auto" may choose. It warns when there seem to be more.
    threshold : float
        The least probability of a change point, above 0 and at most 1. Lowering it only adds
        change points. It does nothing with a given count or change="level".
    typical_size : float or None
        A rough length of a segment, in rows. It too does nothing in those two cases.
    n_states : int or "auto"
        The number of states among the segments, if it is known. It moves no change point, so
        there are no more states than segments.
    random_state : int, RandomState, Generator or None
        Draws the filters that describe local shapes.

    Attributes
    ----------
    change_points_ : ndarray of int
        The first row of each segment but the first.
    probabilities_ : ndarray of float
        For each change point, about how likely it is a true one. It is 0.5 where the network
        was in doubt, but the values plainly change.
    labels_ : ndarray of int
        Each row's segment, from 0.
    n_segments_ : int
        The number of segments.
    states_ : ndarray of int
        Each row's state, from 0. Segments that look alike share one.
    n_states_ : int
        The number of states.
    change_ : str
        The `change` that was given, or else one rough guess for the whole recording.
    strengths_ : ndarray of float
        For each change point, how many times it stands out from what goes on inside its two
        segments. About 1 is nothing. It is no p-value, and underrates a faint change of shape.
    shares_ : ndarray of shape (n_segments_ - 1, n_features_in_)
        Each channel's share in each change point, judged channel by channel. A row sums to 1.
    time_unit_ : str or None
        The unit of time in slopes and periods: from "day" down to "nanosecond" for dates and
        durations, None for times given as numbers, and "sample" without usable times.
    notes_ : list of str
        What was done about missing values and uneven times.
    n_features_in_ : int
        The number of channels.
    feature_names_in_ : ndarray of str
        Their names, if the input's columns are all named by strings.
    """

    _allows_nan = True
    # For pickles from before these were arguments.
    threshold: float = 0.5
    typical_size: float | None = None
    n_states: int | str = "auto"

    def __init__(
        self,
        n_segments: int | str = "auto",
        change: str = "auto",
        *,
        min_size: int = 1,
        max_segments: int | None = None,
        threshold: float = 0.5,
        typical_size: float | None = None,
        n_states: int | str = "auto",
        random_state: Seed = 0,
    ) -> None:
        self.n_segments = n_segments
        self.change = change
        self.min_size = min_size
        self.max_segments = max_segments
        self.threshold = threshold
        self.typical_size = typical_size
        self.n_states = n_states
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: object = None, *, times: ArrayLike | None = None) -> Self:
        """Find the segments of a recording, and return the estimator.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features) or (n_samples,)
            The samples in order of time. NaN marks a missing value.
        y : None
            Ignored; scikit-learn's pipelines pass it.
        times : array-like of shape (n_samples,), optional
            Dates, durations or numbers, which may be unevenly spaced. By default they are a
            pandas input's one column of dates, or else its index, unless that is row numbers.
        """
        X = indexed_by_dates(X)
        values = check_signal(X, allow_nan=True)
        times = times_of(X) if times is None else times
        series = even_series(values, read_clock(times, len(values)))
        count = check_count(self.n_segments, len(series.recorded), self.min_size)
        hints, n_states = self._check_settings(len(series.values), count)

        signal = Signal(series.values, draw_seed(self.random_state))
        kind, cuts, probabilities = KINDS[0], np.zeros(0, np.intp), np.zeros(0)
        if signal.d:
            expected, kind = survey(signal, self._weights(), hints)
            cuts, probabilities = candidates(expected, signal.n)
        takes_solver = hints.kind == "level" or bool(
            count and not hints.kind and are_features(series.values, signal, cuts[: count - 1])
        )
        self.change_ = "level" if takes_solver else hints.kind or kind
        self._level_model: Solver | None = None
        if takes_solver:
            limits = self.min_size, self.max_segments
            self._level_model = fit_levels(series.recorded, count, *limits, signal.seed)
            points = series.rows_of_recorded(self._level_model.change_points_)
            cuts = series.rows_at(cuts)
        else:
            cuts, probabilities = reviewed(series, cuts, probabilities, bool(count))
            points = self._choose(cuts, probabilities, count, len(values))
            if count and count > 1 and not signal.d:
                warn_nothing_changes()

        self.change_points_, self.n_segments_ = points, len(points) + 1
        self.probabilities_ = probabilities_of(points, cuts, probabilities, len(values))
        self.labels_ = labels_from(points, len(values))
        self._explain(series, signal, n_states)
        self._names = channel_names(X, values.shape[1])
        self._remember(X, times)
        return self

    def segments(self) -> "DataFrame":
        """List the segments that `fit` found.

        Returns
        -------
        pandas.DataFrame
            A row for each segment, with its `start`, its `end` (the row after its last), its
            `length`, its `first_time` and `last_time` if the input had times, and its `state`.
        """
        table = super().segments()
        # In a pickle from before there were states, each segment is its own.
        return table.assign(state=getattr(self, "states_", self.labels_)[table["start"]])

    def changes(self) -> "DataFrame":
        """Say what changed at each change point.

        Returns
        -------
        pandas.DataFrame
            A row for each change point, with its `position` (the row), its `time` (None without
            times), its `kind` ("level", "slope", "spread", "rhythm" or "shape"), the `channel`
            that shows it most, the value `before` and `after`, and its `probability`. The value
            is the level, the slope per `time_unit_`, the standard deviation, or the period in
            `time_unit_`; for a shape it is NaN.
        """
        from pandas import DataFrame

        if not hasattr(self, "_changes"):
            raise ValueError("this AutoSegmenter knows of no changes: call fit first")
        described = self._described()
        return DataFrame(
            {
                "position": self.change_points_,
                "time": [first for first, _ in self._end_times[1:]] or None,
                "kind": np.array([change.kind for _, change in described], object),
                "channel": [self._names[channel] for channel, _ in described],
                "before": [change.before for _, change in described],
                "after": [change.after for _, change in described],
                "probability": self.probabilities_,
            }
        )

    def __getstate__(self) -> dict[str, object]:
        if hasattr(self, "_changes"):
            self._described()  # which lets go of the excerpts of the user's signal
        return super().__getstate__()

    def _weights(self) -> Weights:
        return shipped_weights()

    def _check_settings(self, n: int, count: int | None) -> tuple[Hints, int | None]:
        if self.max_segments is not None:
            check_integer("max_segments", self.max_segments)
        if check_number("threshold", self.threshold) > 1:
            raise ValueError(f"threshold is a probability, got threshold={self.threshold!r}")
        kind = None if check_choice("change", self.change, CHANGES) == "auto" else self.change
        size = self.typical_size
        if size is not None:
            size = min(n, check_number("typical_size", size))
        n_states = None if self.n_states == "auto" else check_integer("n_states", self.n_states)
        return Hints(n / count if count else size, bool(count), kind), n_states

    def _choose(
        self, cuts: np.ndarray, probabilities: np.ndarray, count: int | None, n: int
    ) -> np.ndarray:
        is_kept = spaced(cuts, n, self.min_size)
        cuts, probabilities = cuts[is_kept], probabilities[is_kept]
        if count is not None:
            return completed(cuts[: count - 1], n, count, self.min_size)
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

    def _explain(self, series: Series, signal: Signal, n_states: int | None) -> None:
        """The attributes that say more about the chosen cuts."""
        X, clock = series.input, series.clock
        places = moved_apart(series.places_of(self.change_points_), signal.n, 1)
        self.strengths_, self.shares_, ratios = evidence(series.values, places)
        edges = [0, *self.change_points_.tolist(), len(X)]
        states = find_states(signal, places, n_states)
        self.states_, self.n_states_ = np.repeat(states, np.diff(edges)), int(states.max()) + 1
        self.time_unit_, self.notes_ = clock.unit, series.notes
        # Describing them takes time, so it waits until someone asks.
        self._excerpts = [excerpts(X, clock, edges[i : i + 3], own) for i, own in enumerate(ratios)]
        self._changes: list[tuple[int, Change]] = []

    def _described(self) -> list[tuple[int, Change]]:
        if waiting := self._excerpts:
            self._changes, self._excerpts = list(map(describe, waiting)), []
        return self._changes
