"""What a benchmark stored, with each task's methods ranked on each half of the data."""

from collections.abc import Iterable
from functools import cached_property
from itertools import product
from operator import itemgetter
from pathlib import Path

import numpy as np
import pandas as pd

from kcsr._core.segments import equal_split
from kcsr.harness._present import statistics
from kcsr.harness._present.statistics import DECIMALS, FEWEST_VOTES, LEVEL
from kcsr.harness._present.stored import INCOMPLETE, INCOMPLETE_NOTE, Stored
from kcsr.harness._present.tables.table import (
    Column,
    Entry,
    Number,
    duration,
    listed,
    mark_best,
    score,
)
from kcsr.harness._store.files import file_name
from kcsr.harness._store.prepared import load_truths

TITLES = {"unknown": "count unknown", "given": "count given"}
HALVES = ["test", "development"]  # the first leads
HEADINGS = {"test": "Test half", "development": "Development half§"}
MEANS = ["covering", "covering_of_finished", "f1", "count_error", "seconds"]
MEANS += ["bidirectional_covering", "ami"]
LEARNING = ["named_accuracy", "learn_seconds"]  # shown only where a method has them
TIMES = ["seconds", "learn_seconds"]
IN_SAMPLE = "†"
PENALTIES = {"mean_rank": 2, "count_error": 2, "delay": 0, "stray_alarms": 1, "false_alarms": 1}
# Earlier releases stored no halves. These were their data sets.
FIRST_DEVELOPMENT_SETS = ["tssb", "tcpd", "mocap"]


class Standings:
    """`runs` has a row, with scores, for each method on each series.

    Each data set has one vote in means, intervals, ranks and tests. Within a single data set, each
    series has one. A method without any result is scored, but neither ranked nor tested.
    """

    def __init__(self, count: str, split: str, runs: pd.DataFrame, name: str = "") -> None:
        """`name` is the task's, if the count does not say all."""
        self.count, self.split, self.runs, self.name = count, split, runs, name or count
        self.task = TITLES.get(self.name, self.name)
        self.suffix = file_name(self.name.replace(" ", "_"))  # of the task's files
        self.title, self.heading = f"{split} half, {self.task}", HEADINGS[split]
        setting = f"with the {self.task}" if self.name in TITLES else f"in the task “{self.task}”"
        self.opening = f"On the {split} half {setting},"
        self.datasets = list(runs["dataset"].unique())
        self.covering = _votes(runs)["covering"].unstack()[runs["method"].unique()]
        self.voters = "data sets" if self.datasets[1:] else "series"
        self.votes = f"{len(self.covering)} {self.voters}"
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

    def has(self, measure: str) -> bool:
        return measure in self.overall and self.overall[measure].notna().any()

    def scores(
        self, header: str, measure: str = "covering", dataset: str = "", spread: str = ""
    ) -> Column:
        return column(header, self.by_dataset.get(dataset, self.overall), measure, spread)

    @cached_property
    def series_entries(self) -> dict[tuple[str, str], list[Entry]]:
        """For each series, each method's covering, or the status of a run without a result."""
        runs = self.runs.set_index(["dataset", "sequence", "method"])
        entries = {
            run.Index: score(run.covering, marks=IN_SAMPLE * run.in_sample)
            if run.finished
            else run.status
            for run in runs.itertuples()
        }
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
        learning = {name: summary.pop(name) for name in LEARNING}
        summary = summary.assign(n_reused=by_method["reused"].sum(), split=self.split)
        summary["in_sample"] = by_method["in_sample"].any()
        return summary.assign(**{k: v for k, v in learning.items() if self.runs[k].notna().any()})


