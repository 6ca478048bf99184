"""How much segments differ from each other, against how much the parts of each do."""

import numpy as np
from numpy.typing import NDArray

from kcsr._auto.arrays import spread_rows
from kcsr._auto.finding import kernels
from kcsr._auto.states.signal import SAMPLE_ROWS, Signal

PARTS, ROWS, TAPS = 8, 64, 6  # of a segment, read in a part, and of a shape
TRIM = 16  # one in so many samples is left out at each end, since a cut may be a little off
BLUR = 0.15  # of a shape's size; clean signals would otherwise be told apart by any trifle
JUMP = 8.0  # a level's squared move at a cut, over that between parts, from which it is a step
VALUES = 6.0  # the weight of a channel's values beside its shapes, in the pooled view
# For each view of one channel: the least scatter of parts (a level's as a share of its samples'),
# and a weight, since of many views one stands out by chance.
LEVEL_FLOOR, SPREAD_FLOOR, SHAPE_FLOOR = 0.003, 0.03, 0.1
LEVEL, SPREAD, SHAPE = 0.025, 0.07, 0.4

Floats = NDArray[np.floating]
Indices = NDArray[np.intp]


def ratios(signal: Signal, starts: Indices, lengths: Indices, by_level: bool) -> Floats:
    """Scatter between segments over that within them, in the view that sets them furthest apart.

    One view pools all channels. The others read one each, so that idle ones drown nothing.
    """
    whole = _levels(signal, starts, lengths)
    starts, lengths = starts + lengths // TRIM, lengths - 2 * (lengths // TRIM)
    count, rng = len(starts), np.random.default_rng(signal.seed)
    values, levels = _taps(signal, starts, lengths, 1, 1), _levels(signal, starts, lengths)
    # A few samples do not show their own noise, so they get the recording's.
    pairs = signal.taps(spread_rows(signal.n, SAMPLE_ROWS), 2, 1)
    noise = np.median(np.diff(pairs, axis=1) ** 2, axis=2) * (lengths < PARTS)
    floor = values.var(axis=(1, 2, 4), dtype=float) + noise + 1e-12
    floor *= LEVEL_FLOOR + PARTS / lengths
    # A channel that only drifts tells nothing: its levels count no more than its largest jump.
    jumps = _jumps(whole, 2 * floor).max(axis=(0, 2)) * by_level
    views = [LEVEL * np.minimum(_of_numbers(levels, floor), jumps[:, None, None]).max(axis=0)]
    pooled, width = np.zeros((2, count, count)), 1
    for channel in values[jumps > JUMP].reshape(-1, 1, ROWS * count * PARTS):
        gram = kernels.linear(kernels.harmonics(channel, count * PARTS))
        pooled += VALUES * _scatters(gram, lengths >= PARTS)
    while (fits := lengths >= PARTS * (2 * width - 1)).sum() > 1:
        shapes = _taps(signal, starts, lengths, TAPS, width)
        shapes -= shapes.mean(axis=1, keepdims=True)
        sizes = np.abs(shapes).mean(axis=(1, 2))
        usual = sizes.mean(axis=2, keepdims=True)
        spreads = _of_numbers(np.log(sizes + 0.1 * usual + 1e-9), SPREAD_FLOOR)
        views.append(SPREAD * spreads.max(axis=0) * np.outer(fits, fits))
        blur = BLUR * rng.standard_normal((1 + TAPS, ROWS, count, PARTS), np.float32)
        for channel in shapes * (1 + blur[0]) + usual[:, None, None] * blur[1:]:
            taps, tables = channel.reshape(1, TAPS, -1), max(4, 3 * kernels.TABLES // signal.d)
            own = _scatters(kernels.buckets(taps, count * PARTS, signal.seed + width, tables), fits)
            views.append(SHAPE * own[0] / (own[1] + SHAPE_FLOOR))
            pooled += own * (width <= 3)  # wider shapes are few, and would add more noise than news
        width *= 3
    return np.max([*views, pooled[0] / (pooled[1] + signal.d * SHAPE_FLOOR)], axis=0)


def glides(signal: Signal, edges: Indices) -> bool:
    """Whether at most cuts no level moves much faster than it does on one of the two sides."""
    jumps = _jumps(_levels(signal, edges[:-1], np.diff(edges)), 1e-12)
    return bool(np.median(jumps.min(axis=0).max(axis=0)) < JUMP)


def _taps(signal: Signal, starts: Indices, lengths: Indices, taps: int, width: int) -> Floats:
    """(channels, taps, rows, segments, parts), each run of taps within its segment if it fits."""
    places = kernels.rows_of_blocks(1 << 20, PARTS, ROWS).reshape(ROWS, 1, PARTS) / (PARTS << 20)
    room = np.maximum(lengths - taps * width + 1, 1)
    rows = starts[:, None] + (places * room[:, None]).astype(np.intp) + (taps - 1) * width // 2
    return signal.taps(rows.ravel(), taps, width).reshape(signal.d, taps, *rows.shape)


def _levels(signal: Signal, starts: Indices, lengths: Indices) -> Floats:
    """(channels, segments, parts). The parts of a short segment repeat its samples."""
    firsts = starts[:, None] + np.arange(PARTS) * lengths[:, None] // PARTS
    parts = np.stack([firsts, firsts + np.maximum(lengths // PARTS, 1)[:, None]], axis=2)
    with np.errstate(invalid="ignore"):  # every second stretch lies between parts, and may be empty
        return signal.means(parts.ravel())[:, ::2].reshape(signal.d, -1, PARTS)


def _jumps(levels: Floats, floor: Floats | float) -> Floats:
    """(2, channels, cuts): the squared move at a cut, over the usual one before it, and after."""
    moves = np.maximum(np.mean(np.diff(levels) ** 2, axis=2), floor)
    return (levels[:, 1:, 0] - levels[:, :-1, -1]) ** 2 / np.stack([moves[:, :-1], moves[:, 1:]])


def _of_numbers(parts: Floats, floor: Floats | float) -> Floats:
    """Each channel's ratios, from a number for each (channel, segment, part)."""
    means, within = parts.mean(axis=2), np.maximum(parts.var(axis=2), floor)
    return (means[:, :, None] - means[:, None]) ** 2 / (within[:, :, None] + within[:, None])


def _scatters(gram: Floats, fits: NDArray[np.bool_]) -> Floats:
    """Between and within each pair of segments that both fit, from their parts' Gram matrix."""
    means = gram.reshape(len(fits), PARTS, len(fits), PARTS).mean(axis=1).mean(axis=2)
    own = means.diagonal()
    within = gram.diagonal().reshape(-1, PARTS).mean(axis=1) - own
    between = np.maximum(own + own[:, None] - 2 * means, 0)
    return np.stack([between, within + within[:, None]]) * np.outer(fits, fits)
