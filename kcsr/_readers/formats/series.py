"""Series of (time, value) pairs, as monitoring services send them, aligned by their times."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kcsr._readers import dates, limits
from kcsr._readers.profile import Profile
from kcsr._readers.table import Table, named

FEWEST_PAIRS, MOST_SERIES = 8, 1000


def aligned_series(root: object, n_values: int) -> Table | None:
    """None unless most of the document's values are in several series of one period."""
    labelled = list(_series(root, []))
    found = [pairs for _, pairs in labelled]
    if len(found) < 2 or 4 * sum(map(len, found)) < n_values:
        return None
    grid = max(found, key=len).index.sort_values()
    if not all(_overlaps(pairs.index, grid) for pairs in found):
        return None
    found = [pairs.set_axis(_snapped(pairs.index, grid)) for pairs in found]
    stamps = pd.concat([pairs.iloc[:, 0] for pairs in found])
    stamps = stamps[~stamps.index.duplicated()]
    stamps = stamps.sort_index() if len(stamps) > len(found[0]) else stamps
    limits.check_size("aligned, it", 8 * len(stamps) * len(found), limits.ARRAY_BYTES)
    columns = [stamps, *(pairs.iloc[:, 1].reindex(stamps.index) for pairs in found)]
    shared = set.intersection(*(set(words) for words, _ in labelled))
    names = [stamps.name if isinstance(stamps.name, str) else "time"]
    names += [" ".join(x for x in words if x and x not in shared) for words, _ in labelled]
    frame = pd.concat(columns, axis=1).reset_index(drop=True).infer_objects()
    note = f"its {len(found)} series are aligned by time, and rows count the times"
    return Table(named(frame, names), [note])


def _overlaps(key: pd.Index, grid: pd.Index) -> bool:
    are_alike = (key.dtype.kind in "iuf" and grid.dtype.kind in "iuf") or key.dtype == grid.dtype
    return bool(are_alike and key.min() <= grid[-1] and grid[0] <= key.max())


def _snapped(key: pd.Index, grid: pd.Index) -> pd.Index:
    """Series that are sampled in turn share a row if they are less than half a step apart."""
    nearest = grid[grid.get_indexer(key, method="nearest")]
    return key.where(2 * abs(nearest - key) >= np.diff(np.sort(key)).min(), nearest)


def _series(node: object, words: list[str]) -> Iterator[tuple[list[str], pd.DataFrame]]:
    """Each with the keys and texts that lead to it."""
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
    if isinstance(node, dict) and len(node) <= MOST_SERIES and _pairs(node) is None:
        return [text for value in node.values() for text in _labels(value)]
    return [node] if isinstance(node, str) else []


def _pairs(node: object) -> pd.DataFrame | None:
    """Of [[time, value], …] either way round, such records, or {time: value}; indexed by time."""
    if is_keyed := isinstance(node, dict):
        node = [{"index": key, "value": value} for key, value in node.items()]
    if not isinstance(node, list) or len(node) < FEWEST_PAIRS:
        return None
    if set(map(type, node)) not in ({list}, {dict}) or set(map(len, node)) != {2}:
        return None
    frame = pd.DataFrame(node, dtype=object)
    if frame.shape[1] != 2 or not frame.map(np.isscalar, "ignore").all(axis=None):
        return None
    readings = []
    for pairs in [frame] if is_keyed else [frame, frame.iloc[:, ::-1]]:
        text = pd.Series(map(str, pairs.iloc[:, 0]), dtype=object)
        is_written = Profile(text.rename("")).spelling
        key = pd.Index(dates.from_column(text) if is_written else pd.to_numeric(text, "coerce"))
        is_ordered = is_written or key.is_monotonic_increasing or key.is_monotonic_decreasing
        if is_ordered and key.is_unique and np.isfinite(key.to_numpy()).all():
            # A counter rises too, but less evenly than its clock.
            steps = np.abs(np.diff(key.to_numpy()).astype(np.float64))
            readings.append((0 if is_written else steps.std() / steps.mean(), pairs.set_axis(key)))
    return min(readings, key=lambda reading: reading[0])[1] if readings else None
