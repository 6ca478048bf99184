"""A scikit-learn clusterer or ruptures estimator from the configuration, as a method."""

import inspect
import pkgutil
from types import SimpleNamespace
from typing import Any

from kcsr.harness._helpers.wrapping import build, taking


def as_module(entry: dict[str, Any]) -> SimpleNamespace:
    """Offer what a method's file would define. Its parameters are those that the entry names."""
    estimator_class = pkgutil.resolve_name(entry["class"])
    grid = entry.get("grid", {})
    accepted = inspect.signature(estimator_class).parameters
    defaults = {name: accepted[name].default for name in grid if name in accepted}
    defaults |= entry.get("arguments", {})

    if hasattr(estimator_class, "get_params") or not hasattr(estimator_class, "predict"):

        def segment(X: Any, **named: Any) -> Any:
            return build(estimator_class, **defaults | named).fit_predict(X)

        given = ["n_segments", "seed"] if "random_state" in accepted else ["n_segments"]
        return SimpleNamespace(GRID=grid, segment=taking(dict.fromkeys(given) | defaults, segment))

    from kcsr.harness import wrap_ruptures  # late, since ruptures may not be installed

    functions = vars(wrap_ruptures(estimator_class))
    return SimpleNamespace(
        GRID=grid, **{name: taking(defaults, f) for name, f in functions.items()}
    )
