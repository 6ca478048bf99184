"""The period of a window, and the window without its season."""

import numpy as np

NEIGHBOURS = np.array([-2, -1, 1, 2])  # periods away


def find_period(series: np.ndarray) -> tuple[float, float]:
    """The lag at which the channels repeat best, and their correlation there.

    A window without a season gets some lag too, with a low correlation.
    """
    n = series.shape[1]
    size = 2 << (n - 1).bit_length()
    # Moves over a few samples show a season beside a trend, a step or an outlier, once clipped.
    best = (2.0, 0.0)
    for span in sorted({1, max(1, n // 48)}):
        moves = (series[:, span:] - series[:, :-span]).astype(np.float32)
        moves -= moves.mean(axis=1, keepdims=True)
        moves = np.tanh(moves / (3 * np.abs(moves).mean(axis=1, keepdims=True) + 1e-12))
        moves -= moves.mean(axis=1, keepdims=True)
        spectrum = np.fft.rfft(moves, size)
        products = np.fft.irfft(spectrum.real**2 + spectrum.imag**2)[:, : n // 2 + 1]
        correlations = products / (products[:, :1] + 1e-12)
        curve = correlations.mean(axis=0)
        # Only a peak that follows a dip is a repetition.
        heights = np.where(np.minimum.accumulate(curve) < 0, curve, 0)[:-1]
        if len(heights) > 2 and heights.max() > best[1]:
            lag = int(heights.argmax())
            before, at, after = curve[lag - 1 : lag + 2]
            shift = (after - before) / max(2 * (2 * at - before - after), 1e-6)
            best = (max(2.0, lag + float(np.clip(shift, -0.5, 0.5))), float(at))
    return best


def without_season(series: np.ndarray, period: float) -> np.ndarray:
    """Less the median of what neighbouring periods show at the same phase, around their trend.

    The median keeps a step or an episode from echoing into the periods beside it.
    """
    n, whole = series.shape[1], round(period)
    if n < 2 * whole:
        return series
    sums = np.cumsum(series, axis=1)
    trend = (sums[:, whole:] - sums[:, :-whole]) / whole
    places = np.arange(n)
    swings = series - trend.take(places - whole // 2 - 1, axis=1, mode="clip")
    elsewhere = (places + NEIGHBOURS[:, None] * period) % (max(1, n // period) * period)
    others = swings.take((elsewhere + 0.5).astype(np.intp), axis=1, mode="clip")
    return series - (others.sum(axis=1) - others.max(axis=1) - others.min(axis=1)) / 2


def surprises(series: np.ndarray, period: float) -> np.ndarray:
    """(2, channels, n): how far each sample is from the one a period before, and after."""
    lag = min(round(period), series.shape[1] // 2)
    gaps = np.abs(series[:, lag:] - series[:, :-lag])
    return np.stack([np.hstack([gaps[:, :lag], gaps]), np.hstack([gaps, gaps[:, -lag:]])])
