"""StreamSegmenter."""

from collections.abc import Sized
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from kcsr._auto.segmenter import AutoSegmenter
from kcsr._core.checks import Seed, check_number, draw_seed
from kcsr._stream.chunks import Form, read_chunk
from kcsr._stream.history import KEPT, History
from kcsr._stream.look import Look
from kcsr._stream.surprise import WIDTHS, surprises

if TYPE_CHECKING:
    from pandas import DataFrame

TICK = WIDTHS[0]  # samples; every look is at a multiple of it
LOOK, STRIDE = 4096, 512  # the most samples of a look, and the steps in which its start moves
PATIENCE = 4  # it looks again once the last change's age, or a suspected one's, grows by this part
SOONEST = 16  # samples between those regular looks
YOUNG = 256  # samples; so few may all be one cycle, so Auto is told to expect no more than them
SURER = 6  # times less doubt than the threshold leaves, with which one look is enough
REST, BURST = 512, 6  # surprises get one look in so many samples, and so many of them at once
COLUMNS = ["position", "time", "kind", "channel", "before", "after", "probability"]


class StreamSegmenter:
    """Watches a live signal, and announces each change as soon as it is sure of it.

    The answer does not depend on how the samples are divided into chunks. It can be pickled in
    mid-stream; unlike the other estimators', that pickle holds the newest samples.

    Parameters
    ----------
    threshold : float
        The least probability of a change, above 0 and at most 1. A higher one gives fewer false
        alarms and later true ones.
    random_state : int, RandomState, Generator or None
        Draws the filters that describe local shapes.

    Attributes
    ----------
    change_points_ : ndarray of int
        The first sample after each change, counted from the start of the stream.
    alarms_ : ndarray of int
        For each, how many samples had been seen when it was announced.
    n_samples_seen_ : int
        The number of samples so far.
    time_unit_ : str or None
        The unit of time in the slopes and periods of the last change, as in `AutoSegmenter`.
    """

    def __init__(self, *, threshold: float = 0.6, random_state: Seed = 0) -> None:
        self.threshold = threshold
        self.random_state = random_state
        self.time_unit_: str | None = None
        self._form: Form | None = None
        self._values, self._times = History(), History()
        self._changes: list[dict[str, Any]] = []
        self._alarms: list[int] = []
        self._suspects = np.zeros(0, np.intp)  # the changes that only the last look has seen
        self._seed = 0
        # As numbers of samples: when the last look was and the next is due,
        self._looked, self._due = 0, SOONEST
        self._rested = 0  # and by when the looks that surprises got are paid for

    @property
    def change_points_(self) -> np.ndarray:
        return np.array([change["position"] for change in self._changes], np.intp)

    @property
    def alarms_(self) -> np.ndarray:
        return np.array(self._alarms, np.intp)

    @property
    def n_samples_seen_(self) -> int:
        return self._values.end

    def update(self, chunk: ArrayLike, *, times: ArrayLike | None = None) -> "DataFrame":
        """Take the next samples, and return the changes that it has just become sure of.

        Parameters
        ----------
        chunk : array-like of shape (n_samples, n_features) or (n_samples,), or a number
            The next samples, with NaN for a missing value. Once the stream is known to have
            several channels, a flat chunk is one sample. Named columns are matched by name.
        times : array-like of shape (n_samples,), optional
            As in `AutoSegmenter.fit`. Either all chunks have times, or none.

        Returns
        -------
        pandas.DataFrame
            Rows like those of `AutoSegmenter.changes`; mostly none.
        """
        if check_number("threshold", self.threshold) > 1:
            raise ValueError(f"threshold is a probability, got threshold={self.threshold!r}")
        if isinstance(chunk, Sized) and getattr(chunk, "ndim", None) != 0 and not len(chunk):
            return _table([])
        values, ticks, form = read_chunk(chunk, times, self._form)
        if self._form is None:
            self._seed, self._form = draw_seed(self.random_state), form
        known = len(self._changes)
        for first in range(0, len(values), KEPT):
            since = self._values.end
            self._values.append(values[first : first + KEPT].astype(np.float64))
            if ticks is not None:
                self._times.append(ticks[first : first + KEPT])
            self._catch_up(since, form)
        return _table(self._changes[known:])

    def changes(self) -> "DataFrame":
        """List all changes that were announced so far.

        Returns
        -------
        pandas.DataFrame
            The rows that `update` has returned.
        """
        return _table(self._changes)

    def __repr__(self) -> str:
        return f"StreamSegmenter(threshold={self.threshold!r}, random_state={self.random_state!r})"

    def _catch_up(self, since: int, form: Form) -> None:
        """Make the looks that fell due among the newest samples, in their order."""
        for seen, width in [*sorted(surprises(self._values, since)), (self._values.end, 0)]:
            while self._due <= seen:
                self._look(self._due, form)
            if width and self._rested <= seen + BURST * REST:
                self._rested = max(self._rested, seen) + REST
                if self._looked != seen:
                    self._look(seen, form)
                self._due = min(self._due, seen + width)  # the block may hold only its beginning

    def _look(self, seen: int, form: Form) -> None:
        """A change is announced when a look is sure of it, and the one before saw it too."""
        start, self._looked = max(0, -((LOOK - seen) // STRIDE) * STRIDE), seen
        values = self._values[start:seen]
        times = self._times[start:seen] if self._times.end else None
        last, alarm = (self._changes[-1]["position"], self._alarms[-1]) if self._alarms else (0, 0)
        size = seen if seen < YOUNG else None
        look = Look(threshold=self.threshold / 2, typical_size=size, random_state=self._seed)
        look.after(last - start, alarm - last)
        look.fit(values if np.isfinite(values).any() else np.zeros_like(values), times=times)
        cuts = start + look.change_points_
        moves = np.abs(cuts[:, None] - self._suspects).min(axis=1, initial=LOOK)
        most_doubt = (1 - self.threshold) / np.where(
            moves <= 2 + (seen - cuts) / PATIENCE, 1, SURER
        )
        if (is_sure := (cuts > last) & (1 - look.probabilities_ <= most_doubt)).any():
            for change in look.changes()[is_sure].to_dict("records"):
                self._announce(change, last := start + change["position"], form)
                self._alarms.append(seen)
            self.time_unit_ = look.time_unit_
        self._suspects = cuts[cuts > last]
        ages = np.r_[np.clip(seen - last, PATIENCE * SOONEST, LOOK), seen - self._suspects]
        self._due = seen + TICK * max(1, int(ages.min()) // PATIENCE // TICK)

    def _announce(self, change: dict[Any, Any], position: int, form: Form) -> None:
        import pandas as pd

        time = pd.Index(self._times[position : position + 1])[0] if self._times.end else None
        if form.zone and time is not None:
            time = time.tz_localize("UTC").tz_convert(form.zone)
        own = {"position": position, "time": time, "channel": form.names[change["channel"]]}
        self._changes.append(change | own)


def _table(changes: list[dict[str, Any]]) -> "DataFrame":
    from pandas import DataFrame

    return DataFrame(changes, columns=COLUMNS) if changes else _no_changes().copy()


@cache
def _no_changes() -> "DataFrame":
    return AutoSegmenter().fit([0.0]).changes()
