"""What a benchmark is. Each file of `_benchmarks/` holds one, and nothing else tells them apart."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from kcsr.harness._plan.config import Config


@dataclass(frozen=True)
class Task:
    """What a method is given and told."""

    name: str  # under which its parameters are fixed or tuned
    sequences: str = "single"  # or "joint": those that a data set joins, at once
    count: str = "given"  # or "unknown"
    needs_changes: bool = False  # leaves out the data sets that only count false alarms
    labelled: int = 0  # so many series of a data set are given with their labels, and not scored
    title: str = ""  # if not its name
    is_live: bool = False  # the samples come one by one, to a method's `watch`


@dataclass(frozen=True)
class Tuning:
    """How `tune` chooses among the points of a grid."""

    protocol: str = "default"  # whose runs take the choices
    scores: tuple[str, ...] = ()  # the first decides, the next breaks ties; none: no search here
    is_oracle: bool = False  # each data set chooses for itself; else the development half for all


@dataclass(frozen=True)
class Product:
    """Tables, figures or a page, made from the scores by the `main` of a module."""

    rule: str
    module: str  # with a dot in front, one of `_steps`
    outputs: tuple[str, ...]
    needs: tuple[str, ...] = ()  # further inputs, in which {method} stands for each method
    target: str = ""  # asks for this product, and fails if a run has
    seconds: float = 0  # for the estimate of the time left


@dataclass(frozen=True)
class Benchmark:
    name: str  # by which plug-ins enter it
    tasks: tuple[Task, ...]
    products: tuple[Product, ...]
    summary: str  # a module whose `summary(results)` is shown at the end
    folder: str  # within results/ and figures/
    data_target: str
    verified: tuple[str, ...]  # the scores that `verify` compares
    settings: Callable[[Config], Config] = lambda config: config  # its protocols, seeds and limits
    title: str = ""
    tuning: Tuning = Tuning()
    takes_methods_of: tuple["Benchmark", ...] = ()  # whose methods and published runs serve here
    takes_data_of: tuple["Benchmark", ...] = ()
    takes_any_data: bool = False  # else a data set must declare it, or be asked for by name
    reuses_unasked: bool = False
    is_published_whole: bool = False
    patience: int = 1  # so many runs in a row may be stopped before the rest are not tried
    least_margin: int = 0  # in samples, for the boundary F1
    scores_states: bool = False
    scores_missing: bool = False  # as if the method had ignored the data

    @property
    def root(self) -> str:
        return Path("results", self.folder).as_posix()

    @property
    def target(self) -> str:
        return self.products[-1].target
