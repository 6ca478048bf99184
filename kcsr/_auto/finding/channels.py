"""The measures of single channels. Each row is one channel of one window, in its own units."""

from typing import NamedTuple

import numpy as np

from kcsr._auto.arrays import median, padded, pooled, usual
from kcsr._auto.finding import kernels
from kcsr._auto.finding.contrasts import WIDTHS, against_sides, line_contrasts, step_gains
from kcsr._auto.finding.seasons import find_periods, season_of, surprises

POINTS = 8  # of a block, in which its median and the season are looked at
MOST_ROWS = 32  # of a block, whose ranks are looked at
PLAIN = 5.0  # usual moves between the two sides of a step that is counted
# A view has a number for each block. These are judged together: the mean, the median, the mean
# without the season, the distribution, quick and slow moves, and the breaks with the period.
VIEWS = [[0], [1], [2], [3, 4, 5, 6], [7, 8], [9, 10], [11]]
GROUPS = np.array([np.isin(range(12), views) / len(views) for views in VIEWS], np.float32)
LEAST_NOISE = np.repeat(np.array([[1e-10], [1e-4]], np.float32), [3, 9], axis=0)  # of each view


class Channels(NamedTuple):
    """Ratios of shape (rows, measures, boundaries), and what the kernels need."""

    peaks: np.ndarray  # of which the channels' largest counts, so that idle ones drown nothing
    shares: np.ndarray  # of which their mean counts, so that many faint changes add up
    whole: np.ndarray  # (rows, measures)
    views: np.ndarray  # (rows, views, blocks)
    promise: np.ndarray  # how far each row's pattern changes anywhere


