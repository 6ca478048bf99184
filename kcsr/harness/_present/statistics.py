"""Intervals, ranks and tests. Scores come as a row for each vote and a column for each method."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

LEVEL = 0.05
FEWEST_VOTES = 6  # five wins out of five have p = 0.0625
LONGEST_EXACT = 50  # beyond it, the normal approximation
DECIMALS = 9  # rounding error breaks no tie


class Estimate(NamedTuple):
    """A mean, and the half-width of its 95% interval: infinite if nothing tells its error."""

    mean: float
    error: float

    @classmethod
    def of_runs(cls, mean: float, sd: float, n: int) -> "Estimate":
        return cls(mean, math.inf if n == 1 else stdtrit(n - 1, 0.975) * sd / math.sqrt(n))

    def less(self, other: "Estimate") -> "Estimate":
        # Each side keeps its own t. With Welch's pooled one, more noise can narrow the interval.
        return Estimate(self.mean - other.mean, math.hypot(self.error, other.error))

    def text(self) -> str:
        if math.isnan(self.mean):
            return ""
        return f"{self.mean:+z.3f}" + f"±{self.error:.3f}" * math.isfinite(self.error)


def interval(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each column's mean, and the half-width of its 95% interval (NaN for a single row)."""
    n, mean = len(scores), scores.mean(axis=0)
    if n == 1:
        return mean, np.full_like(mean, np.nan)
    return mean, stdtrit(n - 1, 0.975) * scores.std(axis=0, ddof=1) / math.sqrt(n)


def mean_ranks(scores: pd.DataFrame) -> pd.Series:
    """1 is best. Ties share a rank, and so do the missing scores, which come last."""
    return scores.round(DECIMALS).rank(axis=1, ascending=False, na_option="bottom").mean()


def wilcoxon(differences: np.ndarray) -> float:
    """The two-sided p of the signed-rank test. Zeros are dropped, and ties share a rank.

    With ties in a small sample SciPy tries every choice of signs, too slowly for hundreds of pairs.
    """
    differences = np.round(differences, DECIMALS)
    differences = differences[differences != 0]
    ranks = pd.Series(np.abs(differences)).rank().to_numpy()
    smaller_sum = min(ranks[differences > 0].sum(), ranks[differences < 0].sum())
    if len(ranks) > LONGEST_EXACT:
        z = (ranks.sum() - 2 * smaller_sum) / math.sqrt((ranks**2).sum())
        return math.erfc(z / math.sqrt(2))
    chances = np.ones(1)  # of each sum of ranks, counted in halves
    for halves in (2 * ranks).astype(int):
        gap = np.zeros(halves)
        chances = (np.concatenate([chances, gap]) + np.concatenate([gap, chances])) / 2
    return min(1.0, 2 * float(chances[: int(2 * smaller_sum) + 1].sum()))


def holm(p_values: np.ndarray) -> np.ndarray:
    """Adjusted values: those up to a level are significant at that level as a family."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def compare_pairs(scores: pd.DataFrame) -> pd.DataFrame:
    """A row for each ordered pair of methods."""
    pairs = list(combinations(scores.columns, 2))
    differences = [(scores[a] - scores[b]).round(DECIMALS).to_numpy() for a, b in pairs]
    p_values = np.array([wilcoxon(one) for one in differences])
    rows = [
        (method, other, (lead > 0).sum(), (lead == 0).sum(), (lead < 0).sum(), p, p_holm)
        for pair, one, p, p_holm in zip(pairs, differences, p_values, holm(p_values), strict=True)
        for (method, other), lead in [(pair, one), (pair[::-1], -one)]
    ]
    # Typed, so that a table without rows does not turn those that it is joined to into objects.
    types = {"wins": int, "ties": int, "losses": int, "p": float, "p_holm": float}
    table = pd.DataFrame(rows, columns=["method", "other", *types])
    return table.astype(types).set_index(["method", "other"])


def cliques(ordered: list[str], different: set[tuple[str, str]]) -> list[tuple[int, int]]:
    """First and last place of each longest run of neighbours among which no pair differs."""
    lasts = {  # a longer run from the same place replaces a shorter one
        first: last
        for first, last in combinations(range(len(ordered)), 2)
        if different.isdisjoint(combinations(ordered[first : last + 1], 2))
    }
    return [(first, last) for first, last in lasts.items() if lasts.get(first - 1) != last]
