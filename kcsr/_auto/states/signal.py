"""A recording without its units, and a window of it divided into blocks."""

from copy import copy
from functools import cache

import numpy as np

from kcsr._core.checks import row_blocks

BLOCKS = 128  # of a window, unless it has fewer samples
MOST_CHANNELS = 16  # more are reduced to their leading components
SAMPLE_ROWS = 2048  # from which a channel's spread and the components are estimated
WILD = 100.0  # spreads; larger values are compressed, so that sums keep their digits
BEYOND_NOISE = 2.5  # times the median singular value; those of noise stay below about this
DITHER = 3e-4  # spreads


class Signal:
    """The channels as running sums, from which the mean of any stretch is one subtraction.

    A faint noise is added. It breaks ties, and makes exact data look like very clean data
    instead of like the pattern of its rounding errors.
    """

    def __init__(self, X: np.ndarray, seed: int) -> None:
        self.n, self.seed = len(X), seed
        middle, spread, varies = _units(X)

        def standardised(rows: np.ndarray) -> np.ndarray:
            with np.errstate(over="ignore"):
                scaled = (rows[:, varies] / 2 - middle) / spread
            return WILD * np.arcsinh(scaled.clip(-1e30, 1e30) / WILD)

        axes = None
        if len(middle) > MOST_CHANNELS:
            axes = _leading_axes(standardised(X[spread_rows(self.n, SAMPLE_ROWS)]))
        self.d = len(middle) if axes is None else axes.shape[1]
        self._sums = np.zeros((self.d, self.n + 1))
        rng = np.random.default_rng(seed)
        for start, rows in row_blocks(X):
            values = standardised(rows) if axes is None else standardised(rows) @ axes
            values += DITHER * rng.standard_normal(values.shape)
            self._sums[:, start + 1 : start + 1 + len(rows)] = values.T
        np.cumsum(self._sums, axis=1, out=self._sums)

    def part(self, start: int, end: int) -> "Signal":
        part = copy(self)
        part.n, part._sums = end - start, np.ascontiguousarray(self._sums[:, start : end + 1])
        return part

    def means(self, edges: np.ndarray) -> np.ndarray:
        """Each channel's mean between consecutive edges."""
        return np.diff(self._sums.take(edges, axis=1)) / np.diff(edges)

    def taps(self, rows: np.ndarray, count: int, width: int) -> np.ndarray:
        """(channels, count, rows): the means of `count` stretches of `width` around each row.

        Near an end the taps move inward, or the ends would look like regimes of their own.
        """
        first = (rows - (count - 1) * width // 2).clip(0, max(0, self.n - count * width))
        edges = first + width * np.arange(count + 1)[:, None]
        sums = self._sums.take(edges, axis=1, mode="clip")
        return (sums[:, 1:] - sums[:, :-1]).astype(np.float32) / np.float32(width)


def block_edges(start: int, end: int) -> np.ndarray:
    blocks = min(BLOCKS, end - start)
    return start + np.arange(blocks + 1) * (end - start) // blocks


def rows_of_blocks(edges: np.ndarray, most: int) -> np.ndarray:
    """(rows, blocks): all rows of each block, or `most` of them, in step with no period."""
    sizes = np.diff(edges)
    count = min(most, sizes.max())
    offsets = 0.5 if count == sizes.max() else _fractions(count * len(sizes)).reshape(count, -1)
    return edges[:-1] + ((np.arange(count)[:, None] + offsets) * sizes / count).astype(np.intp)


def spread_rows(n: int, most: int) -> np.ndarray:
    """All of n rows, or `most` of them, evenly spread."""
    return rows_of_blocks(np.array([0, n]), most)[:, 0]


def median(values: np.ndarray, axis: int = -1) -> np.ndarray:
    """With the axis kept. On small arrays this is several times as fast as NumPy's."""
    ordered, n = np.sort(values, axis=axis), values.shape[axis]
    return (ordered.take([(n - 1) // 2], axis) + ordered.take([n // 2], axis)) / 2


def ranks(values: np.ndarray) -> np.ndarray:
    """Along the last axis, between 0 and 1."""
    n = values.shape[-1]
    ranked = np.empty(values.shape, np.float32)
    np.put_along_axis(ranked, values.argsort(), (np.arange(n, dtype=np.float32) + 0.5) / n, -1)
    return ranked


@cache
def _fractions(count: int) -> np.ndarray:
    return np.random.default_rng(0).random(count)


def _units(X: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The middle and spread of the channels that vary, halved so that nothing overflows.

    The spread is a quantile, so that a few wild values do not flatten all others.
    """
    sample = np.asarray(X[spread_rows(len(X), SAMPLE_ROWS)], np.float64) / 2
    middle = median(sample, axis=0)[0]
    spread = np.sort(np.abs(sample - middle), axis=0)[len(sample) * 9 // 10]
    if not spread.all():  # nearly constant channels
        reach = np.maximum(X.max(axis=0) / 2 - middle, middle - X.min(axis=0) / 2)
        spread = np.where(spread > 0, spread, reach)
    varies = spread > 0
    return middle[varies], spread[varies], varies


def _leading_axes(sample: np.ndarray) -> np.ndarray:
    """The directions that vary most, with slow variation counting more: changes are slow."""
    sample = sample.clip(-3, 3)
    sample -= sample.mean(axis=0)
    edges = np.linspace(0, len(sample), min(32, len(sample)) + 1).astype(np.intp)
    slow = np.add.reduceat(sample, edges[:-1]) / np.sqrt(np.diff(edges))[:, None]
    # Among many channels, noise alone has slow directions, along which it would seem to step.
    _, sizes, axes = np.linalg.svd(slow, full_matrices=False)
    slow = (sizes[:, None] * axes)[sizes > BEYOND_NOISE * np.median(sizes)]
    rows = np.vstack([sample[spread_rows(len(sample), 512)], 3 * slow])
    _, sizes, axes = np.linalg.svd(rows, full_matrices=False)
    # Every channel weighs the same in the kernels, so weak components would only add noise.
    axes = axes[sizes >= 0.1 * sizes[0]][:MOST_CHANNELS]
    # A singular vector's sign is arbitrary, and differs between builds of LAPACK.
    largest = np.take_along_axis(axes, np.abs(axes).argmax(axis=1)[:, None], axis=1)
    return (axes * np.sign(largest)).T
