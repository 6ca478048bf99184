"""What the network reads at each boundary of a window: numbers without a unit, and as many for
any number of channels. Reversing time only reverses their order."""

import math
from typing import NamedTuple

import numpy as np

from kcsr._auto.arrays import padded, pooled, usual
from kcsr._auto.finding import kernels
from kcsr._auto.finding.channels import Channels, measure_channels, scales
from kcsr._auto.finding.contrasts import COUNTS, kernel_contrasts, step_gains, trend_contrasts
from kcsr._auto.finding.windows import BLOCKS, Windows, in_own_units

COARSE = 16  # samples of a block; a window of smaller ones, within another, needs no kernels
MOST_CHANNELS = 6  # whose shapes are compared: those whose pattern changes most in the window
MOST_ROWS = 64  # of a block, whose shapes are looked at
TAPS = 16  # of a shape whose neighbours are sought; the buckets read the middle half
AT_ONCE = 1 << 16  # values, which fit the processor's cache
LARGEST = 12.0  # no measure goes beyond it


class Measures(NamedTuple):
    """Each is (windows, boundaries, measures)."""

    local: np.ndarray
    kernels: np.ndarray | None


def measure(windows: Windows, is_top: bool, seed: int) -> Measures:
    (count, d, length), size = windows.values.shape, windows.size
    blocks, own = length // size, _of_channels(windows, seed)
    places = np.arange(blocks + 1)
    to_ends = np.stack([places, places[::-1]]) + windows.room.clip(0)[..., None] / size
    sizes = np.broadcast_to(np.log([size, blocks, d]), (count, 3))
    whole = np.hstack([own.whole.mean(axis=1), own.whole.max(axis=1)[:, -3:], sizes])
    columns = [
        np.log(0.3 + own.peaks),
        np.log(0.3 + own.shares / d),
        _of_marks(windows.marks, size),
        np.log1p(to_ends.min(axis=1, keepdims=True).clip(0, BLOCKS)),
        np.broadcast_to(np.log1p(np.minimum(places, places[::-1])), (count, 1, blocks + 1)),
        np.broadcast_to(whole[..., None], (*whole.shape, blocks + 1)),
    ]
    local = np.concatenate(columns, axis=1, dtype=np.float32).clip(-LARGEST, LARGEST).mT
    if not is_top and size < COARSE:
        return Measures(local, None)
    found = []
    for values, views, promise in zip(windows.values, own.views, own.promise, strict=True):
        chosen = np.sort(np.argsort(-promise)[:MOST_CHANNELS])
        shapes = _shape_grams(in_own_units(values[chosen], chosen, seed), size, seed)
        found.append(_of_kernels(shapes, views))
    return Measures(local, np.stack(found).clip(-LARGEST, LARGEST).mT)


def _of_channels(windows: Windows, seed: int) -> Channels:
    """With an axis for the windows in front, and the peaks and shares pooled over the channels."""
    (count, d, length), parts = windows.values.shape, []
    step, peaks, shares = max(1, AT_ONCE // count // (length + 2048)), np.float32(0), np.float32(0)
    for numbers in np.split(np.arange(d), range(step, d, step)):
        rows = windows.values[:, numbers].reshape(-1, length)
        found = measure_channels(in_own_units(rows, np.tile(numbers, count), seed), windows.size)
        own = [one.reshape(count, len(numbers), *one.shape[1:]) for one in found]
        peaks, shares = np.maximum(peaks, own[0].max(axis=1)), shares + own[1].sum(axis=1)
        parts.append(own[2:])
    whole, views, promise = map(np.hstack, zip(*parts, strict=True))
    return Channels(np.asarray(peaks), np.asarray(shares), whole, views, promise)


def _of_marks(marks: np.ndarray, size: int) -> np.ndarray:
    """Where values are invented or time is warped, and where either starts or ends."""
    means = pooled(marks, size) / size
    wide = padded(np.hstack([means, pooled(marks[:, 1:], size, np.maximum)]), 1, 1)
    edges = np.sqrt(step_gains(np.diff(means))[:, :, ::3]).reshape(len(wide), 4, -1)
    return np.concatenate([wide[..., 1:] + wide[..., :-1], edges], axis=1)


def _of_kernels(shapes: list[np.ndarray], views: np.ndarray) -> np.ndarray:
    """The views get only their partitions, since their local contrasts are known already."""
    moves = np.abs(np.diff(views[:, 1:3]))
    levels = views[:, 1:3] / (usual(moves) + 0.2 * moves.mean(axis=2, keepdims=True) + 1e-9)
    linear = map(kernels.linear, [levels[:, 0], levels[:, 1], views[:, 3:7], views[:, 7:11]])
    contrasts = kernel_contrasts(np.stack([*shapes, *linear], dtype=np.float32))
    of_views = contrasts[len(shapes) :, : len(COUNTS) + 1]
    parts = [*contrasts[: len(shapes)], *of_views, trend_contrasts(views[:, 2])]
    return np.vstack(parts, dtype=np.float32)


def _shape_grams(values: np.ndarray, size: int, seed: int) -> list[np.ndarray]:
    """The kernels that read the local shapes of one window."""
    d, blocks = len(values), values.shape[1] // size
    shapes, arcs = [], []
    for scale, (cells, lag) in enumerate(scales(values, size)):
        each, count = cells.shape[1] // blocks, TAPS if scale < 2 else TAPS // 2
        rows = kernels.rows_of_blocks(each, blocks, int(MOST_ROWS / d**0.5))
        # Near an end the taps move inward, or the ends would look like regimes of their own.
        span = (count - 1) * lag
        first = (rows - span // 2).clip(0, max(0, cells.shape[1] - 1 - span))
        cells = (cells + padded(cells, 0, lag // 2)[:, lag // 2 :]).astype(np.float32)
        taps = cells.take(first + lag * np.arange(count)[:, None], axis=1, mode="clip")
        middle = taps[:, TAPS // 4 : -TAPS // 4] if scale < 2 else taps
        shapes.append(kernels.buckets(middle - middle.mean(1, keepdims=True), blocks, seed + scale))
        if scale == 0:  # the samples themselves, which show how the channels go together
            samples = values[:, rows].astype(np.float32)
            samples /= usual(np.abs(samples)) + 1e-9
            joint = kernels.buckets(samples[None], blocks, seed, kernels.TABLES // 2)
        if scale < 2:
            overlap = math.ceil(TAPS * lag / each / 2)
            arcs.append(kernels.arcs(_normalised(taps, each=scale == 1), blocks, overlap, seed))
    fine, coarse = shapes[0] + shapes[1], shapes[2] + shapes[3]
    return [fine, coarse, joint, *map(kernels.whitened, [fine, fine + coarse + joint]), *arcs]


def _normalised(taps: np.ndarray, each: bool) -> np.ndarray:
    """Shapes without their level, and each of one size, or all of a channel by one factor."""
    shapes = taps - taps.mean(axis=1, keepdims=True)
    sizes = np.sqrt(np.einsum("dtn,dtn->dn", shapes, shapes))[:, None]
    return shapes / ((sizes if each else sizes.mean(axis=2, keepdims=True)) + 1e-9)
