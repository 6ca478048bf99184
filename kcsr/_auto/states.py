"""Which segments look alike, and so share a state.

Two segments are unlike as far as they differ more than the parts of each differ among themselves.
"""

import numpy as np
from numpy.typing import NDArray

from kcsr._auto import kernels
from kcsr._auto.blocks import SAMPLE_ROWS, Signal, rows_of_blocks, spread_rows

PARTS, ROWS, TAPS = 8, 48, 6  # of a segment, read in a part, and of a shape
TRIM = 16  # one in so many samples is left out at each end, since a cut may be a little off
BLUR = 0.15  # of a shape's size; clean signals would otherwise be told apart by any trifle
FLOOR = 0.01  # parts are taken to vary by at least this share of what their samples do
JUMP = 10.0  # a level that jumps less at every cut, against its usual move, only drifts
VALUES, ONE_SHAPE, ONE_NUMBER = 6.0, 0.4, 0.03  # weights; of many views one stands out by chance
ALIKE, CLEAR = 0.33, 7.0  # ratios: the limit is ALIKE × √(that at the usual cut, at most CLEAR)
NEIGHBOURS = 1.4  # count as so many times less alike: a change was found between them
BATCH = 96  # segments compared at once; up to half stand for the states that were seen last

Floats = NDArray[np.floating]
Indices = NDArray[np.intp]
Link = tuple[float, int, int]  # a distance, and a segment of each of the two groups that it joins


