"""`kcsr segment --save-labels`: an answer as a label file for other tools."""

import argparse
from pathlib import Path

import numpy as np

from kcsr._cli.results import Result
from kcsr._labels.beside import name_of, timeline_of
from kcsr._labels.spans import Spans
from kcsr._labels.writing import SUFFIXES, as_file


def target(pattern: str, recording: Path, group: str | None) -> Path:
    """The recording's folders become a part of its name."""
    name = recording.parent / name_of(recording, group)
    return Path(pattern.replace("{}", str(name))).expanduser()


def text_of(result: Result, arguments: argparse.Namespace) -> str:
    signal = result.signal
    path = target(arguments.save_labels, Path(signal.path.name), signal.group)
    suffix, classes = path.suffix.lower(), result.fit.classes[result.position].tolist()
    spans = Spans(np.array([0, *result.change_points, signal.n_rows]), result.names or classes)
    # The unit may be meant for the labels that were read, in another format.
    unit = arguments.unit if arguments.unit in SUFFIXES.get(suffix, ()) else None
    try:
        return as_file(suffix, spans, timeline_of(signal, arguments.rate), unit, signal.name)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
