"""Values for a channel's holes. They need not be right, but must look like those around them:
a straight line in noise or in a rhythm would be a regime of its own."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

LONGEST_BRIDGE = 8  # steps between two values, up to which the hole is filled by a copy
FARTHEST_COPY = 48  # steps from the hole
CONTEXT = np.array([1, 0.25, 0.15, 0.1])  # the weights of a hole's neighbours, the nearest first
CALM = 8  # samples each way, at least, whose median is the level beside a long hole


def filled(places: NDArray[np.intp], known: NDArray[np.float64], n: int) -> NDArray[np.float64]:
    """The `known` values at their `places` among n."""
    exponent = np.frexp(np.abs(known).max())[1]  # scaling by it loses no digit, and bars overflow
    known = np.ldexp(known, -exponent)
    lines = np.interp(np.arange(n), places, known)
    values, is_known = lines.copy(), np.zeros(n, bool)
    is_known[places] = True
    edges, rng = np.r_[-1, places, n], np.random.default_rng(len(known))
    steps = np.diff(edges)
    for step in range(2, LONGEST_BRIDGE + 1):
        lefts = edges[:-1][steps == step]
        for first in range(0, len(lefts), 512):
            inside = lefts[first : first + 512, None] + np.arange(1, step)
            values[inside] += _copied_detours(lines, is_known, inside)
    for hole in np.flatnonzero(steps > LONGEST_BRIDGE):
        near = slice(max(0, hole - steps[hole]), hole + steps[hole])
        inside = np.arange(edges[hole] + 1, edges[hole + 1])
        values[inside] = _wiggling(places[near], known[near], inside, rng)
    return np.ldexp(values.clip(known.min(), known.max()), exponent)


def _copied_detours(lines: np.ndarray, is_known: np.ndarray, inside: np.ndarray) -> np.ndarray:
    """For holes of one length: how the signal leaves the straight line in a stretch nearby whose
    neighbours are most like the hole's."""
    outward, weights = np.arange(1, len(CONTEXT) + 1), np.tile(CONTEXT, 2)
    around = np.hstack([inside[:, :1] - outward, inside[:, -1:] + outward])
    shifts = np.arange(-FARTHEST_COPY, FARTHEST_COPY + 1)[:, None]
    apart = lines.take(around[:, None] + shifts, mode="clip")
    apart -= lines.take(around[:, None], mode="clip")
    misfits = np.square(apart - (apart @ weights / weights.sum())[..., None]) @ weights
    is_whole = is_known.take(inside[:, None] + shifts, mode="clip").all(axis=2)
    best = shifts[np.where(is_whole, misfits, np.inf).argmin(axis=1)]
    copies = lines.take(np.hstack([around[:, :1], inside, inside[:, -1:] + 1]) + best, mode="clip")
    return (copies - np.linspace(copies[:, 0], copies[:, -1], copies.shape[1], axis=1))[:, 1:-1]


def _wiggling(
    places: np.ndarray, known: np.ndarray, inside: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """From level to level, with the spectrum of the values beside the hole.

    The phases are new, as the network would notice a long copy.
    """
    half = max(CALM, len(inside) // 3)
    windows = sliding_window_view(np.pad(known, half, "reflect"), 2 * half + 1)
    some = np.linspace(0, len(known) - 1, min(len(known), 64)).astype(np.intp)
    levels = np.interp(np.arange(len(known)), some, [np.median(windows[i]) for i in some])
    size = max(len(inside), len(known))
    spectrum = np.fft.rfft(known - levels, size) * np.sqrt(size / len(known))
    wiggles = np.fft.irfft(spectrum * np.exp(2j * np.pi * rng.random(len(spectrum))), size)
    return np.interp(inside, places, levels) + wiggles[: len(inside)]
