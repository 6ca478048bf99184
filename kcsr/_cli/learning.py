"""`kcsr segment --learn-from`: learn from labelled files, and apply that to the others."""

import argparse
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

import kcsr
from kcsr._cli import methods
from kcsr._cli.fit import Fit, Learnt
from kcsr._core.segments import change_points_from, labels_from
from kcsr._labels.spans import Spans
from kcsr._readers.signal import Signal

if TYPE_CHECKING:
    from kcsr import SupervisedSegmenter

METHOD = "Supervised"
ONLY_WITH_LEARNING = ("labels", "cuts_only", "gaps", "tier")
NOT_WITH_LEARNING = ("method", "joint", "standardize", *methods.SETTINGS)


def check_flags(arguments: argparse.Namespace) -> None:
    def given(*names: str) -> list[str]:
        values = {f"--{name.replace('_', '-')}": getattr(arguments, name) for name in names}
        return [flag for flag, value in values.items() if value is not None and value is not False]

    if arguments.learn_from:
        if flags := given(*NOT_WITH_LEARNING) + ["-k"] * (arguments.n_segments != "auto"):
            raise ValueError(f"--learn-from takes no {flags[0]}: the labels say how to cut")
    elif flags := given(*ONLY_WITH_LEARNING):
        raise ValueError(f"{flags[0]} needs --learn-from")
    elif (flags := given("unit", "rate")) and arguments.save_labels is None:
        raise ValueError(f"{flags[0]} needs --learn-from or --save-labels")


def learn(
    labelled: list[tuple[Signal, Spans]], arguments: argparse.Namespace
) -> "SupervisedSegmenter":
    model = kcsr.SupervisedSegmenter(random_state=arguments.seed)
    frames = [_frame(signal) for signal, _ in labelled]
    if not arguments.cuts_only and any(spans.is_named for _, spans in labelled):
        if nameless := [signal.name for signal, spans in labelled if not spans.is_named]:
            raise ValueError(f"{nameless[0]}: its labels have no names; see --cuts-only")
        return model.fit(frames, [_kept(signal, spans.labels()) for signal, spans in labelled])
    numbers = (
        _kept(signal, labels_from(spans.edges[1:-1], signal.n_rows)) for signal, spans in labelled
    )
    return model.fit(frames, change_points=list(map(change_points_from, numbers)))


def describe(model: "SupervisedSegmenter") -> str:
    named = "" if model.accuracy_ is None else f"; {model.accuracy_:.0%} of states named right"
    return (
        f"on labels left out of the learning: covering {model.covering_:.2f} "
        f"(Auto {model.auto_covering_:.2f}){named}"
    )


def apply(model: "SupervisedSegmenter", signal: Signal) -> Fit:
    table = model.segments(_frame(signal))
    names = None if model.classes_ is None else table["state"].tolist()
    scores = {
        "covering": model.covering_,
        "auto_covering": model.auto_covering_,
        "accuracy": model.accuracy_,
    }
    return Fit(
        METHOD,
        [table["start"].to_numpy()[1:]],
        [np.arange(len(table))],
        states=None if model.classes_ is None else [pd.Index(model.classes_).get_indexer(names)],
        learnt=Learnt(names, table["confidence"].round(2).tolist(), scores),
    )


def _frame(signal: Signal) -> pd.DataFrame:
    """Columns without names in the file are matched by their order."""
    are_named = all(signal.table.names[index] for index in signal.roles.features)
    index = None if signal.clock is None else pd.Index(signal.clock, name="time")
    return pd.DataFrame(signal.features, index, signal.columns if are_named else None, copy=False)


def _kept(signal: Signal, values: np.ndarray) -> np.ndarray:
    return values[signal.file_rows(np.arange(len(signal.features)))]
