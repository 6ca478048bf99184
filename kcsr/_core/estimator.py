"""The base of all estimators: their results as a table and a picture, and scikit-learn's protocol.

Inheriting BaseEstimator would import scipy.stats and pandas, which takes longer than all the rest
of a new process that fits a short signal.
"""

import inspect
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from kcsr._core.checks import is_sequence_list
from kcsr._core.tables import as_pandas
from kcsr._core.times import times_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
    from sklearn.utils import Tags


class Estimator:
    # Arrays, or after a joint fit lists of them. A union would make each use ask which it is.
    labels_: Any
    change_points_: Any
    _allows_nan = False
    _fitted_on: ArrayLike | None = None
    _end_times: Sequence[tuple[object, object]] = ()  # of each segment's first and last sample

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Find the segments of a signal, store them in the attributes, and return the estimator.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features) or (n_samples,)
            The samples in order of time, without NaN or infinity. `FastSegmenter` and `MKCSR`
            also take a list of such signals, of any lengths, and cut them jointly.
        y : None
            Ignored; scikit-learn's pipelines pass it.
        """
        raise NotImplementedError

    def fit_predict(self, X: ArrayLike, y: object = None, **options: ArrayLike | None) -> Any:
        """Call `fit`, and return `labels_`.

        Parameters
        ----------
        X, y, **options
            Passed on to `fit`.
        """
        return self.fit(X, **options).labels_

    def segments(self) -> "DataFrame":
        """List the segments that `fit` found.

        Returns
        -------
        pandas.DataFrame
            A row for each segment, with its `start`, its `end` (the row after its last) and its
            `length`. If the input had times, such as a date index, `first_time` and `last_time`
            follow. After a joint fit, the first column is the number of the `sequence`.
        """
        from pandas import DataFrame

        if not hasattr(self, "labels_"):
            raise ValueError(f"{type(self).__name__} has no segments: call fit first")
        table = DataFrame(self._spans(), columns=["sequence", "start", "end"])
        table["length"] = table["end"] - table["start"]
        if self._end_times:
            table["first_time"], table["last_time"] = map(list, zip(*self._end_times, strict=True))
        return table if isinstance(self.labels_, list) else table.drop(columns="sequence")

    def plot(
        self,
        X: ArrayLike | None = None,
        truth: ArrayLike | None = None,
        *,
        ax: "Axes | Sequence[Axes] | np.ndarray | None" = None,
    ) -> Any:
        """Draw the signal with its segments, and return the axes (an array after a joint fit).

        Parameters
        ----------
        X : array-like, optional
            The signal; by default the fitted one, which a pickled or copied estimator no longer
            holds. A pandas index becomes the x axis.
        truth : array-like, optional
            True change points or labels, drawn as dashed lines; after a joint fit, a list of them.
        ax : matplotlib Axes, optional
            Where to draw; after a joint fit, one for each sequence. By default a new figure.
        """
        from kcsr._core.plot import plot_fit

        if not hasattr(self, "labels_"):
            raise ValueError(f"{type(self).__name__} has nothing to plot: call fit first")
        if X is None and self._fitted_on is None:
            raise ValueError("a copied or stored estimator has no signal: call plot(X)")
        signal = self._fitted_on if X is None else X
        return plot_fit(signal, self.labels_, truth, ax, getattr(self, "states_", None))

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the constructor's arguments by name.

        Parameters
        ----------
        deep : bool
            Ignored, since no argument is itself an estimator.
        """
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: object) -> Self:
        """Change arguments for the next `fit`, and return the estimator.

        Parameters
        ----------
        **params
            New values for any of the constructor's arguments.
        """
        valid = self.get_params()
        if unknown := sorted(params.keys() - valid.keys()):
            raise ValueError(f"unknown parameter {unknown[0]!r}; valid ones: {', '.join(valid)}")
        vars(self).update(params)
        return self

    def _remember(self, X: Any, times: ArrayLike | None = None) -> None:
        """The last step of `fit`: keep what the results need to know of the input."""
        sequences = list(X) if isinstance(self.labels_, list) and is_sequence_list(X) else [X]
        first = sequences[0]
        shape = (first if hasattr(first, "shape") else np.asarray(first)).shape
        self.n_features_in_ = shape[1] if len(shape) > 1 else 1

        names, *others = [list(getattr(one, "columns", ())) for one in sequences]
        are_text = names and all(isinstance(name, str) for name in names)
        vars(self).pop("feature_names_in_", None)
        if are_text and all(other == names for other in others):
            self.feature_names_in_ = np.array(names, dtype=object)

        given = getattr(as_pandas(times), "array", times)  # a Series would go by its labels
        clocks: list[Any] = list(map(times_of, sequences)) if times is None else [given]
        spans = self._spans() if all(clock is not None for clock in clocks) else []
        self._end_times = [(clocks[i][start], clocks[i][end - 1]) for i, start, end in spans]
        self._fitted_on = X

    def _spans(self) -> list[tuple[int, int, int]]:
        """Each segment's sequence, start and end."""
        found = [(self.change_points_, self.labels_)]
        if isinstance(self.labels_, list):
            found = list(zip(self.change_points_, self.labels_, strict=True))
        return [
            (sequence, start, end)
            for sequence, (points, labels) in enumerate(found)
            for start, end in pairwise([0, *points.tolist(), len(labels)])
        ]

    def __getstate__(self) -> dict[str, object]:
        """A pickle does not carry the user's signal."""
        return {name: value for name, value in vars(self).items() if name != "_fitted_on"}

    def __repr__(self) -> str:
        defaults = inspect.signature(type(self)).parameters
        changed = [
            f"{name}={value!r}"
            for name, value in self.get_params().items()
            if repr(value) != repr(defaults[name].default)
        ]
        return f"{type(self).__name__}({', '.join(changed)})"

    def __sklearn_tags__(self) -> "Tags":
        from sklearn.utils import InputTags, Tags, TargetTags

        inputs = InputTags(allow_nan=self._allows_nan)
        return Tags("clusterer", TargetTags(required=False), input_tags=inputs)
