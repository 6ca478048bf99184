"""The fields of the JSON files that the workflow stores."""

from typing import Any, NotRequired, TypedDict

import numpy as np
from numpy.typing import NDArray

Values = dict[str, Any]  # a plug-in's parameters or options, which may be of any type
Budget = dict[str, float]  # the limits of a run, by resource


class SequenceEntry(TypedDict):
    name: str
    n: int
    d: int
    n_segments: int  # distinct labels
    n_stretches: int  # more than that where a label recurs
    sigma: float
    checksum: str
    annotations: NotRequired[list[list[int]]]
    states: NotRequired[list[int]]  # of the first annotator's segments, numbered as they appear
    set_states: NotRequired[list[int]]  # the same, numbered as they appear in the whole data set


class Manifest(TypedDict):
    """A prepared data set, or why it is not there."""

    name: str
    status: str
    reason: str
    message: str
    options: Values
    sources: dict[str, str]
    sequences: list[SequenceEntry]
    joined: int
    joined_sigma: NotRequired[float]
    false_alarms: NotRequired[bool]
    urls: NotRequired[list[str]]


class Run(TypedDict, total=False):
    """One run of a method. The worker, the runner and the step each add their fields."""

    dataset: str
    method: str
    task: str
    protocol: str
    count: str
    oracle: bool
    sequence: str
    by_stretch: bool
    seed: int | None
    parameters: Values
    versions: dict[str, str]
    status: str
    reason: str
    change_points: list[int]
    segment_labels: list[int]
    segment_states: list[int]
    alarms: list[int]  # of a method that watches: the samples taken at each change point's alarm
    seconds: float
    peak_mb: float
    extra_mb: float
    learn_seconds: float  # only if the method learns; its `segment_states` are then the set's
    needs: Budget
    budget: Budget
    identity: str
    reused: bool
    objective: float  # in a published run
    scores: dict[str, float]


# The fields that the cache holds. The others say what was asked.
RESULT = (
    *("status", "reason", "needs", "seconds", "peak_mb", "extra_mb", "versions", "budget"),
    *("change_points", "segment_labels", "segment_states", "objective", "learn_seconds", "alarms"),
)


class Environment(TypedDict, total=False):
    status: str
    reason: str
    python: str
    versions: dict[str, str]


class MethodEntry(TypedDict):
    name: str
    note: str
    description: str
    group: str
    variant_of: NotRequired[str]
    parameters: NotRequired[Values]  # those that a variant fixes
    tuned: NotRequired[dict[str, Values]]  # by count, "given" or "unknown"
    trained_on: NotRequired[list[str]]
    learns: NotRequired[bool]


def predicted_labels(run: Run, n_samples: int) -> NDArray[np.intp]:
    return np.repeat(run["segment_labels"], np.diff([0, *run["change_points"], n_samples]))
