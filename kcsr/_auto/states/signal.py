"""A whole recording without its units, from which the mean of any stretch is one subtraction."""

import numpy as np

from kcsr._auto.arrays import median, spread_rows

SAMPLE_ROWS = 2048  # from which a channel's spread is estimated
WILD = 100.0  # spreads; larger values are compressed, so that sums keep their digits
BLUR = 3e-4  # spreads of noise, or exact data would differ by the pattern of its rounding errors


class Signal:
    def __init__(self, X: np.ndarray, seed: int) -> None:
        self.n, self.seed, rng, sums = len(X), seed, np.random.default_rng(seed), []
        for column in X.T:
            values = np.multiply(column, 0.5, dtype=np.float64)  # halves cannot overflow
            values -= median(values[spread_rows(self.n, SAMPLE_ROWS)])
            sizes = np.abs(values[spread_rows(self.n, SAMPLE_ROWS)])
            if spread := np.quantile(sizes, 0.9, method="higher") or np.abs(values).max():
                with np.errstate(over="ignore"):
                    values = WILD * np.arcsinh((values / spread).clip(-1e30, 1e30) / WILD)
                sums.append(np.r_[0, (values + BLUR * rng.standard_normal(self.n)).cumsum()])
        self.d, self._sums = len(sums), np.array(sums)

    def means(self, edges: np.ndarray) -> np.ndarray:
        """Each channel's mean between consecutive edges."""
        return np.diff(self._sums.take(edges, axis=1)) / np.diff(edges)

    def taps(self, rows: np.ndarray, count: int, width: int) -> np.ndarray:
        """(channels, count, rows): the means of `count` stretches of `width` around each row."""
        first = (rows - (count - 1) * width // 2).clip(0, max(0, self.n - count * width))
        sums = self._sums.take(first + width * np.arange(count + 1)[:, None], axis=1, mode="clip")
        return (sums[:, 1:] - sums[:, :-1]).astype(np.float32) / np.float32(width)