class Comparison(Stored):
    """`tasks` holds each task's standings on each half that was run, the leading half first."""

    def __init__(self, results: Path) -> None:
        root = own_folder(results)
        super().__init__(root.parent, root.name)
        runs = self._every_run()
        runs["finished"] = runs["status"] == "ok"
        self._score_as_reference(runs)
        first = np.where(runs["dataset"].isin(FIRST_DEVELOPMENT_SETS), "development", "test")
        runs["split"] = runs["split"].where(runs["split"].isin(HALVES), first)
        trained = [(method, name) for method in self.methods for name in self.trained_on(method)]
        runs["in_sample"] = pd.MultiIndex.from_frame(runs[["method", "dataset"]]).isin(trained)
        runs["covering_of_finished"] = runs["covering"].where(runs["finished"])
        runs["count_error"] = (runs["n_found"].fillna(runs["n_ignoring"]) - runs["n_true"]).abs()
        runs.loc[~runs["finished"], ["seconds", "peak_mb"]] = np.nan

        unchanging = [name for name, one in self.datasets.items() if one.get("false_alarms")]
        is_unchanging = runs["dataset"].isin(unchanging)
        self.every_run, self.without_change = runs, runs[is_unchanging]
        parts = dict(iter(runs[~is_unchanging].groupby(["count", "split"])))
        names = {task["count"]: task["name"] for task in self.index.get("tasks", [])}
        self.standings = [
            Standings(count, split, parts[count, split], names.get(count, ""))
            for count, split in product(TITLES, HALVES)
            if (count, split) in parts
        ]
        self.tasks: dict[str, list[Standings]] = {}
        for half in self.standings:
            self.tasks.setdefault(half.count, []).append(half)
        self.has_alarms = bool(runs["f1_in_time"].notna().any())
        self.leading = [halves[0] for halves in self.tasks.values()]

    @cached_property
    def cuts(self) -> dict[tuple[str, ...], list[int]]:
        """By count, method, data set and series."""
        key_of = itemgetter("count", "method", "dataset", "sequence")
        return {key_of(run): run["change_points"] for run in self.finished_runs}

    def mark_notes(self, halves: list[Standings], shown: list[str] | None = None) -> list[str]:
        """On the methods that are shown, which unless named are the ranked ones."""
        shown = shown or [name for half in halves for name in half.ranked]
        is_incomplete = any(name in half.incomplete for half in halves for name in shown)
        notes = self.name_notes(shown) + [INCOMPLETE_NOTE] * is_incomplete
        return notes + self.in_sample_notes(halves, shown)

    def in_sample_notes(self, halves: list[Standings], shown: Iterable[str]) -> list[str]:
        datasets = {name for half in halves for name in half.datasets}
        return [
            f"{IN_SAMPLE} {method} was trained on {listed(own)}, so its scores there are in-sample."
            for method in dict.fromkeys(shown)
            if (own := [name for name in self.trained_on(method) if name in datasets])
        ]

    def family(self, method: str) -> list[str]:
        """The methods that differ from this one only in their parameters, and itself."""
        origins = {name: one.get("variant_of") or name for name, one in self.methods.items()}
        return [name for name, origin in origins.items() if origin == origins[method]]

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


def own_folder(results: Path) -> Path:
    """A benchmark's folder. The top of results/ stands for the comparison, which lies within."""
    return results / "compare" if (results / "compare").is_dir() else results


def _votes(runs: pd.DataFrame) -> pd.DataFrame:
    voter = "dataset" if runs["dataset"].nunique() > 1 else "sequence"
    return runs.groupby([voter, "method"])[MEANS + LEARNING].mean()


def column(header: str, summary: pd.DataFrame, measure: str, spread: str = "") -> Column:
    """Each method's mean, marked if a result is missing or the score is in-sample."""
    entries: dict[str, Entry] = {}
    for method, row in summary.to_dict("index").items():
        mean, mark = row[measure], INCOMPLETE * (row["n_finished"] < row["n_series"])
        if measure in TIMES:
            entries[method] = duration(mean, row["n_reused"], mark)
        elif measure == "share":
            entries[method] = Number(mean, 0, mark, "%")
        elif measure in PENALTIES:
            entries[method] = Number(mean, PENALTIES[measure], mark)
        else:
            mark += IN_SAMPLE * row["in_sample"]
            entries[method] = score(mean, row.get(spread, np.nan), mark)
    best = None if measure in (*TIMES, "share") else min if measure in PENALTIES else max
    return Column(header, entries, best)