def find_states(signal: Signal, cuts: Indices, n_states: int | None) -> Indices:
    """One state for each segment, numbered in order of first appearance."""
    edges = np.r_[0, cuts, signal.n].astype(np.intp)
    lengths, links = np.diff(edges), list[Link]()
    known, done = [0], 1
    while done < len(lengths):
        batch = np.r_[known, done : min(done + BATCH - len(known), len(lengths))]
        own = _average_linkage(_distances(signal, edges[batch], lengths[batch]))
        links += [(distance, batch[a], batch[b]) for distance, a, b in own]
        groups = _groups(own, len(batch), None)
        states = sorted((batch[groups == group] for group in set(groups)), key=max)
        known = sorted(state[lengths[state].argmax()] for state in states[-BATCH // 2 :])
        done = batch[-1] + 1
    return _groups(links, len(lengths), n_states)


def _average_linkage(distances: Floats) -> list[Link]:
    sizes, links = np.ones(len(distances)), []
    np.fill_diagonal(distances, np.inf)
    for _ in range(len(distances) - 1):
        a, b = divmod(int(distances.argmin()), len(distances))
        links.append((float(distances[a, b]), a, b))
        distances[a] = distances[:, a] = sizes[[a, b]] @ distances[[a, b]] / (sizes[a] + sizes[b])
        distances[b] = distances[:, b] = np.inf
        sizes[a] += sizes[b]
    return links


def _groups(links: list[Link], count: int, wanted: int | None) -> Indices:
    """Follow the shortest links until `wanted` groups are left, or else all those below 0."""
    parents = list(range(count))

    def first(index: int) -> int:
        while parents[index] != index:
            parents[index] = parents[parents[index]]  # keeps the paths short
            index = parents[index]
        return index

    for distance, a, b in sorted(links):
        if count <= wanted if wanted else distance >= 0:
            break
        a, b = sorted([first(a), first(b)])
        parents[b], count = a, count - (a != b)
    return np.unique([first(index) for index in range(len(parents))], return_inverse=True)[1]


def _distances(signal: Signal, starts: Indices, lengths: Indices) -> Floats:
    """Between all segments; below 0 for those that are alike."""
    if not signal.d:
        return np.full((len(starts), len(starts)), -1.0)
    trimmed = lengths // TRIM
    logs = np.log(_ratios(signal, starts + trimmed, lengths - 2 * trimmed) + 1e-3)
    # The cuts show how large a difference matters in this recording.
    usual = np.minimum(logs.diagonal(1), np.log(CLEAR)).mean()
    meet = (starts + lengths)[:, None] == starts
    return logs + np.log(NEIGHBOURS) * (meet | meet.T) - np.log(ALIKE) - usual / 2


def _ratios(signal: Signal, starts: Indices, lengths: Indices) -> Floats:
    """Scatter between segments over that within them, in the view that sets them furthest apart.

    One view pools all channels. The others read one each, so that idle ones drown nothing.
    """
    count, rng = len(starts), np.random.default_rng(signal.seed)
    values = _taps(signal, starts, lengths, 1, 1)
    levels, jumps = _levels(signal, starts, lengths, values)
    views = [ONE_NUMBER * np.minimum(levels, jumps[:, None, None]).max(axis=0)]
    pooled, width = np.zeros((2, count, count)), 1
    for channel in values[jumps > JUMP].reshape(-1, 1, ROWS * count * PARTS):
        pooled += VALUES * _scatters(kernels.distribution(channel, count * PARTS), lengths >= PARTS)
    while (fits := lengths >= PARTS * (2 * width - 1)).sum() > 1:
        shapes = _taps(signal, starts, lengths, TAPS, width)
        shapes -= shapes.mean(axis=1, keepdims=True)
        sizes = np.abs(shapes).mean(axis=(1, 2))
        usual = sizes.mean(axis=2, keepdims=True)
        spreads = _scalar_ratios(np.log(sizes + 0.1 * usual + 1e-9), FLOOR / 3)
        views.append(ONE_NUMBER * spreads.max(axis=0) * np.outer(fits, fits))
        blur = BLUR * rng.standard_normal((1 + TAPS, ROWS, count, PARTS), np.float32)
        for channel in shapes * (1 + blur[0]) + usual[:, None, None] * blur[1:]:
            taps, tables = channel.reshape(1, TAPS, -1), max(4, kernels.TABLES // signal.d)
            own = _scatters(kernels.buckets(taps, count * PARTS, signal.seed + width, tables), fits)
            views.append(ONE_SHAPE * own[0] / (own[1] + PARTS * FLOOR))
            pooled += own * (width <= 3)
        width *= 3
    return np.max([*views, pooled[0] / (pooled[1] + signal.d * PARTS * FLOOR)], axis=0)


def _taps(signal: Signal, starts: Indices, lengths: Indices, taps: int, width: int) -> Floats:
    """(channels, taps, rows, segments, parts), each run of taps within its segment if it fits."""
    places = rows_of_blocks(np.arange(PARTS + 1) << 20, ROWS)[:, None] / (PARTS << 20)
    room = np.maximum(lengths - taps * width + 1, 1)
    rows = starts[:, None] + (places * room[:, None]).astype(np.intp) + (taps - 1) * width // 2
    return signal.taps(rows.ravel(), taps, width).reshape(signal.d, taps, *rows.shape)


def _levels(
    signal: Signal, starts: Indices, lengths: Indices, values: Floats
) -> tuple[Floats, Floats]:
    """Each channel's ratios in level, and its largest jump at a cut against the moves beside it."""
    firsts = starts[:, None] + np.arange(PARTS) * lengths[:, None] // PARTS
    parts = np.stack([firsts, firsts + np.maximum(lengths // PARTS, 1)[:, None]], axis=2)
    with np.errstate(invalid="ignore"):  # every second stretch lies between parts, and may be empty
        levels = signal.means(parts.ravel())[:, ::2].reshape(signal.d, -1, PARTS)
    # A few samples do not show their own noise, so they get the recording's.
    pairs = signal.taps(spread_rows(signal.n, SAMPLE_ROWS), 2, 1)
    noise = np.median(np.diff(pairs, axis=1) ** 2, axis=2) * (lengths < PARTS)
    floor = (values.var(axis=(1, 2, 4), dtype=float) + noise + 1e-12) * (FLOOR + PARTS / lengths)
    moves = np.maximum(np.mean(np.diff(levels) ** 2, axis=2), 2 * floor)
    jumps = (levels[:, 1:, 0] - levels[:, :-1, -1]) ** 2 / np.minimum(moves[:, 1:], moves[:, :-1])
    return _scalar_ratios(levels, floor), jumps.max(axis=1)


def _scalar_ratios(parts: Floats, floor: Floats | float) -> Floats:
    """(channels, segments, segments), from a number for each (channel, segment, part)."""
    means, within = parts.mean(axis=2), np.maximum(parts.var(axis=2), floor)
    return (means[:, :, None] - means[:, None]) ** 2 / (within[:, :, None] + within[:, None])


def _scatters(gram: Floats, fits: NDArray[np.bool_]) -> Floats:
    """Between and within each pair of segments that both fit, from their parts' Gram matrix."""
    means = gram.reshape(len(fits), PARTS, len(fits), PARTS).mean(axis=1).mean(axis=2)
    own = means.diagonal()
    within = gram.diagonal().reshape(-1, PARTS).mean(axis=1) - own
    return np.stack([own + own[:, None] - 2 * means, within + within[:, None]]) * np.outer(
        fits, fits
    )
