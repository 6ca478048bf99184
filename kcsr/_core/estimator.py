"""What the estimators share: `plot`, and scikit-learn's protocol.

Inheriting BaseEstimator would import scipy.stats and pandas, which takes longer than all the rest
of a new process that fits a short signal.
"""

import inspect
from typing import Any, Self


class Plottable:
    """`fit` keeps a reference to its input in `_fitted_on`."""

    labels_: Any
    _fitted_on: Any = None

    def plot(self, X: Any = None, truth: Any = None, *, ax: Any = None) -> Any:
        """Draw the signal with its segments, and return the axes (an array after a joint fit).

        X is by default what was fitted; pandas' index is the x axis. `truth`, as change points
        or labels, is drawn as dashed lines.
        """
        from kcsr._core.plot import plot_fit

        if not hasattr(self, "labels_"):
            raise ValueError(f"{type(self).__name__} has nothing to plot: call fit first")
        if X is None and self._fitted_on is None:
            raise ValueError("a copied or stored estimator has no signal: call plot(X)")
        return plot_fit(self._fitted_on if X is None else X, self.labels_, truth, ax)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle does not carry the user's signal."""
        state: Any = super().__getstate__()
        return {name: value for name, value in state.items() if name != "_fitted_on"}


class Estimator(Plottable):
    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The constructor's arguments. None is an estimator, so `deep` changes nothing."""
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: Any) -> Self:
        valid = self.get_params()
        if unknown := sorted(params.keys() - valid.keys()):
            raise ValueError(f"unknown parameter {unknown[0]!r}; valid ones: {', '.join(valid)}")
        vars(self).update(params)
        return self

    def __repr__(self) -> str:
        defaults = inspect.signature(type(self)).parameters
        changed = [
            f"{name}={value!r}"
            for name, value in self.get_params().items()
            if repr(value) != repr(defaults[name].default)
        ]
        return f"{type(self).__name__}({', '.join(changed)})"

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import Tags, TargetTags

        return Tags(estimator_type="clusterer", target_tags=TargetTags(required=False))
