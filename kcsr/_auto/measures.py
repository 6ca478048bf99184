"""What the network reads at each boundary of a window: numbers without a unit, and as many for
any number of channels. Reversing time only reverses their order."""

import math

import numpy as np

from kcsr._auto import kernels
from kcsr._auto.blocks import Signal, median, rows_of_blocks
from kcsr._auto.contrasts import kernel_contrasts, line_contrasts, trend_contrasts
from kcsr._auto.seasons import find_period, surprises, without_season

MOST_ROWS = 64  # of a block, whose shapes are looked at
MOST_POINTS = 2048  # of a window, in which its levels and its season are looked at
TAPS = 16  # of a shape whose neighbours are sought; the buckets read the middle half
SCALES = 4  # widths of a tap, from one sample to a share of the window
LARGEST = 12.0  # no measure goes beyond it


def measure(signal: Signal, edges: np.ndarray) -> np.ndarray:
    """(boundaries, measures) for the blocks between the edges."""
    blocks, length = len(edges) - 1, int(edges[-1] - edges[0])
    shape_grams, energies = _shapes(signal, edges)

    points = min(length, MOST_POINTS)
    series = signal.means(edges[0] + np.arange(points + 1) * length // points)
    rows = rows_of_blocks((edges - edges[0]) * points // length, MOST_ROWS)
    period, repetition = find_period(series)
    adjusted = without_season(series, period)
    means, medians = signal.means(edges), median(series[:, rows], axis=1)[:, 0]
    levels = adjusted[:, rows].mean(axis=1)

    level_grams = [
        kernels.linear(means / (means.std(axis=1, keepdims=True) + 1e-9)),
        kernels.linear(_in_moves(medians)),
        kernels.linear(_in_moves(levels)),
        kernels.linear(energies),
    ]
    both = np.stack([series, adjusted])
    jumps = np.abs(np.diff(both, prepend=both[..., :1], append=both[..., -1:]))
    around = np.hstack([rows, rows[:, -1:] + len(rows)]) - len(rows) // 2
    jumps = _standing_out(jumps.take(around, axis=2, mode="clip").max(axis=2))
    swings = _standing_out(np.stack([np.ptp(series[:, rows], axis=1), *np.exp(energies[::3])]))
    backward, forward = _standing_out(surprises(series, period)[..., rows].mean(axis=2))
    whole = [
        math.log(min(length / blocks, 512)),
        math.log(blocks),
        math.log(signal.d),
        math.log(min(signal.n / length, 64)),
        math.log(points / period),
        repetition,
        np.log(adjusted.var(axis=1) / series.var(axis=1) + 1e-3).mean(),
        np.log(series.std(axis=1) + 1e-4).mean(),
        *np.log(np.exp(energies).mean(axis=2) / series.std(axis=1) + 1e-3).mean(axis=1),
    ]
    places = np.arange(blocks + 1)
    to_an_end = np.minimum(edges, signal.n - edges) * blocks / length
    parts = [
        kernel_contrasts(np.stack([*shape_grams, *level_grams])),
        line_contrasts(np.stack([medians, levels, energies[:2].mean(axis=0)])),
        trend_contrasts(levels),
        jumps.reshape(-1, blocks + 1),
        _both_sides(np.vstack([*swings, forward]), np.vstack([*swings, backward])),
        np.log1p([np.minimum(places, blocks - places), np.minimum(to_an_end, blocks)]),
        np.repeat(np.array(whole)[:, None], blocks + 1, axis=1),
    ]
    return np.vstack(parts, dtype=np.float32).clip(-LARGEST, LARGEST).T


def _shapes(signal: Signal, edges: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
    """The kernels that read single samples, and (scales, channels, blocks) of log energies."""
    blocks, length, seed = len(edges) - 1, int(edges[-1] - edges[0]), signal.seed
    widest = max(min(8, length / 32), length / 400, 1)
    shapes, energies, arcs, levels = [], [], [], []
    for scale, width in enumerate(np.rint(np.geomspace(1, widest, SCALES)).astype(int).tolist()):
        most = min(MOST_ROWS // signal.d**0.5, math.ceil(2 * length / blocks / width))
        rows = rows_of_blocks(edges, int(most)).ravel()
        taps = signal.taps(rows, TAPS if scale < 2 else TAPS // 2, width)
        middle = taps[:, TAPS // 4 : -TAPS // 4] if scale < 2 else taps
        swings = middle - middle.mean(axis=1, keepdims=True)
        shapes.append(kernels.buckets(swings, blocks, seed + scale))
        moves = np.abs(np.diff(middle[:, 2:5], axis=1)).reshape(signal.d, -1, blocks).mean(axis=1)
        energies.append(np.log(moves + 0.1 * median(moves) + 1e-9))
        if scale == 0:
            values = signal.taps(rows, 1, 1)[:, 0]
            values = values - values.mean(axis=1, keepdims=True)
            values /= np.abs(values).mean(axis=1, keepdims=True) + 1e-9
            levels = [
                kernels.distribution(values, blocks),
                kernels.buckets(values[None], blocks, seed, kernels.TABLES // 2),
            ]
        if scale < 2:
            overlap = math.ceil(TAPS * width * blocks / length / 2)
            arcs.append(kernels.arcs(_normalised(taps, each=scale == 1), blocks, overlap, seed))
    fine, coarse = shapes[0] + shapes[1], shapes[2] + shapes[3]
    grams = [fine, coarse, kernels.whitened(fine), kernels.whitened(fine + coarse + levels[1])]
    return [*grams, *arcs, *levels], np.stack(energies)


def _normalised(taps: np.ndarray, each: bool) -> np.ndarray:
    """Shapes without their level, and each of one size, or all of a channel by one factor."""
    shapes = taps - taps.mean(axis=1, keepdims=True)
    sizes = np.sqrt(np.einsum("dtn,dtn->dn", shapes, shapes))[:, None]
    return shapes / ((sizes if each else sizes.mean(axis=2, keepdims=True)) + 1e-9)


def _in_moves(by_block: np.ndarray) -> np.ndarray:
    """Each channel in units of its usual move from block to block."""
    moves = np.abs(np.diff(by_block))
    return by_block / (median(moves) + 0.2 * moves.mean(axis=1, keepdims=True) + 1e-9)


def _standing_out(values: np.ndarray) -> np.ndarray:
    """Of (kinds, channels, places), against the usual place: the channels' most, and mean."""
    usual = median(values) + 0.01 * values.mean(axis=2, keepdims=True) + 1e-9
    ratios = np.log(0.1 + values / usual)
    return np.stack([ratios.max(axis=1), ratios.mean(axis=1)], axis=1)


def _both_sides(as_before: np.ndarray, as_after: np.ndarray) -> np.ndarray:
    """The lower and the higher value of the two blocks that meet at each boundary."""
    before = np.hstack([as_before[:, :1], as_before])
    after = np.hstack([as_after, as_after[:, -1:]])
    return np.vstack([np.minimum(before, after), np.maximum(before, after)])
