"""The kernels, and the median rule for the width of the RBF kernel."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from kcsr._core.checks import check_choice, check_number, row_blocks

KERNELS = ("rbf", "linear", "cosine")
MEDIAN_SUBSAMPLE = 1000
STRIP = 64
LEAST_EXPONENT = -700.0  # below it the RBF counts as 0: NumPy's exp is slow where it underflows


@dataclass(frozen=True, eq=False)
class Kernel:
    """A kernel fitted to some data; K = gram(embed(X), embed(X))."""

    name: str
    sigma: float
    # Scatter ignores a shift, and without one a large offset would cancel all digits.
    center: np.ndarray

    def embed(self, rows: np.ndarray) -> np.ndarray:
        """Return new float64 points on which the kernel is exp(−‖a−b‖²/2), or else a·b."""
        points = np.array(rows, dtype=np.float64, order="C")
        if self.name == "cosine":
            for norm in (np.inf, 2):  # the first pass keeps the squares in range
                lengths = np.linalg.norm(points, norm, axis=1, keepdims=True)
                np.divide(points, lengths, out=points, where=lengths > 0)
            return points
        points -= self.center
        if self.name == "rbf":
            points /= self.sigma
        return points

    def gram(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """Kernel values between two sets of embedded points."""
        values = left @ right.T
        if self.name != "rbf":
            return values
        left_norms, right_norms = squared_norms(left), squared_norms(right)
        values -= 0.5 * left_norms[:, None]
        values -= 0.5 * right_norms
        may_underflow = left_norms.max(initial=0) + right_norms.max(initial=0) > -LEAST_EXPONENT
        kept = values > LEAST_EXPONENT if may_underflow else None
        np.exp(values.clip(LEAST_EXPONENT, 0.0, out=values), out=values)
        return values if kept is None else np.multiply(values, kept, out=values)

    def diagonal(self, points: np.ndarray) -> np.ndarray:
        return np.ones(len(points)) if self.name == "rbf" else squared_norms(points)


def fit_kernel(
    signals: Sequence[np.ndarray], name: str = "rbf", sigma: float | str = "median"
) -> Kernel:
    """Return the kernel that the estimators would use on these signals.

    Its width is `kernel.sigma`. After `P = kernel.embed(X)`, its matrix is `kernel.gram(P, P)`
    and that matrix's diagonal is `kernel.diagonal(P)`.

    Parameters
    ----------
    signals : list of ndarray of shape (n_samples, n_features)
        One signal or more, with finite values and the same columns.
    name : {"rbf", "linear", "cosine"}, default="rbf"
        The kind of kernel.
    sigma : float or "median", default="median"
        The width of the RBF kernel; "median" takes the median distance between samples.
    """
    check_choice("kernel", name, KERNELS)
    sample = _subsample(signals)
    if isinstance(sigma, str):
        check_choice("sigma", sigma, ["median"])
        sigma = _median_distance(sample) or _distance_to_rare_samples(signals, sample[0]) or 1.0
    return Kernel(name, check_number("sigma", sigma), middle(sample))


def squared_norms(points: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", points, points)


def _subsample(signals: Sequence[np.ndarray]) -> np.ndarray:
    """The seed is fixed, so that every method finds the same width on the same data."""
    total = sum(map(len, signals))
    rows = np.random.default_rng(0).choice(total, min(total, MEDIAN_SUBSAMPLE), replace=False)
    return gather(signals, np.sort(rows))


def gather(signals: Sequence[np.ndarray], rows: np.ndarray) -> np.ndarray:
    """Some rows of the signals laid end to end, in float64."""
    starts = np.cumsum([0, *map(len, signals)])
    pieces = [
        signal[rows[(rows >= start) & (rows < start + len(signal))] - start]
        for signal, start in zip(signals, starts, strict=False)
    ]
    return np.concatenate(pieces, dtype=np.float64)


def middle(sample: np.ndarray) -> np.ndarray:
    """A median of each feature, which one wild value cannot drag away from the data."""
    few = sample[:: max(1, len(sample) // 64)]
    return np.sort(few, axis=0)[len(few) // 2]


def _median_distance(sample: np.ndarray) -> float:
    """The median pairwise distance; if that is 0, the median of the distances above 0."""
    points = sample - middle(sample)
    reaches = np.abs(points).max(axis=1)
    if not reaches.any():
        return 0.0
    # A typical scale keeps the squares in range, however wild a few values are.
    scale = float(np.median(reaches[reaches > 0]))
    points = points.clip(-1e100 * scale, 1e100 * scale) / scale
    squares = np.concatenate([*_squares_by_strips(points)])
    return scale * (_median_root(squares) or _median_root(squares[squares > 0]))


def _median_root(squares: np.ndarray) -> float:
    """Ordering is slow, so only those near the median of a few are ordered, if that suffices."""
    if len(squares) == 0:
        return 0.0
    ranks = np.array([len(squares) - 1, len(squares)]) // 2
    few = np.sort(squares[:: 1 + len(squares) // 4096])
    is_below = squares < few[int(0.47 * len(few))]
    near = squares[~is_below & (squares <= few[int(0.53 * len(few))])]
    below = np.count_nonzero(is_below)
    if below <= ranks[0] and ranks[1] < below + len(near):
        squares, ranks = near, ranks - below
    return float(np.sqrt(np.partition(squares, ranks)[ranks]).mean())


def _squares_by_strips(points: np.ndarray) -> Iterator[np.ndarray]:
    """Each pair's squared distance once, in strips that stay in the cache."""
    norms = squared_norms(points)
    for start in range(0, len(points), STRIP):
        end = start + STRIP
        sizes = norms[start:end, None] + norms[:end]
        squares = sizes - 2 * np.dot(points[start:end], points[:end].T)
        squares[squares < 1e-13 * sizes] = 0.0  # equal samples, but for rounding
        yield squares[np.tri(len(squares), squares.shape[1], start - 1, bool)]


def _distance_to_rare_samples(signals: Sequence[np.ndarray], usual: np.ndarray) -> float:
    """For data so nearly constant that the subsample met one value only."""
    for signal in signals:
        for _, block in row_blocks(signal):
            unusual = block[(block != usual).any(axis=1)]
            if len(unusual):
                return float(np.median(np.hypot.reduce(np.abs(unusual - usual), axis=1)))
    return 0.0
