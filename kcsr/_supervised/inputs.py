"""Checks of the recordings and labels that a user gives."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from kcsr._core.annotations import check_points
from kcsr._core.checks import check_signal
from kcsr._core.segments import change_points_from
from kcsr._core.times import indexed_by_dates
from kcsr._readers.table import listing
from kcsr._supervised.truth import UNKNOWN, Segments

MOST_STATES = 200


def channels_of(X: Any) -> list[str] | None:
    names = list(getattr(indexed_by_dates(X), "columns", ()))
    return names if names and all(isinstance(name, str) for name in names) else None


def check_recording(
    X: Any, name: str, channels: list[str] | None, width: int | None
) -> tuple[Any, np.ndarray]:
    """The recording with its channels in the given order, and its values."""
    X, own = indexed_by_dates(X), channels_of(X)
    if channels and own and own != channels:
        if sorted(own) != sorted(channels) or len(set(own)) < len(own):
            raise ValueError(
                f"{name} has the channels {listing(own)}, "
                f"but the first labelled recording has {listing(channels)}"
            )
        X = X[channels]
    values = check_signal(X, name, allow_nan=True)
    if width not in (None, values.shape[1]):
        raise ValueError(
            f"{name} has {values.shape[1]} channels, but the first labelled recording has {width}"
        )
    if np.isnan(values).all():
        raise ValueError(f"{name} holds only NaN")
    return X, values


def one_for_each(name: str, given: Any, count: int) -> list[Any]:
    if not hasattr(given, "__len__") or len(given) != count:
        raise ValueError(f"{name} must be a list with an entry for each of the {count} recordings")
    return list(given)


def truths_from_cuts(change_points: list[Any], lengths: dict[str, int]) -> list[Segments]:
    truths = []
    for points, (name, n) in zip(change_points, lengths.items(), strict=True):
        cuts = check_points(f"change_points of {name}", points, n)
        truths.append(Segments(np.r_[0, cuts, n], np.zeros(len(cuts) + 1, int)))
    if all(len(truth.states) == 1 for truth in truths):
        raise ValueError("change_points holds no change point, so there is nothing to learn")
    return truths


def truths_from_labels(
    labels: list[Any], lengths: dict[str, int]
) -> tuple[list[Segments], np.ndarray]:
    """Each recording's truth, and the names of the states that it numbers."""
    arrays = [np.asarray(own, dtype=object) for own in labels]
    for own, (name, n) in zip(arrays, lengths.items(), strict=True):
        if own.shape != (n,):
            raise ValueError(
                f"{name} has {n:,} samples, but labels of shape {own.shape}; "
                "give a label for each sample, or change_points= in their place"
            )
    codes, found = pd.factorize(np.concatenate(arrays))
    names = [name for name in found if name != ""]
    with suppress(TypeError):  # names of several types stay in the order in which they come
        names = sorted(names)
    if len(names) > MOST_STATES:
        raise ValueError(
            f"the labels name {len(names):,} states, and at most {MOST_STATES} can be learnt; "
            "if they only number the segments, give change_points= in their place"
        )
    numbers = np.array([*(UNKNOWN if name == "" else names.index(name) for name in found), UNKNOWN])
    truths = []
    parts = np.split(numbers[codes], np.cumsum(list(lengths.values()))[:-1])
    for states, name in zip(parts, lengths, strict=True):
        if (states == UNKNOWN).all():
            raise ValueError(f"no sample of {name} has a label")
        starts = np.r_[0, change_points_from(states)]
        truths.append(Segments(np.r_[starts, len(states)], states[starts]))
    if len(names) == 1:
        raise ValueError(
            f"the labels name a single state, {names[0]!r}; label at least one other, "
            "or make the gaps a state of their own"
        )
    return truths, pd.Index(names).to_numpy()
