"""What `compare` stored, with each task's methods ranked on each half of the data."""

from functools import cached_property
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from kcsr._core.segments import equal_split
from kcsr.harness._present import statistics
from kcsr.harness._present.statistics import DECIMALS, FEWEST_VOTES, LEVEL
from kcsr.harness._present.stored import INCOMPLETE, INCOMPLETE_NOTE, Stored
from kcsr.harness._present.tables.table import Column, Entry, Number, duration, mark_best, score
from kcsr.harness._store.prepared import load_truths

TITLES = {"unknown": "count unknown", "given": "count given"}
HALVES = ["test", "development"]  # the first leads
MEANS = ["covering", "covering_of_finished", "f1", "count_error", "seconds"]
MEANS += ["bidirectional_covering", "ami"]
PENALTIES = ["mean_rank", "count_error"]
# Earlier releases stored no halves. These were their data sets.
FIRST_DEVELOPMENT_SETS = ["tssb", "tcpd", "mocap"]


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

    def scores(
        self, header: str, measure: str = "covering", dataset: str = "", spread: str = ""
    ) -> Column:
        return column(header, self.by_dataset.get(dataset, self.overall), measure, spread)

    @cached_property
    def series_entries(self) -> dict[tuple[str, str], list[Entry]]:
        """For each series, each method's covering, or the status of a run without a result."""
        runs = self.runs.set_index(["dataset", "sequence", "method"])
        entries = runs["covering"].map(score).where(runs["finished"], runs["status"]).to_dict()
        series = dict.fromkeys(key[:2] for key in entries)
        return {key: mark_best(entries[*key, name] for name in self.methods) for key in series}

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


class Comparison(Stored):
    """`tasks` holds each task's standings on each half that was run, the leading half first."""

    def __init__(self, results: Path) -> None:
        super().__init__(results, "compare")
        runs = self._every_run()
        runs["finished"] = runs["status"] == "ok"
        self._score_as_reference(runs)
        first = np.where(runs["dataset"].isin(FIRST_DEVELOPMENT_SETS), "development", "test")
        runs["split"] = runs["split"].where(runs["split"].isin(HALVES), first)
        runs["covering_of_finished"] = runs["covering"].where(runs["finished"])
        runs["count_error"] = (runs["n_found"].fillna(runs["n_ignoring"]) - runs["n_true"]).abs()
        runs.loc[~runs["finished"], ["seconds", "peak_mb"]] = np.nan

        unchanging = [name for name, one in self.datasets.items() if one.get("false_alarms")]
        is_unchanging = runs["dataset"].isin(unchanging)
        self.every_run, self.without_change = runs, runs[is_unchanging]
        parts = dict(iter(runs[~is_unchanging].groupby(["count", "split"])))
        self.standings = [Standings(*k, parts[k]) for k in product(TITLES, HALVES) if k in parts]
        self.tasks: dict[str, list[Standings]] = {}
        for half in self.standings:
            self.tasks.setdefault(half.count, []).append(half)
        self.leading = [halves[0] for halves in self.tasks.values()]

    def mark_notes(self, halves: list[Standings], shown: list[str] | None = None) -> list[str]:
        """On the methods that are shown, which unless named are the ranked ones."""
        shown = shown or [name for half in halves for name in half.ranked]
        is_incomplete = any(name in half.incomplete for half in halves for name in shown)
        return self.name_notes(shown) + [INCOMPLETE_NOTE] * is_incomplete

    def _every_run(self) -> pd.DataFrame:
        """The scores of the series that were prepared, each with its length and true count."""
        series = [
            (dataset, one["name"], index, one["n"], one["n_stretches"])
            for dataset, manifest in self.datasets.items()
            for index, one in enumerate(manifest["sequences"])
        ]
        sizes = pd.DataFrame(series, columns=["dataset", "sequence", "place", "n", "n_true"])
        runs = sizes.merge(self.scores.astype({"n_found": float}), on=["dataset", "sequence"])
        return runs.assign(n_ignoring=runs["n_true"].where(runs["count"] == "given", 1))

    def _score_as_reference(self, runs: pd.DataFrame) -> None:
        """Earlier releases stored no score for a run without a result."""
        unscored = runs[runs["covering"].isna()].groupby(["dataset", "place", "n", "n_ignoring"])
        for (dataset, place, n, n_segments), lost in unscored:
            from kcsr import metrics  # which is slow to load, and seldom needed

            case = load_truths(self.data_folder(dataset), place), equal_split(n, n_segments), n
            runs.loc[lost.index, "covering"] = metrics.change_point_covering(*case)
            runs.loc[lost.index, "f1"] = metrics.change_point_f1(*case)


def _votes(runs: pd.DataFrame) -> pd.DataFrame:
    voter = "dataset" if runs["dataset"].nunique() > 1 else "sequence"
    return runs.groupby([voter, "method"])[MEANS].mean()


def column(header: str, summary: pd.DataFrame, measure: str, spread: str = "") -> Column:
    """Each method's mean, marked if a result is missing."""
    entries: dict[str, Entry] = {}
    for method, row in summary.to_dict("index").items():
        mean, mark = row[measure], INCOMPLETE * (row["n_finished"] < row["n_series"])
        if measure == "seconds":
            entries[method] = duration(mean, row["n_reused"], mark)
        elif measure == "share":
            entries[method] = Number(mean, 0, mark, "%")
        elif measure in PENALTIES:
            entries[method] = Number(mean, 2, mark)
        else:
            entries[method] = score(mean, row.get(spread, np.nan), mark)
    best = None if measure in ("seconds", "share") else min if measure in PENALTIES else max
    return Column(header, entries, best)
