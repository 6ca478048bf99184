"""The period of each row, and the row without its season."""

import numpy as np

NEIGHBOURS = np.array([-2, -1, 1, 2])  # periods away


def find_periods(series: np.ndarray, span: int) -> tuple[np.ndarray, np.ndarray]:
    """The lag at which each row repeats best, and its correlation there.

    Moves over one point and over `span` show a season beside a trend, a step or an outlier, once
    they are clipped. A row without a season gets some lag too, with a low correlation.
    """
    count, n = series.shape
    if n < 8:
        return np.full(count, 2.0), np.zeros(count)
    moves = np.zeros((count, 2, 3 << (n - 1).bit_length() - 1), np.float32)
    for index, lag in enumerate((1, span)):
        own = (series[:, lag:] - series[:, :-lag]).astype(np.float32)
        own -= own.mean(axis=1, keepdims=True)
        own = np.tanh(own / (3 * np.abs(own).mean(axis=1, keepdims=True) + 1e-12))
        moves[:, index, : n - lag] = own - own.mean(axis=1, keepdims=True)
    spectrum = np.fft.rfft(moves)
    products = np.fft.irfft(spectrum.real**2 + spectrum.imag**2)[..., : n // 2 + 1]
    curves = products / (products[..., :1] + 1e-12)
    # Only a peak that follows a dip is a repetition.
    heights = np.where(np.minimum.accumulate(curves, axis=2) < 0, curves, 0)[..., :-1]
    rows, (spans, lags) = np.arange(count), np.divmod(heights.reshape(count, -1).argmax(1), n // 2)
    before, at, after = (curves[rows, spans, lags + shift] for shift in (-1, 0, 1))
    shifts = (after - before) / np.maximum(2 * (2 * at - before - after), 1e-6)
    return np.maximum(2, lags + shifts.clip(-0.5, 0.5)), heights[rows, spans, lags]


def season_of(series: np.ndarray, periods: np.ndarray) -> np.ndarray:
    """The median of what neighbouring periods show at the same phase, around their trend.

    The median keeps a step or an episode from echoing into the periods beside it.
    """
    n, periods = series.shape[1], periods[:, None]
    places, whole, sums = np.arange(n), periods.round().astype(np.intp), series.cumsum(axis=1)
    first = (places - whole // 2 - 1).clip(0, n - 1 - whole)
    swings = series - (_at(sums, first + whole) - _at(sums, first)) / whole
    cycles = n // periods * periods
    elsewhere = places + NEIGHBOURS[:, None, None] * periods
    others = _at(swings, (elsewhere - cycles * np.floor(elsewhere / cycles) + 0.5).astype(np.intp))
    return (others.sum(axis=0) - others.max(axis=0) - others.min(axis=0)) / 2


def surprises(series: np.ndarray, periods: np.ndarray) -> np.ndarray:
    """(2, rows, n): how far each point is from the one a period before, and after."""
    places, lags = np.arange(series.shape[1]), periods.round().astype(np.intp)[:, None]
    before = np.where(places < lags, places + lags, places - lags)
    after = np.where(places + lags >= len(places), places - lags, places + lags)
    return np.abs(series - _at(series, np.stack([before, after])))


def _at(series: np.ndarray, places: np.ndarray) -> np.ndarray:
    count, n = series.shape
    return series.take(places.clip(0, n - 1) + n * np.arange(count)[:, None])
