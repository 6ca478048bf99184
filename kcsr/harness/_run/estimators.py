"""A scikit-learn clusterer or ruptures estimator from the configuration, as a method."""

import inspect
import pkgutil
from types import SimpleNamespace
from typing import Any

from numpy.typing import ArrayLike

from kcsr.harness._helpers.wrapping import build, taking
from kcsr.harness._store.records import Values


def as_module(entry: Values) -> SimpleNamespace:
    """Offer what a method's file would define. Its parameters are those that the entry names."""
    estimator_class = pkgutil.resolve_name(entry["class"])
    grid = entry.get("grid", {})
    accepted = inspect.signature(estimator_class).parameters
    defaults = {name: accepted[name].default for name in grid if name in accepted}
    defaults |= entry.get("arguments", {})

    if hasattr(estimator_class, "get_params") or not hasattr(estimator_class, "predict"):

        def segment(X: ArrayLike, **named: Any) -> ArrayLike:
            return build(estimator_class, **defaults | named).fit_predict(X)

        given = ["n_segments", "seed"] if "random_state" in accepted else ["n_segments"]
        return SimpleNamespace(GRID=grid, segment=taking(dict.fromkeys(given) | defaults, segment))

    from kcsr.harness._helpers.ruptures_adapter import wrap_ruptures  # ruptures may be absent

    functions = vars(wrap_ruptures(estimator_class))
    return SimpleNamespace(
        GRID=grid, **{name: taking(defaults, f) for name, f in functions.items()}
    )
