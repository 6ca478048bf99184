"""Cuts are found at the starts of steps. If the labelled ones lie at jumps, they move to those."""

from collections.abc import Iterator

import numpy as np

from kcsr._supervised.truth import Segments

PLAIN = 0.5  # of a channel's variance around the cut, which a jump must explain
REACH = 4  # steps
MOST_JUDGED = 100  # cuts of a recording


def jumping_channels(
    truths: list[Segments], recordings: list[np.ndarray], stride: int
) -> list[int]:
    """Those that often jump at the very sample of a labelled cut; none, unless most cuts are so."""
    hits = np.array(
        [
            (rows == cut) & (shares > PLAIN)
            for truth, values in zip(truths, recordings, strict=True)
            for cut, rows, shares in _splits(truth.edges[: MOST_JUDGED + 2], values, stride)
        ]
    )
    if not len(hits) or hits.any(axis=1).mean() <= 0.5:
        return []
    counts = hits.sum(axis=0)
    return np.flatnonzero(2 * counts >= counts.max()).tolist()


def sharpened(found: Segments, values: np.ndarray, stride: int) -> Segments:
    cuts = [
        rows[shares.argmax()] if shares.max() > PLAIN else cut
        for cut, rows, shares in _splits(found.edges, values, stride)
    ]
    return found._replace(edges=np.array([0, *cuts, len(values)]))


def _splits(
    edges: np.ndarray, values: np.ndarray, stride: int
) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
    """Each cut, with each channel's best split near it and the share of variance that explains."""
    for before, cut, after in zip(edges, edges[1:], edges[2:], strict=False):
        # Each cut stays on its side of the middle between two, which keeps them in order.
        start = max(cut - REACH * stride, (before + cut) // 2)
        end = min(cut + REACH * stride, (cut + after) // 2 + 1)
        window, n = values[start:end].astype(np.float64), end - start
        sizes = np.arange(1, n)[:, None]
        with np.errstate(invalid="ignore", divide="ignore"):  # a hole, or a constant channel
            centred = (window - window.mean(axis=0)) / np.ptp(window, axis=0)
            explained = centred.cumsum(axis=0)[:-1] ** 2 * n / (sizes * (n - sizes))
            shares = np.nan_to_num(explained / np.square(centred).sum(axis=0))
        yield cut, start + 1 + shares.argmax(axis=0), shares.max(axis=0)
