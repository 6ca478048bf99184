"""Call a data set's `load`, and check what it yields."""

import inspect
from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral
from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike

from kcsr._core.annotations import check_annotations, median_annotation
from kcsr._core.checks import check_signal
from kcsr._core.segments import change_points_from, labels_from
from kcsr.harness._data.dataset_types import Recording, Source
from kcsr.harness._data.download import fetch
from kcsr.harness._store.records import Values


def read_recordings(
    module: ModuleType, name: str, options: Values
) -> tuple[Sequence[Source], Iterator[Recording]]:
    """A data set's raw files, and its recordings one at a time."""
    valid = list(inspect.signature(module.load).parameters)[1:]
    if unknown := [option for option in options if option not in valid]:
        raise ValueError(f"unknown option {unknown[0]!r}; valid ones: {', '.join(valid) or 'none'}")
    if hasattr(module, "sources"):
        taken = inspect.signature(module.sources).parameters
        takes_all = any(one.kind is one.VAR_KEYWORD for one in taken.values())
        sources = module.sources(**{k: v for k, v in options.items() if takes_all or k in taken})
    else:
        sources = getattr(module, "SOURCES", [])
    loaded = module.load(fetch(name, sources), **options)
    return sources, _with_distinct_names([loaded] if isinstance(loaded, Recording) else loaded)


def check_recording(recording: Recording) -> Recording:
    """With (n, d) features, labels, each annotator's change points, and states numbered from 0."""
    name = str(recording.name)
    features = check_signal(recording.features, f"sequence {name!r}")
    dtype = np.float32 if features.dtype == np.float32 else np.float64
    features = np.ascontiguousarray(features, dtype=dtype)
    if (recording.labels is None) == (recording.change_points is None):
        raise ValueError(f"sequence {name!r} needs either labels or change_points, and not both")
    states = recording.states
    if recording.labels is None:
        truths = check_annotations(f"sequence {name!r}", recording.change_points, len(features))
        labels = labels_from(_counted(name, truths, recording.count_from), len(features))
    elif states is None:
        labels = _check_labels(name, recording.labels, len(features))
        truths = [change_points_from(labels)]
        states = labels[np.r_[0, truths[0]]]
    else:
        raise ValueError(f"sequence {name!r} has labels, which are its states: leave out states=")
    return Recording(
        name,
        features,
        labels,
        recording.extras,
        change_points=[points.tolist() for points in truths],
        states=None if states is None else _check_states(name, states, len(truths[0]) + 1),
    )


def _with_distinct_names(recordings: Iterable[Recording]) -> Iterator[Recording]:
    names = []
    for recording in recordings:
        names.append(str(recording.name))
        yield recording
    if not names or len(set(names)) < len(names):
        raise ValueError(f"load must yield recordings with distinct names, got {names}")


def _counted(name: str, truths: list[np.ndarray], index: int | None) -> np.ndarray:
    if index is None:
        return median_annotation(truths)
    if not isinstance(index, Integral) or not 0 <= index < len(truths):
        raise ValueError(
            f"sequence {name!r}: count_from must be an annotator's index, "
            f"from 0 to {len(truths) - 1}; got {index!r}"
        )
    return truths[index]


def _check_labels(name: str, labels: ArrayLike, n_samples: int) -> np.ndarray:
    labels = np.asarray(labels)
    if labels.shape != (n_samples,):
        raise ValueError(
            f"sequence {name!r} has {n_samples} samples but labels of shape {labels.shape}; "
            "give one label per sample, or change_points= in their place"
        )
    if len(missing := np.flatnonzero(labels != labels)):
        raise ValueError(f"sequence {name!r} has no label at sample {missing[0]}")
    return labels.astype(str) if labels.dtype.kind == "O" else labels


def _check_states(name: str, states: ArrayLike, n_segments: int) -> list[int]:
    states = np.asarray(states, dtype=object)
    if states.shape != (n_segments,):
        raise ValueError(
            f"sequence {name!r} has {n_segments} segments but states of shape {states.shape}; "
            "give one state for each of the first annotator's segments"
        )
    numbers: dict[object, int] = {}
    for index, state in enumerate(states):
        if state is None or state != state:
            raise ValueError(f"sequence {name!r} has no state for segment {index}")
        numbers.setdefault(state, len(numbers))
    return [numbers[state] for state in states]
