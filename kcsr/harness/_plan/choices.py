"""The parameters that `tune` has chosen: in the current folder, or else those that kcsr ships."""

from functools import cache
from pathlib import Path

from kcsr.harness._plan.config import ByTask, read_yaml
from kcsr.harness._plan.locations import BASELINES, WORKFLOW
from kcsr.harness._plan.registry import HALVES, Method
from kcsr.harness._store.records import Values

TUNED = Path("workflow/tuned.yaml")
FOR_ALL = HALVES[0]  # in place of a data set's name, for a choice that holds on all


def entry_in(tree: ByTask, task: str, scope: str, method: Method) -> Values:
    """A variant that has no entry of its own takes that of the method which it varies."""
    entries = tree.get(task, {}).get(scope, {})
    return entries.get(method.name) or entries.get(method.variant_of, {})


class Choices:
    def __init__(self) -> None:
        self._own = read_yaml(TUNED) if TUNED.exists() else {}

    def entry(self, task: str, method: Method, dataset: str | None = None) -> Values:
        """With a data set, the oracle's for it. The chosen parameters are under `choices`."""
        if not (dataset or method.has_grid):
            return {}
        # A user's method of a peer's name has other parameters.
        takes_shipped = dataset or Path(method.path).is_relative_to(BASELINES)
        trees = [self._own, _shipped()] if takes_shipped else [self._own]
        entries = (entry_in(tree, task, dataset or FOR_ALL, method) for tree in trees)
        return next(filter(None, entries), {})

    def parameters(self, task: str, method: Method, dataset: str | None = None) -> Values:
        chosen = self.entry(task, method, dataset).get("choices", {})
        return {name: value for name, value in chosen.items() if name not in method.parameters}


def in_words(parameters: Values) -> str:
    return ", ".join(f"{name}={value}" for name, value in parameters.items())


@cache
def _shipped() -> ByTask:
    return read_yaml(WORKFLOW / TUNED.name)
