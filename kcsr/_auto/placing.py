"""From a cut between two blocks of a window to its sample."""

import numpy as np

from kcsr._auto.channels import spread_rows
from kcsr._auto.window import Window

RADIUS = 3  # blocks, within which a cut may move
PLACES = 2048  # tried at once
ZOOM = 16  # a sampled range is followed by one this much shorter, on either side
STEP_RADIUS = 64  # samples; the width of the usual filters
STEP_CONTEXT = 128
UNRIVALLED = 1.75  # in noise the largest jump is seldom a third above the next


def best_place(window: Window, triple: tuple[int, int, int], min_size: int) -> int:
    """Zoom in on the sample where the signal turns from one side's pattern to the other's.

    A cut keeps to its own half of each segment, so that its neighbours may move at once.
    """
    start, cut, end = window.edges[list(triple)].tolist()
    lowest = cut - (cut - start - min_size) // 2
    highest = cut + (end - cut - min_size) // 2
    leaning = window.discriminant(*triple)
    radius = RADIUS * (window.end - window.start) // window.blocks
    while (low := max(cut - radius, lowest)) < (high := min(cut + radius, highest)):
        rows = low + spread_rows(high - low, PLACES)
        cut = int(np.append(rows, high)[np.append(0, leaning(rows).cumsum()).argmin()])
        radius = (high - low) // ZOOM if high - low > PLACES else 0
    step = _step_near(window.signal, start, cut, end)
    return step if lowest <= step <= highest else cut


def _step_near(signal: np.ndarray, start: int, cut: int, end: int) -> int:
    """The filters blur a step over their width. Its jump, if it has no rival, places it."""
    first = max(start, cut - STEP_CONTEXT)
    nearby = signal[:, first : min(end, cut + STEP_CONTEXT)]
    jumps = np.abs(np.diff(nearby, append=nearby[:, -1:]))
    rival, largest = np.sort(jumps)[:, -2:].T
    places = first + 1 + jumps.argmax(axis=1)
    is_step = (largest > UNRIVALLED * rival) & (np.abs(places - cut) <= STEP_RADIUS)
    return int(places[is_step][0]) if is_step.any() else cut
