"""`kcsr segment --save-labels`: an answer as a label file for other tools."""

import argparse
from pathlib import Path

import numpy as np

from kcsr._cli.results import Result
from kcsr._labels.beside import name_of, timeline_of
from kcsr._labels.spans import Spans
from kcsr._labels.writing import SUFFIXES, as_file
from kcsr.harness._store.files import write_text


def targets(pattern: str, recordings: list[tuple[Path, str | None]]) -> list[Path]:
    """A file for each recording, which is a path and maybe a group of its rows."""
    paths = [Path(pattern.replace("{}", name_of(*one))).expanduser() for one in recordings]
    if len(set(paths)) < len(paths):
        raise ValueError(
            f"--save-labels {pattern} gives several recordings one file; "
            "let {} stand for each one's name, and give them different names"
        )
    return paths


def save(path: Path, result: Result, arguments: argparse.Namespace) -> None:
    signal, suffix = result.signal, path.suffix.lower()
    classes = result.fit.classes[result.position].tolist()
    spans = Spans(np.array([0, *result.change_points, signal.n_rows]), result.names or classes)
    # The unit may be meant for the labels that were read, in another format.
    unit = arguments.unit if arguments.unit in SUFFIXES[suffix] else None
    try:
        text = as_file(suffix, spans, timeline_of(signal, arguments.rate), unit, signal.name)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    write_text(path, text)
