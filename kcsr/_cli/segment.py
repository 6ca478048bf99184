"""`kcsr segment`: read, fit, report."""

import argparse
import json
import os
import sys
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from kcsr._cli import label_files, learning, methods, results
from kcsr._cli.apart import NoAnswer, run_apart
from kcsr._cli.drivers import describe_drivers, doubts
from kcsr._cli.messages import say, with_flags
from kcsr._cli.sentences import sentence
from kcsr._labels import beside
from kcsr._labels.spans import LabelOptions
from kcsr._labels.writing import SUFFIXES
from kcsr._readers.features import standardize
from kcsr._readers.formats import is_fragile
from kcsr._readers.roles import LABELS
from kcsr._readers.signal import Signal, read_signals
from kcsr._readers.table import Options, listing, plain

if TYPE_CHECKING:
    from kcsr import SupervisedSegmenter
    from kcsr.harness._plan.registry import Method

READING_SECONDS, SLOWEST_BYTES_A_SECOND = 20, 1e5


def run(arguments: argparse.Namespace) -> None:
    paths = [Path(name) for name in arguments.files]
    learning.check_flags(arguments)
    _check_targets(paths, arguments)
    method = methods.find(arguments.method)
    names = {field.name for field in fields(Options)}
    options = Options(**{name: value for name, value in vars(arguments).items() if name in names})
    if options.missing in (None, "keep"):
        is_auto = methods.is_auto(method, arguments)
        options = replace(options, missing="keep" if is_auto else "error")
    note: Callable[[str], None] = (lambda _: None) if arguments.quiet else say

    found: list[results.Result] = []
    with _progress_hidden(arguments.quiet):
        if arguments.learn_from:
            found += _segment_as_learnt(paths, options, arguments, note)
        else:
            signals = (signal for path in paths for signal in _read(path, options, note))
            groups = [_aligned(list(signals))] if arguments.joint else ([one] for one in signals)
            for group in groups:
                found += _segment(group, method, arguments, note)

    if arguments.save_labels:
        _save_labels(found, paths, arguments)
    summary = results.summary(found, arguments.joint)
    if arguments.output:
        results.save(arguments.output, summary)
    if arguments.plot:
        from kcsr._cli.plot import save_plot

        save_plot(arguments.plot, found)
    sys.stdout.write(json.dumps(summary) + "\n" if arguments.json else results.as_text(summary))
    sys.stdout.flush()
    for result in found:  # as notes, since scripts take all of stdout for the table
        for change in result.changes or []:
            name = f"{result.signal.name}: " if len(found) > 1 else ""
            note(name + sentence(change, result.time_unit, result.signal.time_name))


def _read(
    path: Path, options: Options, note: Callable[[str], None], label_columns: Collection[str] = ()
) -> list[Signal]:
    """The file need not have any of the `label_columns`, but they are no signal if it does."""
    read = _read_apart if is_fragile(path) else read_signals
    with _plain_warnings(str(path)):
        signals = read(path, options)
    signals = [_without(label_columns, signal) for signal in signals]
    for signal in signals:
        for line in signal.account():
            note(f"{signal.name}: {with_flags(line)}")
        for line in signal.warnings:
            say(f"{signal.name}: warning: {with_flags(line)}")
    return signals


def _without(names: Collection[str], signal: Signal) -> Signal:
    roles = signal.roles
    unwanted = {index: LABELS for index in roles.features if signal.table.title(index) in names}
    if not unwanted:
        return signal
    kept = [place for place, index in enumerate(roles.features) if index not in unwanted]
    features = [roles.features[place] for place in kept]
    roles = replace(roles, features=features, ignored=roles.ignored | unwanted)
    return replace(signal, features=signal.features[:, kept], roles=roles)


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


def _segment_as_learnt(
    paths: list[Path], options: Options, arguments: argparse.Namespace, note: Callable[[str], None]
) -> Iterator[results.Result]:
    given = beside.without_label_files(arguments.learn_from, arguments.labels)
    labelled = [signal for path in given for signal in _read(path, options, note)]
    model = _learn(_aligned(labelled), arguments, note)
    label_columns = {
        one.table.names[one.roles.label] for one in labelled if one.roles.label is not None
    }
    for path in beside.without_label_files(paths, arguments.labels):
        for signal in _read(path, replace(options, label_column=None), note, label_columns):
            try:
                with _plain_warnings(signal.name):
                    fit = learning.apply(model, signal)
            except ValueError as error:
                problem = str(error).replace("X has", "it has", 1)
                raise ValueError(f"{signal.name}: {problem}; see `columns`") from error
            yield results.result_of(signal, fit, 0, signal.features)


def _learn(
    signals: list[Signal], arguments: argparse.Namespace, note: Callable[[str], None]
) -> "SupervisedSegmenter":
    options = LabelOptions(arguments.unit, arguments.rate, arguments.gaps, arguments.tier)
    labelled = []
    for signal in signals:
        try:
            with _plain_warnings(signal.name):
                spans, source = beside.spans_of(
                    signal, arguments.labels, options, is_alone=len(signals) == 1
                )
        except ValueError as error:
            raise ValueError(f"{signal.name}: {error}") from error
        note(f"{signal.name}: labels from {source}")
        labelled.append((signal, spans))
    with _plain_warnings("--learn-from"):
        model = learning.learn(labelled, arguments)
    note(learning.describe(model))
    return model


def _save_labels(
    found: list[results.Result], paths: list[Path], arguments: argparse.Namespace
) -> None:
    recordings = [(result.signal.path, result.signal.group) for result in found]
    _check_targets(paths, arguments, recordings)  # only reading tells the groups of --split
    targets = label_files.targets(arguments.save_labels, recordings)
    for target, result in zip(targets, found, strict=True):
        label_files.save(target, result, arguments)


def _check_targets(
    paths: list[Path],
    arguments: argparse.Namespace,
    recordings: list[tuple[Path, str | None]] | None = None,
) -> None:
    """Before any work, so that a long fit is not lost to a typing error."""
    labelled = arguments.learn_from or []
    inputs = [*paths, *labelled, *(arguments.labels or [])]
    inputs = [path for path in inputs if str(path) != "-"]  # standard input
    for path in inputs:
        path.stat()
    for path, group in [(path, None) for path in labelled] + (recordings or []):
        if path in labelled:
            inputs += beside.label_files(path, arguments.labels, group)
    saved = []
    if arguments.save_labels:
        recordings = recordings or [(path, None) for path in paths]
        saved = label_files.targets(arguments.save_labels, recordings)
    for flag, target, suffixes in [
        ("--output", arguments.output, [".csv", ".json"]),
        ("--plot", arguments.plot, [".png", ".pdf", ".svg"]),
        *(("--save-labels", target, list(SUFFIXES)) for target in saved),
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
