"""The methods of one task, ranked over its series."""

from functools import cached_property

import numpy as np
import pandas as pd

from kcsr.harness._present.leaderboard.statistics import (
    DECIMALS,
    FEWEST_SERIES,
    LEVEL,
    compare_pairs,
)
from kcsr.harness._present.tables.comparison import interval
from kcsr.harness._present.tables.table import mark_best
from kcsr.harness._present.tables.wording import score_text

TITLES = {"unknown": "count unknown", "given": "count given"}
SERIES = ["dataset", "sequence"]


class Standings:
    """`runs` has a row for each method on each series.

    A series without a result scores 0, so every mean score is over the same series, and skipping
    the hard ones earns nothing.
    """

    def __init__(self, count: str, runs: pd.DataFrame) -> None:
        self.count, self.title = count, TITLES[count]
        self.runs = runs
        self.datasets = list(runs["dataset"].unique())
        self._by_series = runs.set_index([*SERIES, "method"]).unstack()
        self._by_series = self._by_series.reindex(pd.MultiIndex.from_frame(runs[SERIES]).unique())
        self.series = list(self._by_series.index)

        covering = self.grid("covering")[runs["method"].unique()].dropna(axis=1, how="all")
        means = covering.fillna(0).mean().round(DECIMALS)
        self.ranked = list(means.sort_values(ascending=False, kind="stable").index)
        self.methods = list(dict.fromkeys([*self.ranked, *runs["method"]]))
        self._ranks = (
            covering.round(DECIMALS).rank(axis=1, ascending=False, na_option="bottom").astype(float)
        )
        self.incomplete = [name for name in self.ranked if covering[name].hasnans]
        self.is_testable = len(self.ranked) > 1 and len(self.series) >= FEWEST_SERIES
        self.overall = self._summarise(self.series)
        self.by_dataset = {
            name: self._summarise([key for key in self.series if key[0] == name])
            for name in self.datasets
        }

    def grid(self, column: str) -> pd.DataFrame:
        """A row for each series and a column for each method."""
        return self._by_series[column]

    @cached_property
    def series_texts(self) -> dict[tuple[str, str], list[str]]:
        """For each series, each method's covering, or the status of a run without one."""
        grids = (self.grid(column)[self.methods].to_numpy() for column in ("covering", "status"))
        return {
            key: mark_best(map(_outcome_text, scores, statuses), scores)
            for key, scores, statuses in zip(self.series, *grids, strict=True)
        }

    @cached_property
    def pairs(self) -> pd.DataFrame:
        return compare_pairs(self.grid("covering")[self.ranked].fillna(0))

    @cached_property
    def different(self) -> set[tuple[str, str]]:
        return set(self.pairs.index[self.pairs["p_holm"] <= LEVEL])

    def _summarise(self, series: list[tuple[str, str]]) -> pd.DataFrame:
        """A row for each method. One that finished none of the series has no scores."""
        own = self._by_series.loc[series]
        finished = own["covering"][self.methods].count()
        covering, half_width = interval(own["covering"][self.methods].fillna(0).to_numpy())
        measures = pd.DataFrame(
            {
                "covering": covering,
                "half_width": half_width,
                "covering_of_finished": own["covering"].mean(),
                "mean_rank": self._ranks.loc[series].mean(),
                "f1": own["f1"].fillna(0).mean(),
                "count_error": own["count_error"].mean(),
                "seconds": own["seconds"].mean(),
                "peak_mb": own["peak_mb"].max(),
            },
            index=self.methods,
        )
        measures.loc[finished == 0] = np.nan
        return measures.assign(n_series=len(series), n_finished=finished)


def _outcome_text(covering: float, status: str) -> str:
    return score_text(covering) if status == "ok" else status
