"""Mel-frequency cepstral coefficients, by the recipe of the paper's spoken digits."""

import math

import numpy as np
from scipy.fft import dct, rfft

FRAME_SECONDS = 0.025
HOP_SECONDS = 0.010

_FULL_SCALE = 2.0**15  # the recipe works on 16-bit sample values
_PRE_EMPHASIS = 0.97
_N_FILTERS = 20
_LOWEST_HZ, _HIGHEST_HZ = 300, 3700
_LOWEST_RATE = 2000  # below it, filters are narrower than the spectrum's bins
_FLOOR = 1.0  # about the rounding noise of 16 bits; keeps digital silence finite
_N_COEFFICIENTS = 13
_LIFTER = 22
_BLOCK_VALUES = 1 << 18


def mfcc(samples: np.ndarray, sample_rate: float) -> np.ndarray:
    """Return a sound's mel-frequency cepstral coefficients, 13 for each frame.

    Frames last 25 ms, and frame i starts at the sample nearest to i × 10 ms.

    Parameters
    ----------
    samples : ndarray of shape (n,)
        One channel of sound, scaled to ±1.
    sample_rate : float
        Samples a second, at least 2,000.
    """
    # The rows of this matrix are the DCT-II basis, each scaled by √(2 / filters).
    cosines = dct(np.eye(_N_FILTERS), axis=0)[:_N_COEFFICIENTS] / math.sqrt(2 * _N_FILTERS)
    lifter = 1 + _LIFTER / 2 * np.sin(np.pi * np.arange(_N_COEFFICIENTS) / _LIFTER)
    return _product(log_filter_bank(samples, sample_rate), cosines * lifter[:, None])


def log_filter_bank(samples: np.ndarray, sample_rate: float) -> np.ndarray:
    """Return a sound's log mel magnitudes, 20 for each frame of `mfcc`.

    Parameters
    ----------
    samples : ndarray of shape (n,)
        One channel of sound, scaled to ±1. It is read in blocks.
    sample_rate : float
        Samples a second, at least 2,000.
    """
    samples = np.asarray(samples)
    if samples.ndim != 1:
        raise ValueError(f"the sound must be one channel of shape (n,), got {samples.shape}")
    if not sample_rate >= _LOWEST_RATE:
        raise ValueError(f"MFCCs need a sample rate of {_LOWEST_RATE} Hz, got {sample_rate} Hz")
    frame_size = round(FRAME_SECONDS * sample_rate)
    if len(samples) < frame_size:
        raise ValueError(
            f"the sound has {len(samples)} samples, fewer than the {frame_size} of one frame"
        )
    hop = HOP_SECONDS * sample_rate
    starts = np.rint(np.arange(len(samples) // hop + 1) * hop).astype(np.int64)
    starts = starts[starts + frame_size <= len(samples)]
    fft_size = 1 << (frame_size - 1).bit_length()
    filters = _mel_filters(sample_rate, fft_size)
    n_bins = np.flatnonzero(filters.any(axis=0))[-1] + 1
    window = _FULL_SCALE * np.hamming(frame_size)

    bank = np.empty((len(starts), _N_FILTERS))
    step = max(1, _BLOCK_VALUES // fft_size)
    for first in range(0, len(starts), step):
        positions = starts[first : first + step, None] + np.arange(frame_size)
        previous = np.where(positions > 0, samples[positions - 1], 0).astype(np.float64)
        frames = (samples[positions] - _PRE_EMPHASIS * previous) * window
        magnitudes = np.abs(rfft(frames, fft_size)[:, :n_bins])
        bank[first : first + step] = _product(magnitudes, filters[:, :n_bins])
    return np.log(np.maximum(bank, _FLOOR, out=bank), out=bank)


def _mel_filters(sample_rate: float, fft_size: int) -> np.ndarray:
    """A row of weights on the spectrum's bins for each triangle, evenly spaced in HTK's mels.

    librosa has these too, but importing it compiles its loops for half a minute.
    """
    ends = _LOWEST_HZ, min(_HIGHEST_HZ, sample_rate / 2)
    lowest, highest = (2595.0 * np.log10(1.0 + hertz / 700.0) for hertz in ends)
    mels = np.linspace(lowest, highest, _N_FILTERS + 2)
    corners = 700.0 * (10.0 ** (mels / 2595.0) - 1.0)
    left, peak, right = corners[:-2, None], corners[1:-1, None], corners[2:, None]
    bins = np.fft.rfftfreq(fft_size, 1.0 / sample_rate)
    rising, falling = (bins - left) / (peak - left), (right - bins) / (right - peak)
    return np.maximum(0, np.minimum(rising, falling))


def _product(rows: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """rows @ weights.T without BLAS, whose last bits depend on the number of threads."""
    return np.einsum("ij,kj->ik", rows, weights)
