"""Cuts are found at the starts of steps. Where the signal plainly jumps nearby, they move there."""

import numpy as np

from kcsr._supervised.truth import Segments

PLAIN = 0.8  # of a channel's variance around the cut; splitting a ramp would explain 0.75
REACH = 4  # steps


def sharpened(found: Segments, values: np.ndarray, stride: int) -> Segments:
    if stride == 1:
        return found
    edges = found.edges.copy()
    for index in range(1, len(edges) - 1):
        before, cut, after = found.edges[index - 1 : index + 2]
        # Each cut stays on its side of the middle between two, which keeps them in order.
        start = max(cut - REACH * stride, (before + cut) // 2)
        end = min(cut + REACH * stride, (cut + after) // 2)
        if (jump := _jump(values[start:end].astype(np.float64))) is not None:
            edges[index] = start + jump
    return found._replace(edges=edges)


def _jump(window: np.ndarray) -> int | None:
    """The first row after the best split of any one channel, if that split is plain."""
    window = window[:, np.ptp(window, axis=0) > 0] if len(window) > 1 else window[:, :0]
    if not window.size:
        return None
    n, centred = len(window), (window - window.mean(axis=0)) / np.ptp(window, axis=0)
    sizes = np.arange(1, n)[:, None]
    explained = centred.cumsum(axis=0)[:-1] ** 2 * n / (sizes * (n - sizes))
    shares = (explained / np.square(centred).sum(axis=0)).max(axis=1)
    return int(shares.argmax()) + 1 if shares.max() > PLAIN else None
