"""Cuts are found at the starts of steps. If the labelled ones lie at jumps, they move to those."""

from collections.abc import Iterator

import numpy as np

from kcsr._supervised.truth import Segments

PLAIN = 0.5  # of a channel's variance around the cut, which a jump must explain
REACH = 4  # steps
MOST_JUDGED = 100  # cuts of a recording


def lie_at_jumps(truths: list[Segments], recordings: list[np.ndarray], stride: int) -> bool:
    """Whether most cuts do, to the sample."""
    hits = [
        jump == cut
        for truth, values in zip(truths, recordings, strict=True)
        for cut, jump in _jumps(truth.edges[: MOST_JUDGED + 2], values, stride)
    ]
    return 2 * sum(hits) > len(hits)


def sharpened(found: Segments, values: np.ndarray, stride: int) -> Segments:
    cuts = [cut if jump is None else jump for cut, jump in _jumps(found.edges, values, stride)]
    return found._replace(edges=np.array([0, *cuts, len(values)]))


def _jumps(edges: np.ndarray, values: np.ndarray, stride: int) -> Iterator[tuple[int, int | None]]:
    """Each cut, with the row at which the signal jumps near it."""
    for before, cut, after in zip(edges, edges[1:], edges[2:], strict=False):
        # Each cut stays on its side of the middle between two, which keeps them in order.
        start = max(cut - REACH * stride, (before + cut) // 2)
        end = min(cut + REACH * stride, (cut + after) // 2 + 1)
        jump = _best_split(values[start:end].astype(np.float64))
        yield cut, None if jump is None else start + jump


def _best_split(window: np.ndarray) -> int | None:
    """Of any one channel without holes, if it is plain."""
    window = window[:, np.ptp(window, axis=0) > 0]
    if not window.size:
        return None
    n, centred = len(window), (window - window.mean(axis=0)) / np.ptp(window, axis=0)
    sizes = np.arange(1, n)[:, None]
    explained = centred.cumsum(axis=0)[:-1] ** 2 * n / (sizes * (n - sizes))
    shares = (explained / np.square(centred).sum(axis=0)).max(axis=1)
    return int(shares.argmax()) + 1 if shares.max() > PLAIN else None
