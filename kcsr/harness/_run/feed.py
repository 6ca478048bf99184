"""Hands a method the samples one by one, and notes how many it had taken at each announcement."""

from collections.abc import Callable, Iterable, Iterator
from numbers import Real

import numpy as np

Watch = Callable[[Iterator[np.ndarray]], Iterable[object]]


def announcements(watch: Watch, X: np.ndarray) -> dict[int, int]:
    """For each change point, in order of position, the samples taken when it was announced."""
    taken = 0

    def samples() -> Iterator[np.ndarray]:
        nonlocal taken
        for row in X:
            taken += 1
            yield row.copy()  # a view would lead back to the whole recording

    positions = watch(samples())
    if not isinstance(positions, Iterable):
        raise ValueError(f"watch returned {type(positions).__name__}; it must yield positions")
    alarms: dict[int, int] = {}
    for announced in positions:
        if (position := _checked(announced, taken)) in alarms:
            raise ValueError(f"announced the position {position} twice")
        alarms[position] = taken
    alarms.pop(len(X), None)  # a method cannot know that no sample follows
    return dict(sorted(alarms.items()))


def _checked(position: object, taken: int) -> int:
    is_number = isinstance(position, Real) and not isinstance(position, bool)
    if not (is_number and 1 <= (value := float(position)) <= taken and value.is_integer()):  # type: ignore[arg-type]
        raise ValueError(
            f"announced {position!r} after taking {taken} samples; a position must be a whole "
            "number from 1 to the number of samples taken"
        )
    return int(value)
