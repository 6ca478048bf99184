"""`kcsr segment`: read, fit, report."""

import argparse
import json
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from kcsr._cli import methods, results
from kcsr._cli.apart import NoAnswer, run_apart
from kcsr._cli.drivers import describe_drivers, doubts
from kcsr._cli.messages import say, with_flags
from kcsr._cli.sentences import sentence
from kcsr._readers.features import standardize
from kcsr._readers.formats import is_fragile
from kcsr._readers.signal import Signal, read_signals
from kcsr._readers.table import Options, listing, plain

if TYPE_CHECKING:
    from kcsr.harness._plan.registry import Method

READING_SECONDS, SLOWEST_BYTES_A_SECOND = 20, 1e5


def run(arguments: argparse.Namespace) -> None:
    paths = [Path(name) for name in arguments.files]
    _check_targets(paths, arguments.output, arguments.plot)
    method = methods.find(arguments.method)
    names = {field.name for field in fields(Options)}
    options = Options(**{name: value for name, value in vars(arguments).items() if name in names})
    if options.missing in (None, "keep"):
        is_auto = methods.is_auto(method, arguments)
        options = replace(options, missing="keep" if is_auto else "error")
    note: Callable[[str], None] = (lambda _: None) if arguments.quiet else say

    found: list[results.Result] = []
    with _progress_hidden(arguments.quiet):
        signals = (signal for path in paths for signal in _read(path, options, note))
        for group in [_aligned(list(signals))] if arguments.joint else ([one] for one in signals):
            found += _segment(group, method, arguments, note)

    summary = results.summary(found, arguments.joint)
    if arguments.output:
        results.save(arguments.output, summary, arguments.n_segments != "auto")
    if arguments.plot:
        from kcsr._cli.plot import save_plot

        save_plot(arguments.plot, found)
    sys.stdout.write(json.dumps(summary) + "\n" if arguments.json else results.as_text(summary))
    sys.stdout.flush()
    for result in found:  # as notes, since scripts take all of stdout for the table
        for change in result.changes or []:
            name = f"{result.signal.name}: " if len(found) > 1 else ""
            note(name + sentence(change, result.time_unit, result.signal.time_name))


def _read(path: Path, options: Options, note: Callable[[str], None]) -> list[Signal]:
    with _plain_warnings(str(path)):
        signals = _read_apart(path, options) if is_fragile(path) else read_signals(path, options)
    for signal in signals:
        for line in signal.account():
            note(f"{signal.name}: {with_flags(line)}")
        for line in signal.warnings:
            say(f"{signal.name}: warning: {with_flags(line)}")
    return signals


def _read_apart(path: Path, options: Options) -> list[Signal]:
    seconds = READING_SECONDS + path.stat().st_size / SLOWEST_BYTES_A_SECOND
    try:
        return run_apart(str(path), partial(read_signals, path, options), seconds=seconds)
    except NoAnswer as error:
        problem = str(error).removeprefix(str(path))
        raise ValueError(f"{path}: it seems to be damaged, as its reader{problem}") from error


def _segment(
    signals: list[Signal],
    method: "str | Method | None",
    arguments: argparse.Namespace,
    note: Callable[[str], None],
) -> list[results.Result]:
    """Fit one signal, or several jointly, and say what drove the answer."""
    name, as_read = listing([signal.name for signal in signals]), signals
    sequences = [signal.features for signal in signals]
    if arguments.standardize:
        sequences = standardize(sequences)
        signals = [replace(s, features=X) for s, X in zip(signals, sequences, strict=True)]
    method = method or methods.choose(sequences, arguments)
    for signal in signals if method != "Auto" else []:
        if signal.gap_warning:
            say(f"{signal.name}: warning: {with_flags(signal.gap_warning)}")
    try:
        with _plain_warnings(name):
            fit = methods.fit(method, signals, arguments)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from error
    for done in [*(fit.auto.notes_ if fit.auto else []), f"method {fit.method}"]:
        note(f"{name}: {done}")
    found = [
        results.result_of(signal, fit, index, as_read[index].features)
        for index, signal in enumerate(signals)
    ]
    for result in found:
        if line := describe_drivers(result):
            note(f"{result.signal.name}: {line}")
        for line in doubts(result, is_rescaled=arguments.standardize or bool(fit.auto)):
            say(f"{result.signal.name}: warning: {with_flags(line)}")
    return found


def _check_targets(inputs: list[Path], output: Path | None, plot: Path | None) -> None:
    """Before any work, so that a long fit is not lost to a typing error."""
    inputs = [path for path in inputs if str(path) != "-"]  # standard input
    for path in inputs:
        path.stat()
    for flag, target, suffixes in [
        ("--output", output, [".csv", ".json"]),
        ("--plot", plot, [".png", ".pdf", ".svg"]),
    ]:
        if target is None:
            continue
        if target.exists() and any(map(target.samefile, inputs)):
            raise ValueError(f"{flag} {target} would overwrite an input")
        if target.suffix.lower() not in suffixes:
            raise ValueError(f"{flag} {target} must end in one of {', '.join(suffixes)}")
        folder = next(parent for parent in target.absolute().parents if parent.exists())
        if target.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
            raise ValueError(f"{flag} {target} cannot be written")


def _aligned(signals: list[Signal]) -> list[Signal]:
    """Give files that are cut jointly the first one's order of columns."""
    first, *others = signals
    wanted = list(map(plain, first.columns))
    aligned = [first]
    for signal in others:
        names = list(map(plain, signal.columns))
        are_named = all(s.table.names[i] for s in (first, signal) for i in s.roles.features)
        if len(names) != len(wanted) or (are_named and sorted(names) != sorted(wanted)):
            raise ValueError(
                f"{signal.name} has {len(names)} features ({listing(signal.columns)}), but "
                f"{first.name} has {len(wanted)} ({listing(first.columns)}); see `columns`"
            )
        if are_named and names != wanted:
            order = sorted(range(len(names)), key=lambda index: wanted.index(names[index]))
            roles = replace(signal.roles, features=[signal.roles.features[i] for i in order])
            signal = replace(signal, features=signal.features[:, order], roles=roles)
        aligned.append(signal)
    return aligned


@contextmanager
def _plain_warnings(name: str) -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = lambda message, *_, **__: say(f"{name}: warning: {message}")
        yield


@contextmanager
def _progress_hidden(hidden: bool) -> Iterator[None]:
    before = os.environ.get("KCSR_PROGRESS", "1")
    os.environ["KCSR_PROGRESS"] = "0" if hidden else before
    try:
        yield
    finally:
        os.environ["KCSR_PROGRESS"] = before
