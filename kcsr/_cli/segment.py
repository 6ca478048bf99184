"""`kcsr segment`: read, fit, report."""

import argparse
import json
import os
import sys
import warnings
from collections.abc import Callable, Collection, Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import fields, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from kcsr._cli import folders, label_files, learning, methods, results
from kcsr._cli.apart import NoAnswer, run_apart
from kcsr._cli.batch import Batch, attempt, sendable
from kcsr._cli.drivers import describe_drivers, doubts
from kcsr._cli.messages import say, say_error, with_flags
from kcsr._cli.results import Answer, Failure
from kcsr._cli.sentences import sentence
from kcsr._cli.targets import Targets
from kcsr._core.threads import usable_cores
from kcsr._labels import beside
from kcsr._labels.spans import LabelOptions
from kcsr._readers.features import standardize
from kcsr._readers.formats import is_fragile
from kcsr._readers.roles import LABELS
from kcsr._readers.signal import Signal, read_signals
from kcsr._readers.table import Options, listing, plain
from kcsr.harness._store.files import write_text

if TYPE_CHECKING:
    from kcsr import SupervisedSegmenter
    from kcsr.harness._plan.registry import Method

READING_SECONDS, SLOWEST_BYTES_A_SECOND = 20, 1e5


def run(arguments: argparse.Namespace) -> int:
    """Return the exit status."""
    learning.check_flags(arguments)
    note = _keep_quiet if arguments.quiet else say
    arguments.labels = arguments.labels and folders.files_in(arguments.labels)
    given = [Path(name) for name in arguments.files]
    found = folders.find(given, note, arguments.labels or [], arguments.output)
    targets = Targets(arguments, found)

    answers: list[Answer] = []
    failures: list[Failure] = []
    with (
        _progress_hidden(arguments.quiet),
        closing(_outcomes(found.paths, targets, arguments, note)) as outcomes,
    ):
        for outcome in outcomes:
            if isinstance(outcome, Answer) and arguments.save_labels:
                outcome = attempt(outcome.name, partial(_save_labels, outcome, targets))
            if isinstance(outcome, Answer):
                answers.append(outcome)
            else:
                say_error(outcome.problem)
                failures.append(outcome)

    # What a script gets for a folder must not depend on how many files are in it.
    count = len(answers) + len(failures)
    is_many = count > 1 or any(map(folders.is_folder, given))
    if answers:
        _report(answers, failures, is_many, arguments, note)
    if failures and count > 1:
        names = listing([failure.name for failure in failures])
        say_error(f"{len(failures):,} of {count:,} recordings failed: {names}")
    return 1 if failures else 0


def _keep_quiet(line: str) -> None:
    """Unlike a lambda, it can be sent to a worker."""


def _outcomes(
    paths: list[Path], targets: Targets, arguments: argparse.Namespace, note: Callable[[str], None]
) -> Generator[Answer | Failure, None, None]:
    method = methods.find(arguments.method)
    names = {field.name for field in fields(Options)}
    options = Options(**{name: value for name, value in vars(arguments).items() if name in names})
    if options.missing in (None, "keep"):
        is_auto = methods.is_auto(method, arguments)
        options = replace(options, missing="keep" if is_auto else "error")
    read = partial(_read, options=options, note=note)
    if arguments.joint:  # each file has a part in the answer of all
        signals = _aligned([signal for path in paths for signal in read(path)])
        yield from (_answer(one, arguments) for one in _segment(signals, method, arguments, note))
        return
    answer = partial(_segment_alone, method=method, arguments=arguments, note=note)
    if arguments.learn_from:
        labelled = _read_labelled(read, targets, arguments, note)
        model = _learn(_aligned(labelled), arguments, note)
        label_columns = {
            one.table.names[one.roles.label] for one in labelled if one.roles.label is not None
        }
        paths = beside.without_label_files(paths, arguments.labels)
        unlabelled = replace(options, label_column=None)
        read = partial(read, options=unlabelled, label_columns=label_columns)
        answer = partial(_segment_as_learnt, model=model, arguments=arguments)
    is_foreign = not isinstance(method, str | None)
    jobs = arguments.jobs or usable_cores()
    yield from Batch(read, answer, jobs, options.split is not None, is_foreign).run(paths)


def _answer(result: results.Result, arguments: argparse.Namespace) -> Answer:
    signal, changes = result.signal, result.changes or []
    return Answer(
        signal.path,
        signal.group,
        results.describe(result),
        [sentence(change, result.time_unit, signal.time_name) for change in changes],
        label_files.text_of(result, arguments) if arguments.save_labels else "",
        result._replace(signal=sendable(signal)) if arguments.plot else None,
    )


def _save_labels(answer: Answer, targets: Targets) -> Answer:
    write_text(targets.claim_label_file(answer.path, answer.group), answer.label_file)
    return answer


def _report(
    answers: list[Answer],
    failures: list[Failure],
    is_many: bool,
    arguments: argparse.Namespace,
    note: Callable[[str], None],
) -> None:
    summary = results.summary(answers, failures, arguments.joint) if is_many else answers[0].facts
    if arguments.output:
        results.save(arguments.output, summary)
    if arguments.plot:
        from kcsr._cli.plot import save_plot

        save_plot(arguments.plot, [answer.result for answer in answers if answer.result])
    sys.stdout.write(json.dumps(summary) + "\n" if arguments.json else results.as_text(summary))
    sys.stdout.flush()
    for answer in answers:  # as notes, since scripts take all of stdout for the table
        for line in answer.sentences:
            note(f"{answer.name}: {line}" if is_many else line)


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
    for signal in as_read if method != "Auto" else []:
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


def _segment_alone(
    signal: Signal,
    method: "str | Method | None",
    arguments: argparse.Namespace,
    note: Callable[[str], None],
) -> Answer:
    (result,) = _segment([signal], method, arguments, note)
    return _answer(result, arguments)


def _segment_as_learnt(
    signal: Signal, model: "SupervisedSegmenter", arguments: argparse.Namespace
) -> Answer:
    try:
        with _plain_warnings(signal.name):
            fit = learning.apply(model, signal)
    except ValueError as error:
        problem = str(error).replace("X has", "it has", 1)
        raise ValueError(f"{signal.name}: {problem}; see `columns`") from error
    return _answer(results.result_of(signal, fit, 0, signal.features), arguments)


def _read_labelled(
    read: Callable[[Path], list[Signal]],
    targets: Targets,
    arguments: argparse.Namespace,
    note: Callable[[str], None],
) -> list[Signal]:
    found = folders.find(arguments.learn_from, note, arguments.labels or [], arguments.output)
    paths = beside.without_label_files(found.paths, arguments.labels)
    signals = [signal for path in paths for signal in read(path)]
    own = (beside.label_files(one.path, arguments.labels, one.group) for one in signals)
    targets.protect(chain(found.paths, found.label_files, arguments.labels or [], *own))
    return signals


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
