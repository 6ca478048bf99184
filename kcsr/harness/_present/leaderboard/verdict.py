"""One method against each of the others, on one task's leading half."""

from functools import cached_property

import numpy as np
import pandas as pd

from kcsr.harness._present.inference import resampled_interval, sign_flip_test, votes_needed
from kcsr.harness._present.leaderboard.focus import choose_focus
from kcsr.harness._present.leaderboard.standings import Comparison, Standings
from kcsr.harness._present.statistics import DECIMALS, LEVEL, holm

BEATS, BEATEN, UNDECIDED = "beats", "is beaten", "undecided"
N_EXTREMES = 10


class Verdict:
    """Every difference is in covering, and positive where `method` is better."""

    def __init__(self, comparison: Comparison, half: Standings, method: str) -> None:
        self.comparison, self.half, self.method = comparison, half, method
        family = comparison.family(method)
        self.variants = [name for name in half.methods if name in family and name != method]
        self.rivals = [name for name in half.ranked if name not in family]
        series = half.runs.pivot(index=["dataset", "sequence"], columns="method", values="covering")
        self._leads = series.rsub(series[method], axis=0)

    @property
    def can_decide(self) -> bool:
        return bool(self.rivals) and len(self.half.covering) >= votes_needed(len(self.rivals))

    def differences(self, others: list[str], datasets: list[str] | None = None) -> pd.DataFrame:
        """From each other method, with the interval, over all the half's data sets unless named."""
        sets = [self._leads.loc[name][others].to_numpy() for name in datasets or self.half.datasets]
        columns = zip(["difference", "low", "high"], resampled_interval(sets), strict=True)
        return pd.DataFrame(dict(columns), pd.Index(others, name="other"))

    @cached_property
    def against(self) -> pd.DataFrame:
        """A row for each rival, the best first."""
        votes = self.half.covering
        leads = votes[self.rivals].rsub(votes[self.method], axis=0).round(DECIMALS)
        table = self.differences(self.rivals)
        table = table.assign(wins=(leads > 0).sum(), ties=(leads == 0).sum())
        table = table.assign(losses=(leads < 0).sum(), p=sign_flip_test(leads.to_numpy()))
        table["p_holm"] = holm(table["p"].to_numpy())
        side = np.where(table["difference"] > 0, BEATS, BEATEN)
        return table.assign(outcome=np.where(table["p_holm"] <= LEVEL, side, UNDECIDED))

    @cached_property
    def on_sets(self) -> pd.DataFrame:
        """A row for each data set, against the rival that is best on it. The worst comes first."""
        rows = []
        for dataset, summary in self.half.by_dataset.items():
            covering = summary["covering"]
            rival = covering[self.rivals].idxmax()
            row = self.differences([rival], [dataset]).reset_index().iloc[0].to_dict()
            row |= {"dataset": dataset, "n_series": summary.at[rival, "n_series"]}
            row |= {"covering": covering[self.method], "covering_of_other": covering[rival]}
            rows.append(row | {"from_best_overall": row["covering"] - covering[self.rivals[0]]})
        return pd.DataFrame(rows).set_index("dataset").sort_values("difference", kind="stable")

    def extremes(self, sign: int) -> list[tuple[tuple[str, str], str, float]]:
        """The series with the greatest wins (+1) or losses (-1) against their set's best rival."""
        rivals = self.on_sets["other"]
        leads = [(key, rivals[key[0]], row[rivals[key[0]]]) for key, row in self._leads.iterrows()]
        shown = [one for one in leads if sign * round(one[2], 3) > 0]
        return sorted(shown, key=lambda one: -sign * one[2])[:N_EXTREMES]


def verdicts_of(comparison: Comparison) -> list[Verdict]:
    """One for each task in which the method in focus gave a result."""
    if not (focus := choose_focus(comparison)):
        return []
    halves = (half for half in comparison.leading if focus.method in half.ranked)
    return [Verdict(comparison, half, focus.method) for half in halves]
