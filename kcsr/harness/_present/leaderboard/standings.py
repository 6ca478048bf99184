"""The methods of one task, ranked on one half of the data sets."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd

from kcsr.harness._present import statistics
from kcsr.harness._present.statistics import DECIMALS, FEWEST_VOTES, LEVEL
from kcsr.harness._present.tables.table import NONE, Column, mark_best, score_text, seconds_text

TITLES = {"unknown": "count unknown", "given": "count given"}
HALVES = ["test", "development"]  # the first leads
MEANS = ["covering", "covering_of_finished", "f1", "count_error", "seconds"]
MEANS += ["bidirectional_covering", "ami"]
INCOMPLETE = "*"


class Standings:
    """`runs` has a row, with scores, for each method on each series.

    Each data set has one vote in means, intervals, ranks and tests. Within a single data set, each
    series has one. A method without any result is scored, but neither ranked nor tested.
    """

    def __init__(self, count: str, split: str, runs: pd.DataFrame) -> None:
        self.count, self.split, self.runs = count, split, runs
        self.title = f"{split} half, {TITLES[count]}"
        self.datasets = list(runs["dataset"].unique())
        self.covering = _votes(runs)["covering"].unstack()[runs["method"].unique()]
        self.votes = f"{len(self.covering)} {'data sets' if self.datasets[1:] else 'series'}"
        means = self.covering.mean().round(DECIMALS).sort_values(ascending=False, kind="stable")
        has_result = runs.groupby("method")["finished"].any()
        self.ranked = [name for name in means.index if has_result[name]]
        self.methods = list(dict.fromkeys([*self.ranked, *means.index]))
        self.is_testable = len(self.ranked) > 1 and len(self.covering) >= FEWEST_VOTES
        self.overall = self._summarise(runs)
        self.by_dataset = {
            name: self._summarise(own) for name, own in runs.groupby("dataset", sort=False)
        }
        self.incomplete = list(self.overall.query("n_finished < n_series").index)

    @cached_property
    def pairs(self) -> pd.DataFrame:
        return statistics.compare_pairs(self.covering[self.ranked])

    @cached_property
    def different(self) -> set[tuple[str, str]]:
        return set(self.pairs.index[self.pairs["p_holm"] <= LEVEL])

    def texts(
        self, measure: str, write: Callable[[float], str] = score_text, dataset: str = ""
    ) -> pd.Series:
        """Each method's mean on the half or on one data set, marked if a result is missing."""
        summary = self.by_dataset.get(dataset, self.overall)
        return marked(summary, summary[measure].map(write))

    def coverings_with_intervals(self) -> pd.Series:
        means, widths = self.overall["covering"], self.overall["half_width"]
        return marked(self.overall, means.combine(widths, score_text))

    def times(self) -> Column:
        is_withheld = self.overall["seconds"].isna() & (self.overall["n_reused"] > 0)
        return Column("Time (s)", self.texts("seconds", seconds_text).mask(is_withheld, "reused"))

    @cached_property
    def series_texts(self) -> dict[tuple[str, str], list[str]]:
        """For each series, each method's covering, or the status of a run without a result."""
        runs = self.runs.set_index(["dataset", "sequence", "method"])
        texts = runs["covering"].map(score_text).where(runs["finished"], runs["status"]).to_dict()
        series = dict.fromkeys(key[:2] for key in texts)
        return {key: mark_best(texts[*key, name] for name in self.methods) for key in series}

    def _summarise(self, runs: pd.DataFrame) -> pd.DataFrame:
        votes, by_method = _votes(runs), runs.groupby("method")
        covering = votes["covering"].unstack()[self.methods]
        summary = votes.groupby("method").mean().loc[self.methods]
        summary.insert(1, "half_width", statistics.interval(covering.to_numpy())[1])
        summary.insert(3, "mean_rank", statistics.mean_ranks(covering[self.ranked]))
        summary.insert(7, "peak_mb", by_method["peak_mb"].max())
        summary.insert(8, "n_series", by_method.size())
        summary.insert(9, "n_finished", by_method["finished"].sum())
        # What is left of a partly reused method's times would be of other series than its rivals'.
        is_partly_timed = summary["n_finished"] > by_method["seconds"].count()[self.methods]
        summary.loc[is_partly_timed, ["seconds", "peak_mb"]] = np.nan
        return summary.assign(n_reused=by_method["reused"].sum(), split=self.split)


def _votes(runs: pd.DataFrame) -> pd.DataFrame:
    voter = "dataset" if runs["dataset"].nunique() > 1 else "sequence"
    return runs.groupby([voter, "method"])[MEANS].mean()


def marked(summary: pd.DataFrame, texts: pd.Series) -> pd.Series:
    is_complete = summary["n_finished"] == summary["n_series"]
    return texts.where(is_complete | (texts == NONE), texts.astype(str) + INCOMPLETE)
