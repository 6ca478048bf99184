"""What the methods that learn from labelled recordings share."""

from collections.abc import Iterator

import numpy as np

from kcsr.harness import Recording
from kcsr.metrics import change_point_covering

Answer = np.ndarray | tuple[np.ndarray, np.ndarray]  # change points, maybe with segments' states


def has_states(recordings: list[Recording]) -> bool:
    """Whether there are at least two to tell apart."""
    if any(one.states is None for one in recordings):
        return False
    return len(np.unique(np.concatenate([one.labels for one in recordings]))) > 1


def left_out(recordings: list[Recording]) -> Iterator[tuple[list[Recording], Recording]]:
    """The others, and each recording in turn. A single one has to stand for its own others."""
    for index, one in enumerate(recordings):
        yield recordings[:index] + recordings[index + 1 :] or [one], one


def median_length(recordings: list[Recording]) -> float:
    """Of the labelled segments."""
    edges = [[0, *one.change_points[0], len(one.features)] for one in recordings]
    return float(np.median(np.concatenate([np.diff(own) for own in edges])))


def covering(recording: Recording, answer: Answer) -> float:
    cuts = answer[0] if isinstance(answer, tuple) else answer
    return change_point_covering(recording.change_points, cuts, len(recording.features))


def cuts_of(labels: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.diff(labels)) + 1


def with_states(labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return cuts_of(labels), labels[np.r_[0, cuts_of(labels)]]


def standardised(X: np.ndarray, like: np.ndarray) -> np.ndarray:
    spread = like.std(axis=0, dtype=np.float64)
    return (X - like.mean(axis=0, dtype=np.float64)) / np.where(spread > 0, spread, 1)
