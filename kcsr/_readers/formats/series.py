"""Series of (time, value) pairs, as monitoring services send them, aligned by their times."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kcsr._readers import dates, limits, times
from kcsr._readers.formats.variables import MINOR
from kcsr._readers.table import Table, named

FEWEST_PAIRS, MOST_SERIES = 8, 1000
Labelled = tuple[list[str], pd.DataFrame]  # the words around a series, and its times and values


def aligned_series(root: object, n_values: int) -> Table | None:
    """None unless most of the document's values are in several series of one period."""
    found = list(_series(root, []))
    longest = max((len(pairs) for _, pairs in found), default=0)
    found = [(words, pairs) for words, pairs in found if MINOR * len(pairs) > longest]
    keys = [pairs.index for _, pairs in found]
    if len({key.dtype.kind == "M" for key in keys}) != 1 or len(keys) < 2:
        return None
    stamps = pd.concat([pairs.iloc[:, 0] for _, pairs in found])
    overlap = max(key.min() for key in keys) <= min(key.max() for key in keys)
    # Series of one length that share no time were sampled in turn, and belong side by side.
    are_in_turn = len(set(map(len, keys))) == 1 and stamps.index.is_unique
    if 4 * len(stamps) < n_values or not overlap or are_in_turn:
        return None
    stamps = stamps[~stamps.index.duplicated()]
    stamps = stamps.sort_index() if len(stamps) > len(keys[0]) else stamps
    limits.check_size("aligned, it", 8 * len(stamps) * len(found), limits.ARRAY_BYTES)
    columns = [stamps, *(pairs.iloc[:, 1].reindex(stamps.index) for _, pairs in found)]
    shared = set.intersection(*(set(words) for words, _ in found))
    names = [" ".join(word for word in words if word not in shared) for words, _ in found]
    clock = found[0][1].columns[0]
    frame = pd.concat(columns, axis=1).reset_index(drop=True)
    note = f"its {len(found)} series are aligned by time, and rows count the times"
    return Table(named(frame, [clock if isinstance(clock, str) else "time", *names]), [note])


def _series(node: object, words: list[str]) -> Iterator[Labelled]:
    if (pairs := _pairs(node)) is not None:
        yield words, pairs
    elif isinstance(node, dict) and len(node) <= MOST_SERIES:
        labels = [*words, *_labels(node)]
        for key, value in node.items():
            yield from _series(value, [*labels, key])
    elif isinstance(node, list) and len(node) <= MOST_SERIES:
        for item in node:
            yield from _series(item, words)


def _labels(node: object) -> list[str]:
    """The texts in a dictionary, but not those of the series within it."""
    if isinstance(node, dict) and len(node) < FEWEST_PAIRS**2 and _pairs(node) is None:
        return [text for value in node.values() for text in _labels(value)]
    return [node] if isinstance(node, str) else []


def _pairs(node: object) -> pd.DataFrame | None:
    """Of [[time, value], …] either way round, such records, or {time: value}; indexed by time."""
    if isinstance(node, dict):
        node = [{"index": key, "value": value} for key, value in node.items()]
    if not isinstance(node, list) or len(node) < FEWEST_PAIRS:
        return None
    if not all(
        isinstance(x, list | dict) and type(x) is type(node[0]) and len(x) == 2 for x in node
    ):
        return None
    frame = pd.DataFrame(node, dtype=object)
    if frame.shape[1] != 2 or not frame.map(pd.api.types.is_scalar).all(axis=None):
        return None
    readings = []
    for pairs in (frame.infer_objects(), frame.iloc[:, ::-1].infer_objects()):
        written = pairs.iloc[:, 0]
        is_written = written.dtype.kind == "O" and times.spelling(written)
        key = pd.Index(
            dates.from_column(written) if is_written else pd.to_numeric(written, "coerce")
        )
        is_ordered = is_written or key.is_monotonic_increasing or key.is_monotonic_decreasing
        if is_ordered and key.is_unique and not key.hasnans and key.dtype.kind in "iufM":
            # A counter rises too, but less evenly than its clock.
            steps = np.abs(np.diff(key.to_numpy()).astype(np.float64))
            readings.append((0 if is_written else steps.std() / steps.mean(), pairs.set_axis(key)))
    return min(readings, key=lambda reading: reading[0])[1] if readings else None
