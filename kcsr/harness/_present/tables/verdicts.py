"""When one of our scores reproduces the paper's."""

import math
from typing import NamedTuple

from scipy.special import stdtrit

from kcsr.harness._present.tables.results import Cell

# The same for every cell: a margin that grew with a spread would reward noise.
MARGIN = 0.05
PAPER_RUNS = 5
VERDICTS = ["reproduced", "higher", "lower", "inconclusive", "not run", "only ours"]
RULE = (
    "The difference is ours − paper, from all the seeds that ran, with its 95% interval; that "
    f"counts our spread over seeds and the paper's ± over its {PAPER_RUNS} runs. A cell is "
    f"reproduced if the whole interval lies within ±{MARGIN}, higher or lower if the difference "
    "is beyond that and the interval excludes zero, and otherwise inconclusive. A single seed of a "
    "random method gives no interval."
)


class Estimate(NamedTuple):
    """A mean, and the half-width of its 95% interval: infinite if nothing tells its error."""

    mean: float
    error: float

    @classmethod
    def of_runs(cls, mean: float, sd: float, n: int) -> "Estimate":
        return cls(mean, stdtrit(n - 1, 0.975) * sd / math.sqrt(n) if n > 1 else math.inf)

    @classmethod
    def of_cell(cls, cell: Cell, metric: str) -> "Estimate":
        if cell["status"] != "ok":
            return cls(math.nan, math.nan)
        if not cell["seeded"]:
            return cls(cell[metric], 0.0)
        return cls.of_runs(cell[metric], cell[f"{metric}_sd"], cell["n_seeds"])

    def less(self, other: "Estimate") -> "Estimate":
        # Each side keeps its own t. With Welch's pooled one, more noise can narrow the interval.
        return Estimate(self.mean - other.mean, math.hypot(self.error, other.error))

    def text(self) -> str:
        if math.isnan(self.mean):
            return ""
        return f"{self.mean:+z.3f}" + f"±{self.error:.3f}" * math.isfinite(self.error)


def verdict(ours: Estimate, paper: Estimate) -> str:
    if math.isnan(ours.mean):
        return "not run"
    if math.isnan(paper.mean):
        return "only ours"
    difference, error = ours.less(paper)
    if abs(difference) + error <= MARGIN:
        return "reproduced"
    if abs(difference) > max(MARGIN, error):
        return "higher" if difference > 0 else "lower"
    return "inconclusive"
