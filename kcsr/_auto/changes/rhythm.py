"""The period and the waveform of one channel, whose samples may be unevenly spaced."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

LEAST_CYCLES = 2.5
MOST_MISMATCH = 0.6  # between samples a period apart, against that between nearer ones
CHANCE = 6.0  # about four standard errors of the log of a mismatch, for one pair
SLACK = 0.3  # of mismatch; a multiple of the period may fall nearer to a whole number of steps
LONGEST_GAP = 64  # steps; the period is sought in the longest stretch without one
HARMONICS = 8
FINER = 4  # lags to a step, as a period need not be a whole number of them


class Rhythm(NamedTuple):
    period: float
    cycles: float
    waveform: NDArray[np.complex128]  # the size and phase of each harmonic
    season: Floats  # at the times that it was fitted to

    def unlike(self, other: "Rhythm") -> float:
        """The share of one waveform that the other cannot match, at any size and phase."""
        ours, theirs = self.waveform, other.waveform
        match = np.fft.fft(np.r_[0, ours * theirs.conj()], 64 * HARMONICS).real.max()
        return float(1 - (match / np.linalg.norm(ours) / np.linalg.norm(theirs)) ** 2)


def residuals(terms: Floats, values: Floats) -> Floats:
    return values - terms @ np.linalg.lstsq(terms.T @ terms, values @ terms)[0]


def find_rhythm(times: Floats, values: Floats, trend: Floats) -> Rhythm | None:
    """`trend` has a column for each term that is fitted beside the season."""
    if len(times) < 8:
        return None
    steps = np.diff(times)
    step = float(steps[steps <= 1.5 * np.median(steps)].mean())
    stretch = max(
        np.split(np.arange(len(times)), 1 + np.flatnonzero(steps > LONGEST_GAP * step)), key=len
    )
    places = np.rint((times[stretch] - times[stretch[0]]) / step).astype(np.intp)
    lag = _period(places, residuals(trend, values)[stretch])
    if lag is None:
        return None
    count = max(1, min(HARMONICS, int(lag / 2 + 0.1), len(times) // 6))
    waves = np.vander(np.exp(2j * np.pi * times / (lag * step)), count + 1, increasing=True)[:, 1:]
    terms = np.hstack([waves.real, waves.imag, trend])
    weights = np.linalg.lstsq(terms.T @ terms, terms.T @ values, rcond=1e-5)[0][: 2 * count]
    waveform = np.pad(weights[:count] + 1j * weights[count:], (0, HARMONICS - count))
    return Rhythm(lag * step, len(times) / lag, waveform, terms[:, : 2 * count] @ weights)


def _period(places: NDArray[np.intp], values: Floats) -> float | None:
    """The first lag at which samples differ far less than at shorter ones, as in YIN.

    A random walk or a trend differs more with every lag, so it has no period.
    """
    n = int(places[-1]) + 1
    size, longest = 2 << n.bit_length(), int(n / LEAST_CYCLES) + 1
    grids = [np.bincount(places, values**power) for power in range(3)]
    ones, plain, squares = np.fft.rfft(grids, size)
    products = [ones * ones.conj(), (squares * ones.conj()).real - plain * plain.conj()]
    pairs, sums = np.fft.irfft(products, size)[:, : longest + 1]
    judged = np.flatnonzero(pairs > len(places) / 4)
    differences = np.interp(np.arange(longest + 1), judged, sums[judged] / pairs[judged])
    if judged[-1] < 3 or differences.max() < 1e-12:
        return None
    # Padding the spectrum draws the curve between the whole lags.
    spectrum = np.fft.rfft(np.r_[differences, differences[-2:0:-1]])
    spectrum[-1] /= 2
    curve = FINER * np.fft.irfft(spectrum, 2 * FINER * longest)[FINER : FINER * longest]
    lags = 1 + np.arange(len(curve)) / FINER
    usual = (curve.cumsum() / np.arange(1, len(curve) + 1)).clip(1e-12)
    # Where a slow signal hardly differs yet, a dip is a ripple of that curve.
    mismatch = np.where((lags >= 2) & (usual > 0.05 * usual.max()), curve / usual, np.inf)
    # Among few pairs, some lag matches by chance.
    count = max(1, pairs[round(lags[mismatch.argmin()])])
    if mismatch.min() > min(MOST_MISMATCH, np.exp(-CHANCE / np.sqrt(count))):
        return None
    first = lags[np.argmax(mismatch < max(0, mismatch.min()) + SLACK)]
    rough = lags[np.where(lags <= 1.4 * first, mismatch, np.inf).argmin()]
    return _sharpened(grids[1], rough)


def _sharpened(grid: np.ndarray, rough: float) -> float:
    """The period near a rough one whose harmonics hold most of the spectrum's power."""
    size = 16 << len(grid).bit_length()
    power = np.abs(np.fft.rfft(grid, size)) ** 2
    rates = np.linspace(0.9, 1.1, 2 * HARMONICS * int(len(grid) / rough) + 201) * size / rough
    harmonics = rates[:, None] * np.arange(1, min(HARMONICS, int(rough / 2)) + 1)
    held = np.interp(harmonics, np.arange(len(power)), power, right=0).sum(axis=1)
    return float(size / rates[held.argmax()])
