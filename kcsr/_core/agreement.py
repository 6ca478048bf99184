"""How well two checked segmentations agree. Worked out from segments, not from samples."""

from bisect import bisect_left
from fractions import Fraction
from functools import lru_cache
from math import lgamma

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment


class Overlaps:
    """The pieces that two lists of change points cut together. Each is one overlap of segments."""

    def __init__(self, true: np.ndarray, found: np.ndarray, n_samples: int) -> None:
        edges = [np.concatenate([[0], points, [n_samples]]) for points in (true, found)]
        cuts = np.union1d(*edges)
        self._sizes = np.diff(cuts)
        self._lengths = [np.diff(side) for side in edges]
        self._segments = [np.searchsorted(side, cuts[:-1], "right") - 1 for side in edges]

    def covering(self, side: int = 0) -> float:
        """Of the truth by the prediction; with side 1, the other way round."""
        true, found = map(np.take, self._lengths, self._segments)
        lengths = self._lengths[side]
        best = np.zeros(len(lengths))
        np.maximum.at(best, self._segments[side], self._sizes / (true + found - self._sizes))
        return float(best @ lengths / lengths.sum())

    def bidirectional_covering(self) -> float:
        return 2 / (1 / self.covering(0) + 1 / self.covering(1))

    def table(self, true_labels: ArrayLike, found_labels: ArrayLike) -> np.ndarray:
        """The samples that each pair of labels shares, given a label for each segment."""
        rows, columns = (
            np.unique(labels, return_inverse=True)[1][segments]
            for labels, segments in zip((true_labels, found_labels), self._segments, strict=True)
        )
        counts = np.zeros((rows.max() + 1, columns.max() + 1), dtype=np.int64)
        np.add.at(counts, (rows, columns), self._sizes)
        return counts


def accuracy(table: np.ndarray) -> float:
    return float(table[linear_sum_assignment(table, maximize=True)].sum() / table.sum())


def nmi(table: np.ndarray) -> float:
    if 1 in table.shape or _is_one_to_one(table):
        return float(_is_one_to_one(table))
    entropies = _entropy(table.sum(axis=1)), _entropy(table.sum(axis=0))
    return max(0.0, sum(entropies) - _entropy(table)) / max(entropies)


def ami(table: np.ndarray) -> float:
    if 1 in table.shape or _is_one_to_one(table):
        return float(_is_one_to_one(table))
    rows, columns = table.sum(axis=1), table.sum(axis=0)
    both, chance = _entropy(rows) + _entropy(columns), _expected_information(rows, columns)
    return (both - _entropy(table) - chance) / (both / 2 - chance)


def f1(truths: list[np.ndarray], found: np.ndarray, margin: float) -> float:
    precision = _share_paired(found, np.unique(np.concatenate(truths)), margin)
    recall = sum(_share_paired(true, found, margin) for true in truths) / len(truths)
    return float(2 * precision * recall / (precision + recall)) if precision else 0.0


def default_margin(n_samples: int) -> float:
    return max(5, n_samples / 100)


def hausdorff(true: np.ndarray, found: np.ndarray, n_samples: int) -> float:
    if len(true) == 0 or len(found) == 0:
        return 0.0 if len(true) == len(found) else float(n_samples)
    return max(_farthest(true, found), _farthest(found, true))


def _is_one_to_one(table: np.ndarray) -> bool:
    return bool(np.count_nonzero(table) == table.shape[0] == table.shape[1])


def _entropy(counts: np.ndarray) -> float:
    shares = counts[counts > 0] / counts.sum()
    return float(-shares @ np.log(shares))


def _expected_information(rows: np.ndarray, columns: np.ndarray) -> float:
    """The mean mutual information of labels of these sizes in a random order (Vinh and others)."""
    n = int(rows.sum())
    (a, a_times), (b, b_times) = (np.unique(sizes, return_counts=True) for sizes in (rows, columns))
    a, b, times = np.repeat(a, len(b)), np.tile(b, len(a)), np.outer(a_times, b_times).ravel()
    # What two labels share is hypergeometric. Beyond this reach lies under 1e-13 of its mass.
    mean = a * b / n
    reach = 8 * np.sqrt(mean) + 22
    least = np.maximum(np.maximum(1, a + b - n), mean - reach).astype(int)
    n_terms = np.minimum(np.minimum(a, b), mean + reach).astype(int) - least + 1
    a, b, times = (np.repeat(values, n_terms) for values in (a, b, times))
    shared = np.arange(len(a)) + np.repeat(least - np.cumsum(n_terms) + n_terms, n_terms)

    logs = _log_factorials(n.bit_length())
    ways = logs[a] + logs[n - a] + logs[b] + logs[n - b] - logs[n]
    ways -= logs[shared] + logs[a - shared] + logs[b - shared] + logs[n - a - b + shared]
    return float((times * np.exp(ways)) @ (shared / n * np.log(n * shared / (a * b))))


@lru_cache(maxsize=8)
def _log_factorials(n_bits: int) -> np.ndarray:
    """Up to a power of two, so that series of many lengths share a table."""
    return np.fromiter(map(lgamma, range(1, 2**n_bits + 1)), dtype=float)


def _share_paired(points: np.ndarray, partners: np.ndarray, margin: float) -> Fraction:
    # On a line, giving each of one side the earliest free partner pairs as many as can be.
    few, many = sorted([points.tolist(), partners.tolist()], key=len)
    hits = free = 0
    for point in few:
        free = bisect_left(many, point - margin, free)
        if free < len(many) and many[free] <= point + margin:
            hits += 1
            free += 1
    return Fraction(hits, len(points)) if len(points) else Fraction(1)


def _farthest(points: np.ndarray, targets: np.ndarray) -> float:
    padded = np.concatenate([[-np.inf], targets, [np.inf]])
    after = np.searchsorted(padded, points)
    return float(np.minimum(points - padded[after - 1], padded[after] - points).max())
