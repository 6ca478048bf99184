"""What `compare` stored, as the leaderboard reads it."""

from itertools import groupby, product
from operator import attrgetter
from pathlib import Path

import numpy as np
import pandas as pd

from kcsr import metrics
from kcsr._core.segments import equal_split
from kcsr.harness._present.leaderboard.standings import HALVES, TITLES, Standings
from kcsr.harness._present.stored import Stored
from kcsr.harness._store.prepared import load_truths

# Earlier releases stored no halves. These were their data sets.
FIRST_DEVELOPMENT_SETS = ["tssb", "tcpd", "mocap"]


class Comparison(Stored):
    """`tasks` holds each task's standings on each half that was run, the leading half first."""

    def __init__(self, results: Path) -> None:
        super().__init__(results, "compare")
        runs = self._every_run()
        runs["finished"] = runs["status"] == "ok"
        self._score_as_reference(runs)
        is_development = runs["dataset"].isin(FIRST_DEVELOPMENT_SETS)
        runs["split"] = runs["split"].mask(
            ~runs["split"].isin(HALVES), np.where(is_development, "development", "test")
        )
        runs["covering_of_finished"] = runs["covering"].where(runs["finished"])
        runs["count_error"] = (runs["n_found"].fillna(runs["n_ignoring"]) - runs["n_true"]).abs()
        # Reused times are another machine's, so they stand only among themselves.
        is_mixed = runs.loc[runs["finished"], "reused"].nunique() > 1
        is_withheld = ~runs["finished"] | (runs["reused"] & is_mixed)
        runs.loc[is_withheld, ["seconds", "peak_mb"]] = np.nan

        unchanging = [name for name, one in self.datasets.items() if one.get("false_alarms")]
        is_unchanging = runs["dataset"].isin(unchanging)
        self.every_run, self.without_change = runs, runs[is_unchanging]
        parts = dict(iter(runs[~is_unchanging].groupby(["count", "split"])))
        keys = [key for key in product(TITLES, HALVES) if key in parts]
        self.standings = [Standings(*key, parts[key]) for key in keys]
        self.tasks = {
            count: list(own) for count, own in groupby(self.standings, attrgetter("count"))
        }
        self.leading = [halves[0] for halves in self.tasks.values()]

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
            case = load_truths(self.data_folder(dataset), place), equal_split(n, n_segments), n
            runs.loc[lost.index, "covering"] = metrics.change_point_covering(*case)
            runs.loc[lost.index, "f1"] = metrics.change_point_f1(*case)
