"""AutoSegmenter."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, Self

import numpy as np

from kcsr._auto import choice
from kcsr._auto.channels import share_of_levels, standardise
from kcsr._auto.evidence import as_shares, level_evidence, trend_evidence
from kcsr._auto.level import fit_levels
from kcsr._auto.partitions import triples
from kcsr._auto.pattern import PatternSearch
from kcsr._auto.trend import Lines, trend_cuts
from kcsr._core.checks import (
    check_choice,
    check_integer,
    check_n_segments,
    check_signal,
    is_constant,
    warn_nothing_changes,
)
from kcsr._core.estimator import Estimator
from kcsr._core.interrupts import plain_interrupts
from kcsr._core.segments import equal_split, labels_from

CHANGES = ("auto", "level", "trend", "pattern")
MANY_CHANNELS = 16  # more are mostly features, computed so that their levels tell regimes apart
TELLING_LEVELS = 0.05  # the share of their variance from which they do
EXCERPT = 1024  # samples; they show a dependence of about 0.2


class AutoSegmenter(Estimator):
    """Segments a raw recording, with no arguments and whatever its channels' units.

    Parameters
    ----------
    n_segments : int or "auto"
    change : "auto", "level", "trend" or "pattern"
        What changes: the distribution of independent samples, the line that they follow, or
        their rhythm and shape. "auto" chooses from the data.
    min_size : int
        The shortest segment allowed.
    max_segments : int or None
        The most segments that "auto" may choose.
    random_state : int, RandomState, Generator or None
        Draws the pattern filters, and the fast level solver's landmarks.

    Attributes
    ----------
    labels_ : each sample's segment, from 0.
    change_points_ : the first index of each segment but the first.
    n_segments_, change_ : the count and the kind of change used.
    strengths_ : for each change point, how many times it stands out from what goes on inside its
        two segments. About 1 is nothing.
    shares_ : each channel's share in each change point, of shape (change points, channels).
    """

    def __init__(
        self,
        n_segments: int | str = "auto",
        change: str = "auto",
        *,
        min_size: int = 1,
        max_segments: int | None = None,
        random_state: Any = 0,
    ) -> None:
        self.n_segments = n_segments
        self.change = change
        self.min_size = min_size
        self.max_segments = max_segments
        self.random_state = random_state

    @plain_interrupts()
    def fit(self, X: Any, y: Any = None) -> Self:
        """Segment X, of shape (n, d) or (n,). `y` is ignored."""
        change = check_choice("change", self.change, CHANGES)
        signal = check_signal(X)
        n, d = signal.shape
        count = self._check_count(n)
        seed = _draw_seed(self.random_state)
        channels = standardise(signal)

        self._level_model = None
        if change == "level" or (change == "auto" and is_constant(signal)):
            self._level_model = fit_levels(signal, count, self.min_size, self.max_segments, seed)
        elif change == "auto":
            self._level_model = self._levels_if_they_hold(signal, channels, count, seed)

        evidence: Callable[[int, int, int], tuple[float, np.ndarray]]
        if self._level_model is not None:
            change, evidence = "level", partial(level_evidence, channels)
            cuts = self._level_model.change_points_.tolist()
        elif change == "trend" or (change == "auto" and choice.is_trend(channels)):
            change, evidence = "trend", partial(trend_evidence, Lines(channels))
            cuts = self._cut(signal, count, partial(trend_cuts, channels, min_size=self.min_size))
        else:
            search = PatternSearch(channels, self.min_size, seed)
            change, evidence = "pattern", search.evidence
            cuts = self._cut(signal, count, search.cuts)

        found = [evidence(*cut) for cut in triples([0, *cuts, n])]
        self.strengths_ = np.array([strength for strength, _ in found])
        self.shares_ = as_shares(np.reshape([excess for _, excess in found], (len(cuts), d)))
        self.change_ = change
        self.change_points_ = np.array(cuts, np.intp)
        self.labels_ = labels_from(cuts, n)
        self.n_segments_ = len(cuts) + 1
        self.n_features_in_ = d
        self._fitted_on = X
        return self

    def fit_predict(self, X: Any, y: Any = None) -> np.ndarray:
        """Fit, and return `labels_`."""
        return self.fit(X).labels_

    def _check_count(self, n: int) -> int | None:
        if self.max_segments is not None:
            check_integer("max_segments", self.max_segments)
        if not isinstance(self.n_segments, str):
            return check_n_segments(self.n_segments, n, self.min_size)
        if self.n_segments != "auto":
            raise ValueError(
                f'n_segments must be an integer or "auto", got n_segments={self.n_segments!r}'
            )
        check_n_segments(1, n, self.min_size)
        return None

    def _cut(
        self, signal: np.ndarray, count: int | None, find: Callable[[int | None], list[int]]
    ) -> list[int]:
        """The cuts of trend or pattern, with the same warnings as the level solvers give."""
        if count == 1 or is_constant(signal):
            if count not in (None, 1):
                warn_nothing_changes()
            return equal_split(len(signal), count or 1).tolist()
        cuts = find(count)
        if count is None and self.max_segments and len(cuts) >= self.max_segments:
            warnings.warn(
                f'n_segments="auto" reached max_segments={self.max_segments}: '
                f"there seem to be {len(cuts) + 1} segments",
                UserWarning,
                stacklevel=4,
            )
            return find(self.max_segments)
        return cuts

    def _levels_if_they_hold(
        self, signal: np.ndarray, channels: np.ndarray, count: int | None, seed: int
    ) -> Any:
        """The fitted level solver, or None if its model does not hold."""
        are_features = count is not None and len(channels) > MANY_CHANNELS
        if not are_features and not choice.moves_like_noise(channels):
            return None
        if count is None and not _may_be_steps(signal, channels, seed):
            return None
        # A solver's warnings matter only if its answer stands.
        with warnings.catch_warnings(record=True, action="always") as caught:
            model = fit_levels(signal, count, self.min_size, self.max_segments, seed)
        cuts = model.change_points_.tolist()
        holds = are_features and share_of_levels(channels, cuts) > TELLING_LEVELS
        holds = holds or choice.are_steps_in_noise(channels, cuts)
        if not holds and (count or self.max_segments or self.min_size > 1):
            # The steps that the caller's limits leave out look like dependence.
            holds = _may_be_steps(signal, channels, seed)
            holds = holds and choice.are_steps_in_noise(channels, _free_steps(signal, seed))
        if not holds:
            return None
        for warning in caught:
            warnings.warn(warning.message, stacklevel=4)
        return model


def _may_be_steps(signal: np.ndarray, channels: np.ndarray, seed: int) -> bool:
    """By excerpts, since the solver is slowest where it follows a wave with hundreds of steps."""
    if len(signal) <= 3 * EXCERPT:
        return True
    for start in len(signal) // 2, len(signal) // 4:  # true steps may look like a curve in one
        rows = slice(start, start + EXCERPT)
        cuts = _free_steps(signal[rows], seed)
        if not choice.leave_noise(channels[:, rows], cuts):
            return False
        if choice.are_steps_in_noise(channels[:, rows], cuts):
            return True
    return False


def _free_steps(signal: np.ndarray, seed: int) -> list[int]:
    with warnings.catch_warnings(action="ignore"):
        return fit_levels(signal, None, 1, None, seed).change_points_.tolist()


def _draw_seed(state: Any) -> int:
    if isinstance(state, np.random.RandomState):
        return int(state.randint(2**31 - 1))
    if state is None or isinstance(state, np.random.Generator):
        return int(np.random.default_rng(state).integers(2**31))
    return check_integer("random_state", state, minimum=0)
