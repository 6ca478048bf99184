"""Checks of the options that the configuration gives a data set."""

from collections.abc import Sequence
from typing import Any


def check_list(name: str, value: Any) -> list[str]:
    """Return one name or number, or a list of them, as distinct names."""
    items = value if isinstance(value, list | tuple) else [value]
    names = [str(item) for item in items]
    if not names or len(set(names)) < len(names):
        raise ValueError(f"{name} must list at least one item and none twice, got {value!r}")
    return names


def choose_subjects(subjects: Any, known: Sequence[str]) -> list[str]:
    """The subjects asked for, in that order; all of them for None."""
    chosen = list(known) if subjects is None else check_list("subjects", subjects)
    for subject in chosen:
        if subject not in known:
            raise ValueError(f"unknown subject {subject!r}; valid ones: {', '.join(known)}")
    return chosen