def measure_channels(values: np.ndarray, size: int) -> Channels:
    count, blocks, each = len(values), values.shape[1] // size, min(size, POINTS)
    energies, below = zip(*(_moves(*scale, blocks) for scale in scales(values, size)), strict=True)
    points = pooled(values, size // each) * (each / size)
    adjusted, breaks, seasonal = _seasons(points, each)
    left, right = padded(points, 1, 0)[:, :-1], padded(points, 0, 1)[:, 1:]
    calmed = points.clip(np.minimum(left, right), np.maximum(left, right))  # the median of three
    by_point = pooled(np.stack([points, adjusted]), each) / each
    levels = by_point[0], median(calmed.reshape(count, blocks, each))[..., 0], by_point[1]
    samples = values[:, kernels.rows_of_blocks(size, blocks, MOST_ROWS)]
    sizes = _standing_out(np.stack(energies, axis=1))
    patterns = [kernels.harmonics(samples, blocks), np.log(sizes), np.log(breaks).mean(1)[:, None]]
    views = np.concatenate([np.stack(levels, axis=1), *patterns], axis=1)

    moves = np.diff(views).astype(np.float32)  # unlike levels, they keep their digits beside a jump
    noise = usual(np.abs(moves)) ** 2 + LEAST_NOISE
    noise[:, 1] += 0.02 * noise[:, 0]  # a median often stands still
    gains = step_gains(moves / np.sqrt(noise)).reshape(count, len(noise[0]), -1)
    gains = (GROUPS @ gains).reshape(count, len(GROUPS), len(WIDTHS), -1)
    spreads = GROUPS @ (views.var(axis=2, keepdims=True) / noise).astype(np.float32) + 0.1
    local = against_sides(gains)
    jumps = np.abs(np.diff(np.stack([points, adjusted], axis=1)))
    jumps = _standing_out(_at_boundaries(padded(jumps, 1, 1), each, np.maximum))
    swings = _both_sides(np.concatenate([sizes[:, ::3], breaks], axis=1))
    peaks = [
        *(gains, local, 10 * gains[:, :, 1::3] / spreads[..., None]),
        *(line_contrasts(moves[:, 1:3]), *below, jumps, swings, 1 / swings[:, 4:6]),
    ]
    shares = [gains[:, :, ::2], np.minimum(jumps, 30), np.minimum(swings, 30)]
    roughness = usual(np.stack(energies, axis=1))[..., 0] / (values.std(axis=1)[:, None] + 1e-9)
    return Channels(
        _rows(peaks),
        _rows(shares),
        np.hstack([np.log(spreads[..., 0]), np.log(roughness + 1e-3), seasonal], dtype=np.float32),
        views,
        local[:, 3:, 2:].max(axis=(1, 2, 3)),
    )


def scales(values: np.ndarray, size: int) -> list[tuple[np.ndarray, int]]:
    """At four scales, from one sample to a share of a block: means of samples, and the number of
    them that the scale spans."""
    widest = max(min(8, values.shape[1] // 32), size // 4, 1).bit_length() - 1
    found, width = [], 1
    for scale in range(4):
        span = 1 << round(scale * widest / 3)
        joined = min(size, max(1, span // 2)) // width
        values, width = pooled(values, joined) / joined if joined > 1 else values, width * joined
        found.append((values, span // width))
    return found


def _moves(cells: np.ndarray, lag: int, blocks: int) -> tuple[np.ndarray, np.ndarray]:
    """Each block's mean move. And the evidence from below, near each boundary: the largest move,
    the plainest step, and the number of plain ones.

    A step is plain as far as four cells on one side all lie beyond four on the other. So a brief
    event shows however small a part of its block it is, and a wild value does not.
    """
    n, each = cells.shape[1], cells.shape[1] // blocks
    moves = np.abs(cells[:, lag:] - cells[:, :-lag]).astype(np.float32)
    unit = usual(moves[:, :: 1 + 2 * (each // 16)]) + 1e-6
    moves = padded(moves, lag, lag)
    high = low = padded(cells, 4 * lag, 4 * lag)
    for reach in lag, 2 * lag:
        high = np.maximum(high[:, reach:], high[:, :-reach])
        low = np.minimum(low[:, reach:], low[:, :-reach])
    before, after = np.s_[:, lag - 1 : lag + n], np.s_[:, 4 * lag : 4 * lag + n + 1]
    gaps = np.maximum(low[after] - high[before], low[before] - high[after]).astype(np.float32)
    ranges = (high - low).astype(np.float32)
    steps = np.maximum(gaps, 0) / np.maximum(unit, (ranges[before] + ranges[after]) / 5)
    below = [
        _at_boundaries(moves[:, lag // 2 :][:, : n + 1], each, np.maximum) / unit,
        _at_boundaries(steps, each, np.maximum),
        _at_boundaries((steps > PLAIN).astype(np.float32), each, np.add),
    ]
    return pooled(moves[:, lag:] + moves[:, :-lag], each) / each, np.stack(below, axis=1)


def _seasons(points: np.ndarray, each: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The points without their season, how each block breaks with it, and three numbers of it.

    All fade with the correlation, since the best lag of a row without a season is chance.
    """
    count, n = points.shape
    periods, repetition = find_periods(points, each * (1 + (n > 64)))
    trust = (5 * (repetition - 2.5 / np.sqrt(n))).clip(0, 1)
    adjusted, breaks = points.copy(), np.ones((count, 2, n // each))
    if len(rows := np.flatnonzero(trust)):
        adjusted[rows] -= trust[rows, None] * season_of(points[rows], periods[rows])
        found = _standing_out(pooled(surprises(points[rows], periods[rows]), each))
        breaks[rows] = (found ** trust[rows, None]).swapaxes(0, 1)
    left = np.log(usual(np.abs(np.diff([adjusted, points])))[..., 0] + 1e-9)
    return (
        adjusted,
        breaks,
        np.stack([trust * np.log(n / periods), repetition, left[0] - left[1]], 1),
    )


def _at_boundaries(at_cells: np.ndarray, each: int, join: np.ufunc) -> np.ndarray:
    """Join what lies between cells at the nearest boundary between blocks."""
    return pooled(padded(at_cells, each // 2, (each - 1) // 2), each, join)


def _standing_out(sizes: np.ndarray) -> np.ndarray:
    return 0.1 + sizes / (usual(sizes) + 1e-9)


def _both_sides(by_block: np.ndarray) -> np.ndarray:
    """The lower and the higher value of the two blocks that meet at each boundary.

    The last two rows compare with the period before and after, and count on opposite sides.
    """
    wide = padded(by_block, 1, 1)
    before, after = wide[..., :-1], wide[:, [0, 1, 3, 2], 1:]
    return np.concatenate([np.maximum(before, after), np.minimum(before, after)], axis=1)


def _rows(parts: list[np.ndarray]) -> np.ndarray:
    flat = [part.reshape(len(part), -1, part.shape[-1]) for part in parts]
    return np.concatenate(flat, axis=1, dtype=np.float32)
