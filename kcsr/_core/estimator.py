"""scikit-learn's estimator protocol.

Inheriting BaseEstimator would import scipy.stats and pandas, which takes longer than all the rest
of a new process that fits a short signal.
"""

import inspect
from typing import Any, Self


class Estimator:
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
