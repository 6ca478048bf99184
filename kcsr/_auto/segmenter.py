"""AutoSegmenter."""

import warnings
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from kcsr._auto.account import Account
from kcsr._auto.changes.kinds import Change
from kcsr._auto.clock import read_clock
from kcsr._auto.finding.cuts import candidates, completed, probabilities_of, spaced
from kcsr._auto.finding.network import KINDS, Hints, Weights, shipped_weights
from kcsr._auto.finding.search import Search
from kcsr._auto.holes import even_series
from kcsr._auto.level import Solver, are_features, fit_levels
from kcsr._auto.threads import one_thread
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
ON_DEMAND = ("strengths_", "shares_", "states_", "n_states_", "_changes")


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
        For each change point, about how likely it is a true one.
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
    _since = 0  # a row before which the cuts need not be placed exactly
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

        seed, varies = draw_seed(self.random_state), series.values.min(0) < series.values.max(0)
        signal = series.values if varies.all() else series.values[:, varies]
        since = int(series.places_of(np.array(self._since)))
        search = Search(signal, series.marks, self._weights(), hints, seed, since)
        cuts, probabilities = np.zeros(0, np.intp), np.zeros(0)
        if varies.any():
            with one_thread():
                cuts, probabilities = candidates(search.expected(), len(signal))
        takes_solver = hints.kind == "level" or bool(
            count and not hints.kind and are_features(series.values, cuts[: count - 1])
        )
        self.change_ = "level" if takes_solver else hints.kind or KINDS[search.votes.argmax()]
        # All places within one hole stand for the same row.
        firsts = np.sort(np.unique(series.rows_at(cuts), return_index=True)[1])
        cuts, probabilities = series.rows_at(cuts)[firsts], probabilities[firsts]
        self._level_model: Solver | None = None
        if takes_solver:
            limits = self.min_size, self.max_segments
            self._level_model = fit_levels(series.recorded, count, *limits, seed)
            points = series.rows_of_recorded(self._level_model.change_points_)
        else:
            points = self._choose(cuts, probabilities, count, len(values))
            if count and count > 1 and not varies.any():
                warn_nothing_changes()

        self.change_points_, self.n_segments_ = points, len(points) + 1
        self.probabilities_ = probabilities_of(points, cuts, probabilities, len(values))
        self.labels_ = labels_from(points, len(values))
        self.time_unit_, self.notes_ = series.clock.unit, series.notes
        for name in ON_DEMAND:
            vars(self).pop(name, None)
        self._account = Account(series, points, n_states, seed)
        self._names = channel_names(X, values.shape[1])
        self._remember(X, times)
        return self

    # Each is computed when it is first read.
    strengths_ = cached_property(lambda self: self._account.evidence[0])
    shares_ = cached_property(lambda self: self._account.evidence[1])
    states_ = cached_property(lambda self: self._account.states()[self.labels_])
    n_states_ = cached_property(lambda self: int(self.states_.max()) + 1)
    _changes = cached_property[list[tuple[int, Change]]](lambda self: self._account.changes())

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
        described = self._changes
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
        for name in ON_DEMAND:  # a pickle carries the answers, and not the signal
            getattr(self, name, None)
        return {name: value for name, value in super().__getstate__().items() if name != "_account"}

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
